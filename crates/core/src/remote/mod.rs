//! Displays at the far end of a wire, drawn on like a frame.
//!
//! A [`Remote`] remembers what it has sent, and a flush sends only what differs. Clearing and
//! drawing the same picture again sends nothing.
//!
//! ```
//! use ledmux_core::frame::Canvas;
//! use ledmux_core::remote::Remote;
//!
//! let mut display = Remote::budapest();
//! assert_eq!(display.changes().count(), 16); // The first flush sends everything.
//! display.set_pixel(0, 2, true);
//! assert!(display.changes().eq([0x48]));
//! ```

mod budapest;
mod protocol;
mod rgb4x4;
mod tenlol;

pub use budapest::Budapest;
pub use protocol::Protocol;
pub use rgb4x4::Rgb4x4;
pub use tenlol::Tenlol;

use core::fmt;

use embedded_hal::spi::SpiDevice;
use embedded_hal_nb::{nb, serial};

use crate::frame::{Canvas, Picture};
use protocol::sealed::{Message, Module};

/// `N` modules that speak protocol `P` on one link, side by side. Put them in a
/// [`View`](crate::layout::View) to turn them, or to make a [`Wall`](crate::layout::Wall).
///
/// It holds two frames for each module. Levels run to 255 whatever the protocol's own range.
pub struct Remote<P: Protocol, const N: usize = 1> {
    modules: [Module<P::Frame>; N],
    /// The commands being sent, and how many of their bytes have gone.
    message: Message,
    bytes_sent: u8,
    /// The module that the search for changes has reached; `N` between searches.
    searching: usize,
    cursor: u8,
    needs_search: bool,
    needs_opening: bool,
    /// Whether this search sends every pixel.
    sends_all: bool,
}

impl<P: Protocol, const N: usize> Remote<P, N> {
    fn new(addresses: [u8; N]) -> Self {
        Self {
            modules: addresses.map(|address: u8| Module {
                address,
                drawn: P::Frame::default(),
                sent: P::Frame::default(),
            }),
            message: Message::new(),
            bytes_sent: 0,
            searching: N,
            cursor: 0,
            needs_search: false,
            needs_opening: true,
            sends_all: false,
        }
    }

    /// Makes the next flush send everything, as the first does. The links run one way, so call
    /// this now and then to heal a display that was reset or lost a byte.
    pub fn resend_all(&mut self) {
        self.needs_opening = true;
    }

    /// Sends the changes over SPI, a command or two to a transaction.
    ///
    /// # Errors
    ///
    /// Those of `spi`. The next flush then sends everything.
    pub fn flush_spi<S: SpiDevice>(&mut self, spi: &mut S) -> Result<(), S::Error> {
        while let bytes @ [_, ..] = self.unsent() {
            spi.write(bytes).inspect_err(|_| self.abandon())?;
            self.message.clear();
        }
        Ok(())
    }

    /// Sends as much of the changes as `serial` takes without blocking. You may draw between calls.
    ///
    /// # Errors
    ///
    /// `WouldBlock` until the port has taken the last byte. After any other error, the next flush
    /// sends everything.
    pub fn flush_serial<S: serial::Write>(&mut self, serial: &mut S) -> nb::Result<(), S::Error> {
        while let &[byte, ..] = self.unsent() {
            serial.write(byte).map_err(|error| {
                error.map(|cause| {
                    self.abandon();
                    cause
                })
            })?;
            self.bytes_sent += 1;
        }
        Ok(())
    }

    /// The changes as bytes, for any other link. A byte counts as sent once it is taken; those not
    /// taken wait for the next flush.
    pub fn changes(&mut self) -> impl Iterator<Item = u8> {
        core::iter::from_fn(|| {
            let byte: u8 = *self.unsent().first()?;
            self.bytes_sent += 1;
            Some(byte)
        })
    }

    fn abandon(&mut self) {
        self.message.clear();
        self.resend_all();
    }

    /// The bytes to send next; none when the displays are up to date.
    fn unsent(&mut self) -> &[u8] {
        if usize::from(self.bytes_sent) >= self.message.len() {
            self.message.clear();
            self.bytes_sent = 0;
            while self.message.is_empty() && self.search() {}
        }
        self.message
            .get(self.bytes_sent.into()..)
            .unwrap_or_default()
    }

    /// Takes the search for changes a step on, which may fill the message. False when it is over.
    fn search(&mut self) -> bool {
        if self.needs_opening {
            self.begin_search(true);
            P::open(&mut self.message);
        } else if let Some(module) = self.modules.get_mut(self.searching) {
            match P::next_change(module, self.cursor, self.sends_all, &mut self.message) {
                Some(cursor) => self.cursor = cursor,
                None => (self.searching, self.cursor) = (self.searching + 1, 0),
            }
        } else if self.needs_search {
            self.begin_search(false);
        } else {
            return false;
        }
        true
    }

    fn begin_search(&mut self, sends_all: bool) {
        (self.searching, self.cursor) = (0, 0);
        (self.needs_opening, self.needs_search) = (false, false);
        self.sends_all = sends_all;
    }
}

impl<P: Protocol, const N: usize> Picture for Remote<P, N> {
    type Pixel = <P::Frame as Picture>::Pixel;

    fn width(&self) -> usize {
        N * P::SIDE
    }

    fn height(&self) -> usize {
        P::SIDE
    }

    fn pixel(&self, x: usize, y: usize) -> Self::Pixel {
        let module = self.modules.get(x / P::SIDE);
        module
            .map(|module| module.drawn.pixel(x % P::SIDE, y))
            .unwrap_or_default()
    }
}

impl<P: Protocol, const N: usize> Canvas for Remote<P, N> {
    fn set_pixel(&mut self, x: usize, y: usize, pixel: Self::Pixel) {
        if let Some(module) = self.modules.get_mut(x / P::SIDE) {
            module.drawn.set_pixel(x % P::SIDE, y, pixel);
            self.needs_search = true;
        }
    }
}

impl<P: Protocol, const N: usize> fmt::Debug for Remote<P, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remote")
            .field("modules", &N)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<P: Protocol, const N: usize> defmt::Format for Remote<P, N> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Remote {{ modules: {=usize}, .. }}", N);
    }
}
