//! RGB 4x4 has two buffers, each written from its start up to the last level that differs.

use ledmux_core::layout::Tile;
use ledmux_core::protocol::rgb4x4::{Command, Frame, encode};

use super::{Burst, Encoder, cut};
use crate::bitmap::Bitmap;

pub struct Buffers {
    tile: Tile,
    front: Option<Frame>,
    back: Option<Frame>,
}

impl Buffers {
    pub fn new(tile: Tile) -> Self {
        Self {
            tile,
            front: None,
            back: None,
        }
    }
}

impl Encoder for Buffers {
    fn show(&mut self, levels: &Bitmap, burst: &mut Burst) {
        let frame: Frame = cut(&self.tile, levels);
        if self.back.is_some() && self.front.as_ref() == Some(&frame) {
            return;
        }
        let levels = frame.levels();
        let count = self.back.as_ref().map_or(levels.len(), |back| {
            let last = (levels.iter().zip(back.levels())).rposition(|(new, old)| new != old);
            last.map_or(0, |last| last + 1)
        });
        // This homes the cursor too, and a display that was reset needs it.
        burst.pixels.push(Command::DoubleBuffer(true).encode());
        burst.pixels.extend(
            levels[..count]
                .iter()
                .map(|&level| Command::Level(level).encode()),
        );
        burst.flip.push(Command::Swap.encode());
        self.back = self.front.replace(frame);
    }

    fn forget(&mut self, _module: usize) {
        (self.front, self.back) = (None, None);
    }

    fn finish(&mut self, burst: &mut Burst) {
        if self.front.is_some() {
            burst.flip.push(Command::DoubleBuffer(false).encode());
        }
    }

    fn resend_bytes(&self) -> usize {
        2 * encode(&Frame::new()).count()
    }
}

pub fn clear() -> Vec<u8> {
    [Command::DoubleBuffer(false), Command::Clear]
        .map(Command::encode)
        .into()
}
