//! Animated GIFs, decoded anew on every pass so that their length costs no memory.

use std::fs::File;
use std::io::{BufReader, Seek};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, DynamicImage, Frames, ImageDecoder, Limits};

use super::fit::Raster;
use super::{cannot_read, check_size, damaged};
use crate::bitmap::Bitmap;
use crate::source::{Passes, Source, Step};

/// Lower than for other formats, because every frame costs this many pixels.
const MAX_MEGAPIXELS: u64 = 25;

/// For frames that give a delay of 0.
const UNSTATED_DELAY: Duration = Duration::from_millis(100);

/// Checks every frame, and returns the picture if there is just one.
pub fn only_frame(file: &File) -> Result<Option<DynamicImage>> {
    let mut frames = frames(file)?;
    let first = frames.next().context("it is damaged (it has no frames)")?;
    let mut only = Some(first.map_err(damaged)?.into_buffer().into());
    for frame in frames {
        frame.map_err(damaged)?;
        only = None;
    }
    Ok(only)
}

fn frames(file: &File) -> Result<Frames<'static>> {
    let mut file = file.try_clone()?;
    file.rewind()?;
    let mut decoder = GifDecoder::new(BufReader::new(file)).map_err(damaged)?;
    check_size(decoder.dimensions(), MAX_MEGAPIXELS)?;
    decoder.set_limits(Limits::default()).map_err(damaged)?;
    Ok(decoder.into_frames())
}

pub struct Gif {
    file: File,
    path: PathBuf,
    frames: Frames<'static>,
    latest: Option<Raster>,
    delay: Option<Duration>,
    passes: Passes,
}

impl Gif {
    pub fn new(file: File, path: &Path, delay: Option<Duration>, passes: Passes) -> Result<Self> {
        Ok(Self {
            frames: frames(&file)?,
            file,
            path: path.into(),
            latest: None,
            delay,
            passes,
        })
    }

    fn next_step(&mut self) -> Result<Step> {
        let mut next = self.frames.next();
        if next.is_none() && self.passes == Passes::Endless {
            self.frames = frames(&self.file)?;
            next = self.frames.next();
        }
        let Some(frame) = next.transpose().map_err(damaged)? else {
            return Ok(Step::End);
        };
        let stated = Some(Duration::from(frame.delay())).filter(|delay| !delay.is_zero());
        self.latest = Some(Raster::new(frame.into_buffer().into()));
        Ok(Step::Frame(self.delay.or(stated).unwrap_or(UNSTATED_DELAY)))
    }
}

impl Source for Gif {
    fn advance(&mut self) -> Result<Step> {
        self.next_step().with_context(|| cannot_read(&self.path))
    }

    fn draw(&self, picture: &mut Bitmap) {
        if let Some(raster) = &self.latest {
            raster.fit(0..raster.size().1, picture);
        }
    }
}
