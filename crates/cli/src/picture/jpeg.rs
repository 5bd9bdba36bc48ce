//! JPEG, read strictly: the `image` crate would paint the lost part of a damaged file grey.

use std::io::{BufRead, Seek};

use anyhow::{Context, Result, anyhow, bail};
use image::metadata::Orientation;
use image::{DynamicImage, RgbImage};
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::{MAX_MEGAPIXELS, check_size};

const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];

pub fn decode(mut file: impl BufRead + Seek) -> Result<DynamicImage> {
    let (width, height) = {
        let (width, height) = read_headers(&mut file)?
            .dimensions()
            .context("it has no size")?;
        (width as u32, height as u32)
    };
    check_size((width, height), MAX_MEGAPIXELS)?;
    find_end(&mut file)?;

    file.rewind()?;
    let mut decoder = read_headers(&mut file)?;
    decoder.set_options(decoder.options().set_strict_mode(true));
    let pixels = decoder.decode().map_err(damaged)?;
    let image =
        RgbImage::from_raw(width, height, pixels).context("its colours are of a rare kind")?;
    let mut image = DynamicImage::from(image);
    if let Some(orientation) = decoder
        .exif()
        .and_then(|exif| Orientation::from_exif_chunk(exif))
    {
        image.apply_orientation(orientation);
    }
    Ok(image)
}

/// Not strict yet, since some cameras pad their headers.
fn read_headers<R: BufRead + Seek>(file: R) -> Result<JpegDecoder<R>> {
    let options = DecoderOptions::default()
        .set_strict_mode(false)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(file, options);
    decoder.decode_headers().map_err(damaged)?;
    Ok(decoder)
}

/// Even a strict decoder misses a cut in the last rows. `file` must stand behind the headers.
fn find_end(file: impl BufRead) -> Result<()> {
    let mut recent = [0; 2];
    for byte in file.bytes() {
        recent = [recent[1], byte?];
        if recent == END_OF_IMAGE {
            return Ok(());
        }
    }
    bail!("it is damaged (its end is missing)")
}

fn damaged(error: DecodeErrors) -> anyhow::Error {
    anyhow!(
        "it is damaged ({})",
        error.to_string().trim().trim_matches('"')
    )
}
