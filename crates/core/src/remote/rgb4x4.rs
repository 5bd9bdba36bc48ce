use super::protocol::append;
use super::protocol::sealed::{Changes, Message, Module};
use super::{Protocol, Remote};
use crate::gamma::scale;
use crate::protocol::rgb4x4::{Command, Frame, MAX_LEVEL};

/// The [RGB 4x4 protocol](crate::protocol::rgb4x4). Its cursor cannot jump, so a change costs every
/// level up to the last one that changed.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Rgb4x4;

impl Remote<Rgb4x4> {
    /// An RGB 4 x 4 display.
    pub fn rgb4x4() -> Self {
        Self::new([0])
    }
}

impl Protocol for Rgb4x4 {}

impl Changes for Rgb4x4 {
    type Frame = Frame;

    const SIDE: usize = 4;

    fn open(message: &mut Message) {
        append(message, [Command::DoubleBuffer(false).encode()]);
    }

    fn next_change(
        module: &mut Module<Frame>,
        cursor: u8,
        all: bool,
        message: &mut Message,
    ) -> Option<u8> {
        let drawn = module
            .drawn
            .levels()
            .iter()
            .map(|&level: &u8| scale(level, MAX_LEVEL));
        let mut rest = drawn.zip(module.sent.levels_mut()).skip(cursor.into());
        let (level, sent): (u8, &mut u8) = rest.next()?;
        if !all && level == *sent && rest.all(|(level, sent)| level == *sent) {
            return None;
        }
        *sent = level;
        if cursor == 0 {
            append(message, [Command::Home.encode()]);
        }
        append(message, [Command::Level(level).encode()]);
        Some(cursor + 1)
    }
}
