use core::marker::PhantomData;

use super::dialect::{
    ADDRESS_CONFIRM_KEY, ADDRESS_KEY, CONNECT, CONNECT_DATA, Dialect, NIBBLE_MARK, PIXELS,
};
use super::{BROADCAST, Frame};
use crate::frame::{Pages, Rgb};

/// What a host can set in a module, besides its pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Settings {
    /// The module's address on the bus.
    pub address: u8,
    /// The brightness of each colour.
    pub brightness: Rgb,
}

/// The setting that a byte changed. Setting the same value again is no change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Change {
    /// [`Settings::address`], which should now be stored.
    Address,
    /// [`Settings::brightness`], which should be stored if [`Dialect::KEEPS_BRIGHTNESS`].
    Brightness,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
enum Link {
    Disconnected,
    Connected,
    Selected,
}

/// No module accepts this address, so it can stand for "none".
const NO_OFFER: u8 = BROADCAST;

/// A module's side of the bus. Every byte takes a short, bounded time.
///
/// It stands apart from the [`Pages`] so that a small chip can keep it in registers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Decoder<D> {
    /// The last three bytes, oldest first.
    recent: [u8; 3],
    /// How many of them belong to the command under way.
    received: u8,
    link: Link,
    /// The address in the first half of a v1 set-address command.
    offered_address: u8,
    address: u8,
    brightness: [u8; 3],
    dialect: PhantomData<D>,
}

// A module has a few dozen cycles for a byte, so all of this must melt into the firmware's loop.
impl<D: Dialect> Decoder<D> {
    /// A decoder as at power-up: disconnected.
    #[inline(always)]
    pub const fn new(settings: Settings) -> Self {
        Self {
            recent: [0; 3],
            received: 0,
            link: Link::Disconnected,
            offered_address: NO_OFFER,
            address: settings.address,
            brightness: [
                settings.brightness.r,
                settings.brightness.g,
                settings.brightness.b,
            ],
            dialect: PhantomData,
        }
    }

    /// The current address and brightness.
    #[inline(always)]
    pub const fn settings(&self) -> Settings {
        Settings {
            address: self.address,
            brightness: Rgb::new(self.brightness[0], self.brightness[1], self.brightness[2]),
        }
    }

    /// Whether the module listens to commands other than connect.
    pub fn is_connected(&self) -> bool {
        self.link != Link::Disconnected
    }

    /// Whether the module takes pixels and brightness.
    pub fn is_selected(&self) -> bool {
        self.link == Link::Selected
    }

    #[inline(always)]
    fn disconnect(&mut self) {
        self.link = Link::Disconnected;
        self.offered_address = NO_OFFER;
    }

    /// Applies one received byte to `pages`, of which there must be [`Dialect::PAGES`].
    ///
    /// `address_pin_low` is called only when a command would set the address.
    #[inline(always)]
    pub fn feed<const PAGES: usize>(
        &mut self,
        byte: u8,
        pages: &mut Pages<Frame, PAGES>,
        address_pin_low: impl FnOnce() -> bool,
    ) -> Option<Change> {
        let [opcode, d0, d1]: [u8; 3] = self.recent;
        if self.received == 3 {
            self.received = 0;
            return self.execute(opcode, [d0, d1, byte], pages, address_pin_low);
        }
        if self.received == 0 && byte >= D::FIRST_DISCONNECT {
            self.disconnect();
        } else {
            self.recent = [d0, d1, byte];
            self.received += 1;
        }
        None
    }

    /// Applies one whole command, for firmware that queues its bytes. It costs far less than
    /// calling [`feed`](Self::feed) for each of them.
    ///
    /// `next_byte` is called once or four times, so call this only while four bytes are queued.
    /// A command that `feed` has begun is dropped.
    #[inline(always)]
    pub fn feed_command<const PAGES: usize>(
        &mut self,
        mut next_byte: impl FnMut() -> u8,
        pages: &mut Pages<Frame, PAGES>,
        address_pin_low: impl FnOnce() -> bool,
    ) -> Option<Change> {
        self.received = 0;
        let opcode: u8 = next_byte();
        if opcode >= D::FIRST_DISCONNECT {
            self.disconnect();
            return None;
        }
        let data: [u8; 3] = [next_byte(), next_byte(), next_byte()];
        self.execute(opcode, data, pages, address_pin_low)
    }

    #[inline(always)]
    fn execute<const PAGES: usize>(
        &mut self,
        opcode: u8,
        data: [u8; 3],
        pages: &mut Pages<Frame, PAGES>,
        address_pin_low: impl FnOnce() -> bool,
    ) -> Option<Change> {
        const { assert!(PAGES == D::PAGES, "v1 has 2 pages and v2 has 6") };
        let [d0, d1, d2]: [u8; 3] = data;
        let offered_address: u8 = core::mem::replace(&mut self.offered_address, NO_OFFER);
        let selected: bool = self.link == Link::Selected;

        if opcode < PIXELS {
            if selected {
                write_pixel(pages.written_mut(), opcode, data);
            }
        } else if opcode == CONNECT
            && d0 == CONNECT_DATA[0]
            && d1 == CONNECT_DATA[1]
            && d2 == CONNECT_DATA[2]
        {
            self.offered_address = offered_address;
            if !(D::IS_V1 && selected) {
                self.link = Link::Connected;
            }
        } else if self.link == Link::Disconnected
            || (!selected && opcode < D::FIRST_HEARD_UNSELECTED)
        {
            // Not for this module.
        } else if opcode == D::SELECT {
            self.link = if self.answers_to(d0) {
                Link::Selected
            } else {
                Link::Connected
            };
        } else if opcode == D::FLIP {
            if !D::IS_V1 || self.answers_to(d0) {
                pages.flip(d1, d2);
            }
        } else if opcode == D::BRIGHTNESS {
            keep_branch();
            let [r, g, b]: &mut [u8; 3] = &mut self.brightness;
            if selected && (*r != d0 || *g != d1 || *b != d2) {
                (*r, *g, *b) = (d0, d1, d2);
                return Some(Change::Brightness);
            }
        } else if opcode == D::SET_ADDRESS && d1 & d2 >= NIBBLE_MARK {
            return self.set_address(d0, d1 << 4 | d2 & 0x0f, offered_address, address_pin_low);
        } else {
            self.link = Link::Disconnected;
        }
        None
    }

    #[inline(always)]
    fn answers_to(&self, address: u8) -> bool {
        address == BROADCAST || address == self.address
    }

    #[inline(always)]
    fn set_address(
        &mut self,
        key: u8,
        value: u8,
        offered_address: u8,
        address_pin_low: impl FnOnce() -> bool,
    ) -> Option<Change> {
        if D::IS_V1 || key != ADDRESS_KEY {
            self.link = Link::Disconnected;
        }
        if !address_pin_low() {
            return None;
        }
        let address: u8 = match key {
            ADDRESS_KEY if value == self.address => return None,
            ADDRESS_KEY if D::IS_V1 => {
                self.offered_address = value;
                return None;
            }
            ADDRESS_KEY => value,
            ADDRESS_CONFIRM_KEY if D::IS_V1 && !value == offered_address => offered_address,
            _ => return None,
        };
        keep_branch();
        if address == BROADCAST {
            return None;
        }
        keep_branch();
        self.address = address;
        Some(Change::Address)
    }
}

/// Stops the compiler from working out both sides of a branch, which an AVR has no time for.
#[inline(always)]
fn keep_branch() {
    core::hint::black_box(());
}

#[inline(always)]
fn write_pixel(frame: &mut Frame, index: u8, [d0, d1, d2]: [u8; 3]) {
    // The product fits a byte, and 8-bit arithmetic is much the quicker on an AVR.
    let first_level: usize = index.wrapping_mul(3).into();
    if let Some([r, g, b, ..]) = frame.levels_mut().get_mut(first_level..) {
        (*r, *g, *b) = (d0, d1, d2);
    }
}
