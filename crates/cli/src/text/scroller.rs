//! Moves a banner across the display, a column a frame.

use std::time::Duration;

use anyhow::Result;
use ledmux_core::frame::{Canvas, Rgb};

use super::Banner;
use crate::bitmap::Bitmap;
use crate::colour::brightest_channel;
use crate::layout::Layout;
use crate::source::{Passes, Source, Step, still_step};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub colour: Rgb,
    pub background: Rgb,
    /// Columns a second, or 0 to stand still.
    pub speed: f64,
}

impl Style {
    /// For LEDs that are on or off: the brighter colour is on, however dim.
    fn on_off(self) -> Self {
        let weight = |c: Rgb| {
            (
                brightest_channel(c),
                u16::from(c.r) + u16::from(c.g) + u16::from(c.b),
            )
        };
        let (colour, background) = if weight(self.background) > weight(self.colour) {
            (Rgb::BLACK, Rgb::WHITE)
        } else {
            (Rgb::WHITE, Rgb::BLACK)
        };
        Self {
            colour,
            background,
            ..self
        }
    }
}

pub struct Scroller {
    banner: Banner,
    style: Style,
    passes: Passes,
    display_width: usize,
    /// How many columns the banner has come in from the right edge.
    travelled: usize,
}

impl Scroller {
    pub fn new(banner: Banner, style: Style, layout: &Layout, passes: Passes) -> Self {
        let style = if layout.board.is_on_off() {
            style.on_off()
        } else {
            style
        };
        Self {
            banner,
            style,
            passes,
            display_width: layout.size.0,
            travelled: 0,
        }
    }

    /// Where the banner is centred; a wider one starts at the left edge.
    fn centred(&self) -> usize {
        self.display_width - self.display_width.saturating_sub(self.banner.width()) / 2
    }
}

impl Source for Scroller {
    fn advance(&mut self) -> Result<Step> {
        if self.style.speed == 0.0 {
            let is_first = self.travelled == 0;
            self.travelled = self.centred();
            return Ok(still_step(self.passes, is_first));
        }
        match self.passes {
            // A single pass stops with the end of the message in view.
            Passes::One if self.travelled >= self.centred().max(self.banner.width()) => {
                return Ok(Step::End);
            }
            Passes::Endless if self.travelled >= self.display_width + self.banner.width() => {
                self.travelled = 1
            }
            _ => self.travelled += 1,
        }
        Ok(Step::Frame(Duration::from_secs_f64(1.0 / self.style.speed)))
    }

    fn draw(&self, picture: &mut Bitmap) {
        picture.fill(self.style.background);
        for x in self.display_width.saturating_sub(self.travelled)..self.display_width {
            let column = self.banner.column(x + self.travelled - self.display_width);
            for (y, _) in column.enumerate().filter(|(_, is_lit)| *is_lit) {
                picture.set_pixel(x, y, self.style.colour);
            }
        }
    }
}
