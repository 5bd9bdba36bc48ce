//! A picture that is a column of frames, top first.

use std::time::Duration;

use anyhow::Result;

use super::fit::Raster;
use crate::bitmap::{Bitmap, Size};
use crate::source::{Passes, Source, Step};

const DEFAULT_DELAY: Duration = Duration::from_millis(500);

pub struct Strip {
    raster: Raster,
    frame_height: usize,
    delay: Duration,
    passes: Passes,
    /// The row below the latest frame.
    bottom: usize,
}

impl Strip {
    pub fn new(
        raster: Raster,
        (_, frame_height): Size,
        delay: Option<Duration>,
        passes: Passes,
    ) -> Self {
        Self {
            raster,
            frame_height,
            delay: delay.unwrap_or(DEFAULT_DELAY),
            passes,
            bottom: 0,
        }
    }
}

impl Source for Strip {
    fn advance(&mut self) -> Result<Step> {
        if self.bottom == self.raster.size().1 {
            match self.passes {
                Passes::One => return Ok(Step::End),
                Passes::Endless => self.bottom = 0,
            }
        }
        self.bottom += self.frame_height;
        Ok(Step::Frame(self.delay))
    }

    fn draw(&self, picture: &mut Bitmap) {
        self.raster
            .fit(self.bottom - self.frame_height..self.bottom, picture);
    }
}
