use super::protocol::append;
use super::protocol::sealed::{Changes, Message, Module};
use super::{Protocol, Remote};
use crate::protocol::budapest::{Frame, decode, encode};

/// The [Budapest protocol](crate::protocol::budapest). A change costs a byte for each half row.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Budapest;

impl Remote<Budapest> {
    /// A Budapest 8 x 8 display.
    pub fn budapest() -> Self {
        Self::new([0])
    }
}

impl Protocol for Budapest {}

impl Changes for Budapest {
    type Frame = Frame;

    const SIDE: usize = 8;

    fn open(_: &mut Message) {}

    fn next_change(
        module: &mut Module<Frame>,
        cursor: u8,
        all: bool,
        message: &mut Message,
    ) -> Option<u8> {
        let ((byte, _), half_row): ((u8, u8), u8) = encode(&module.drawn)
            .zip(encode(&module.sent))
            .zip(0..)
            .find(|&((is, was), half_row)| half_row >= cursor && (all || is != was))?;
        decode(byte, &mut module.sent);
        append(message, [byte]);
        Some(half_row + 1)
    }
}
