//! Glyphs, from the public-domain X11 "fixed" fonts in `embedded-graphics`.

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::mapping::{self, StrGlyphMapping};
use embedded_graphics::mono_font::{self, MonoFont};
use embedded_graphics::prelude::{OriginDimensions, Point};

use super::tiny_font;

/// Columns of pixels, left to right, with the top pixel in bit 0.
pub type Glyph = Vec<u32>;

/// A character set, and its fonts for 8, 16 and 24 rows.
type CharacterSet = (StrGlyphMapping<'static>, [MonoFont<'static>; 3]);

macro_rules! character_sets {
    ($($mapping:ident $fonts:ident),*) => {
        [$((
            mapping::$mapping,
            [mono_font::$fonts::FONT_5X8, mono_font::$fonts::FONT_9X15, mono_font::$fonts::FONT_10X20],
        )),*]
    };
}

static CHARACTER_SETS: [CharacterSet; 12] = character_sets!(
    ISO_8859_1 iso_8859_1, ISO_8859_2 iso_8859_2, ISO_8859_3 iso_8859_3, ISO_8859_4 iso_8859_4,
    ISO_8859_5 iso_8859_5, ISO_8859_7 iso_8859_7, ISO_8859_9 iso_8859_9, ISO_8859_10 iso_8859_10,
    ISO_8859_13 iso_8859_13, ISO_8859_14 iso_8859_14, ISO_8859_15 iso_8859_15, ISO_8859_16 iso_8859_16
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Font {
    Tiny,
    Small,
    Medium,
    Large,
}

impl Font {
    /// The font for a display of this many rows, and how many times to enlarge it.
    pub fn for_rows(rows: usize) -> (Self, usize) {
        match rows {
            ..8 => (Self::Tiny, 1),
            8..16 => (Self::Small, 1),
            20..32 => (Self::Large, 1),
            _ => (Self::Medium, rows / 16),
        }
    }

    pub fn height(self) -> usize {
        match self {
            Self::Tiny => 4,
            Self::Small => 8,
            Self::Medium => 15,
            Self::Large => 20,
        }
    }

    /// The blank columns between two glyphs.
    pub fn gap(self) -> usize {
        if self.height() > 8 { 2 } else { 1 }
    }

    /// As wide as its ink, except that digits share one width, so that numbers keep their place.
    pub fn glyph(self, character: char) -> Option<Glyph> {
        if character == ' ' {
            return Some(vec![0; self.height() / 4]);
        }
        if self == Self::Tiny {
            return tiny_font::glyph(character);
        }
        let cell = self.cell(character)?;
        let ink = if character.is_ascii_digit() {
            self.cell('8')?
        } else {
            cell.clone()
        };
        let is_inked = |x: &usize| ink[*x] | cell[*x] != 0;
        let (first, last) = (
            (0..cell.len()).find(is_inked)?,
            (0..cell.len()).rfind(is_inked)?,
        );
        Some(cell[first..=last].into())
    }

    /// An empty box.
    pub fn placeholder(self) -> Glyph {
        let margin = self.height() / 8;
        let (top, bottom) = (1 << margin, 1 << (self.height() - 1 - margin));
        let mut columns = vec![top | bottom; self.height() / 4 + 3];
        let last = columns.len() - 1;
        for side in [0, last] {
            columns[side] = (bottom << 1) - top;
        }
        columns
    }

    fn cell(self, character: char) -> Option<Glyph> {
        let paired =
            |pairs: &[(char, char)]| Some(pairs.iter().find(|pair| pair.0 == character)?.1);
        // The smallest font has these Cyrillic and Greek capitals without dots, but their Latin twins with.
        if let Some(twin) = paired(&[('Ё', 'Ë'), ('Ї', 'Ï'), ('Ϊ', 'Ï')]) {
            return self.cell(twin);
        }
        // ISO 8859-5 lacks this one Ukrainian letter, which is Г with an upturned end.
        if let Some(plain) = paired(&[('Ґ', 'Г'), ('ґ', 'г')]) {
            let mut cell = self.cell(plain)?;
            let end = cell.iter_mut().rfind(|column| **column != 0)?;
            *end |= 1 << end.trailing_zeros() >> 1;
            return Some(cell);
        }
        let (_, [small, medium, large]) = CHARACTER_SETS
            .iter()
            .find(|(set, _)| set.contains(character))?;
        let font = match self {
            Self::Tiny | Self::Small => small,
            Self::Medium => medium,
            Self::Large => large,
        };
        let (size, index) = (
            font.character_size,
            font.glyph_mapping.index(character) as u32,
        );
        let per_row = font.image.size().width / size.width;
        let (left, top) = (index % per_row * size.width, index / per_row * size.height);
        let is_lit = |x: u32, y: u32| {
            let pixel = font
                .image
                .pixel(Point::new((left + x) as i32, (top + y) as i32));
            pixel.is_some_and(|pixel| pixel.is_on())
        };
        let column = |x| (0..size.height).map(|y| u32::from(is_lit(x, y)) << y).sum();
        Some((0..size.width).map(column).collect())
    }
}
