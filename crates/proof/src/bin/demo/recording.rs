//! Saving the demo as a picture.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use ledmux_sim::{GifWriter, Light};
use xtask::write_atomically;

/// Kept in memory until it is whole, so that a demo cut short spoils no file.
pub struct Recording {
    path: PathBuf,
    pitch: u32,
    format: Format,
}

enum Format {
    Gif(Box<GifWriter<Vec<u8>>>),
    /// The first of the frames with the most light, and that amount.
    Png(Option<(Light, f64)>),
}

impl Recording {
    /// `pitch` is the pixels from one LED to the next.
    pub fn new(path: PathBuf, pitch: u32) -> Result<Self> {
        let format = match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("gif") => Format::Gif(Box::new(GifWriter::new(Vec::new(), pitch))),
            Some("png") => Format::Png(None),
            _ => bail!(
                "cannot save {}: the name must end in .gif or .png",
                path.display()
            ),
        };
        Ok(Self {
            path,
            pitch,
            format,
        })
    }

    pub fn add(&mut self, light: &Light, time: Duration) -> Result<()> {
        match &mut self.format {
            Format::Gif(gif) => gif.push(light, time)?,
            Format::Png(best) => {
                let amount: f64 = light.duties().iter().sum();
                if best.as_ref().is_none_or(|(_, most)| amount > *most) {
                    *best = Some((light.clone(), amount));
                }
            }
        }
        Ok(())
    }

    pub fn save(self) -> Result<()> {
        let mut file = Vec::new();
        match self.format {
            Format::Gif(gif) => file = gif.finish()?,
            Format::Png(Some((light, _))) => light.write_png(&mut file, self.pitch)?,
            Format::Png(None) => bail!("there is no frame to save"),
        }
        write_atomically(&self.path, &file)?;
        eprintln!("Saved {}", self.path.display());
        Ok(())
    }
}
