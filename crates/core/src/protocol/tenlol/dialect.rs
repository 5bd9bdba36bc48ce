//! The bytes of each dialect, shared by the encoder and the decoder.

pub(super) const CONNECT: u8 = 0xe0;
pub(super) const CONNECT_DATA: [u8; 3] = [0xf0, 0xf1, 0xf2];
pub(super) const DISCONNECT: u8 = 0xff;
/// Opcodes below this one write the pixel of that number.
pub(super) const PIXELS: u8 = 64;
/// First data byte of a set-address command; in v1, of its first half.
pub(super) const ADDRESS_KEY: u8 = 0xf5;
/// First data byte of the second half of v1's set-address command.
pub(super) const ADDRESS_CONFIRM_KEY: u8 = 0xfa;
/// An address travels as two nibbles, each behind this mark.
pub(super) const NIBBLE_MARK: u8 = 0xf0;

pub(super) mod sealed {
    pub trait Encoding {
        const IS_V1: bool;
        const SELECT: u8;
        const FLIP: u8;
        const BRIGHTNESS: u8;
        const SET_ADDRESS: u8;
        /// This opcode and all above it are one-byte disconnects.
        const FIRST_DISCONNECT: u8;
        /// An unselected module skips the opcodes below this one, known or not.
        const FIRST_HEARD_UNSELECTED: u8;
    }
}

/// One of the protocol's two encodings: [`V1`] or [`V2`].
pub trait Dialect: sealed::Encoding {
    /// How many pages a module holds.
    const PAGES: usize;
    /// Whether a module keeps its brightness when the power goes.
    const KEEPS_BRIGHTNESS: bool;
}

/// The first published specification. The ATmega8515 module speaks it too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct V1;

impl Dialect for V1 {
    const PAGES: usize = 2;
    const KEEPS_BRIGHTNESS: bool = false;
}

impl sealed::Encoding for V1 {
    const IS_V1: bool = true;
    const SELECT: u8 = 0x80;
    const FLIP: u8 = 0x81;
    const BRIGHTNESS: u8 = 0x82;
    const SET_ADDRESS: u8 = 0xe1;
    const FIRST_DISCONNECT: u8 = 0xff;
    const FIRST_HEARD_UNSELECTED: u8 = 0;
}

/// What the finished 10LOL boards and their host programs speak.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct V2;

impl Dialect for V2 {
    const PAGES: usize = 6;
    const KEEPS_BRIGHTNESS: bool = true;
}

impl sealed::Encoding for V2 {
    const IS_V1: bool = false;
    const SELECT: u8 = 0xe1;
    const FLIP: u8 = 0x80;
    const BRIGHTNESS: u8 = 0xc0;
    const SET_ADDRESS: u8 = 0xd0;
    const FIRST_DISCONNECT: u8 = 0xf0;
    const FIRST_HEARD_UNSELECTED: u8 = 0xd0;
}
