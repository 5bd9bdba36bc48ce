//! Scaling a decoded picture to the display.

use std::ops::Range;

use image::DynamicImage;
use ledmux_core::frame::{Canvas, Rgb};

use crate::bitmap::{Bitmap, Size};

/// Eight-bit RGB or RGBA, row by row.
pub struct Raster {
    size: Size,
    channels: usize,
    bytes: Vec<u8>,
}

impl Raster {
    pub fn new(image: DynamicImage) -> Self {
        let size = (image.width() as usize, image.height() as usize);
        let (channels, bytes) = if image.color().has_alpha() {
            (4, image.into_rgba8().into_raw())
        } else {
            (3, image.into_rgb8().into_raw())
        };
        Self {
            size,
            channels,
            bytes,
        }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    /// Draws these rows as large as they fit, in proportion, centred, over black.
    pub fn fit(&self, rows: Range<usize>, picture: &mut Bitmap) {
        let (source, room) = ((self.size.0, rows.len()), picture.size());
        let (width, height) = fitted(source, room);
        let (left, top) = ((room.0 - width) / 2, (room.1 - height) / 2);
        picture.fill(Rgb::BLACK);
        for y in 0..height {
            let band = share(y, height, source.1);
            let band = rows.start + band.start..rows.start + band.end;
            for x in 0..width {
                picture.set_pixel(
                    left + x,
                    top + y,
                    self.mean(share(x, width, source.0), band.clone()),
                );
            }
        }
    }

    fn mean(&self, columns: Range<usize>, rows: Range<usize>) -> Rgb {
        let weight = (columns.len() * rows.len()) as u64 * 255;
        let mut sums = [0u64; 3];
        for y in rows {
            let offset = |x: usize| (y * self.size.0 + x) * self.channels;
            for pixel in
                self.bytes[offset(columns.start)..offset(columns.end)].chunks_exact(self.channels)
            {
                let alpha = pixel.get(3).map_or(255, |&alpha| u64::from(alpha));
                sums[0] += u64::from(pixel[0]) * alpha;
                sums[1] += u64::from(pixel[1]) * alpha;
                sums[2] += u64::from(pixel[2]) * alpha;
            }
        }
        sums.map(|sum| ((sum + weight / 2) / weight) as u8).into()
    }
}

fn fitted(source: Size, room: Size) -> Size {
    let scale = f64::min(
        room.0 as f64 / source.0 as f64,
        room.1 as f64 / source.1 as f64,
    );
    let scaled = |length: usize| ((length as f64 * scale).round() as usize).max(1);
    (scaled(source.0), scaled(source.1))
}

/// The source pixels behind pixel `index` of `count`. When enlarging it is one, so edges stay sharp.
fn share(index: usize, count: usize, length: usize) -> Range<usize> {
    let at = |halves: usize| (halves as u64 * length as u64 / (2 * count as u64)) as usize;
    if length < count {
        at(2 * index + 1)..at(2 * index + 1) + 1
    } else {
        at(2 * index)..at(2 * index + 2)
    }
}
