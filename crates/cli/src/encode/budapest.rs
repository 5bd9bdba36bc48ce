//! Budapest has one buffer, in which half rows are replaced.

use ledmux_core::frame::{Canvas, Picture, Rgb};
use ledmux_core::layout::Tile;
use ledmux_core::protocol::budapest::{Frame, encode, encode_changes};

use super::{Burst, Encoder, cut};
use crate::bitmap::Bitmap;

pub struct HalfRows {
    tile: Tile,
    shown: Option<Frame>,
}

impl HalfRows {
    pub fn new(tile: Tile) -> Self {
        Self { tile, shown: None }
    }
}

impl Encoder for HalfRows {
    fn show(&mut self, levels: &Bitmap, burst: &mut Burst) {
        let colours = cut::<8>(&self.tile, levels);
        let mut frame = Frame::new();
        for (x, y) in (0..64).map(|pixel| (pixel % 8, pixel / 8)) {
            frame.set_pixel(x, y, colours.pixel(x, y) != Rgb::BLACK);
        }
        match &self.shown {
            Some(shown) => burst.pixels.extend(encode_changes(shown, &frame)),
            None => burst.pixels.extend(encode(&frame)),
        }
        self.shown = Some(frame);
    }

    fn forget(&mut self, _module: usize) {
        self.shown = None;
    }

    fn finish(&mut self, _burst: &mut Burst) {}

    fn resend_bytes(&self) -> usize {
        encode(&Frame::new()).count()
    }
}
