//! A message set in one long line.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use super::font::{Font, Glyph};

/// How many missing characters a warning lists.
const LISTED: usize = 8;

pub struct Banner {
    columns: Vec<u32>,
    /// For each row of the display, the bit of a column that lights it, or 0.
    row_masks: Vec<u32>,
    scale: usize,
    missing: Vec<String>,
}

impl Banner {
    /// Sets `message` for a display of this many rows.
    pub fn new(message: &str, rows: usize) -> Self {
        let (font, scale) = Font::for_rows(rows);
        let (mut columns, mut missing) = (Vec::new(), Vec::new());
        let mut shapes: HashMap<&str, Glyph> = HashMap::new();
        for grapheme in message.graphemes(true) {
            let shape = shapes.entry(grapheme).or_insert_with(|| {
                faithful(grapheme, font).unwrap_or_else(|| {
                    missing.push(grapheme.nfc().collect());
                    with_fewer_accents(grapheme, font).unwrap_or_else(|| font.placeholder())
                })
            });
            append(&mut columns, shape, font);
        }

        let top = (rows - font.height() * scale).div_ceil(2);
        let mask = |y: usize| match y.checked_sub(top).map(|y| y / scale) {
            Some(row) if row < font.height() => 1 << row,
            _ => 0,
        };
        Self {
            columns,
            row_masks: (0..rows).map(mask).collect(),
            scale,
            missing,
        }
    }

    pub fn width(&self) -> usize {
        self.columns.len() * self.scale
    }

    pub fn height(&self) -> usize {
        self.row_masks.len()
    }

    /// Whether each pixel of column `x` is lit, from the top.
    pub fn column(&self, x: usize) -> impl Iterator<Item = bool> {
        let bits = self.columns.get(x / self.scale).copied().unwrap_or(0);
        self.row_masks.iter().map(move |mask| bits & mask != 0)
    }

    /// One line on all that the font lacks.
    pub fn warning(&self) -> Option<String> {
        let describe = |grapheme: &String| {
            let code = grapheme.chars().next().map_or(0, u32::from);
            format!("{grapheme:?} (U+{code:04X})")
        };
        let mut list: Vec<String> = self.missing.iter().take(LISTED).map(describe).collect();
        if self.missing.len() > LISTED {
            list.push(format!("{} more", self.missing.len() - LISTED));
        }
        (!list.is_empty()).then(|| {
            format!(
                "the font lacks {}; a box or a plainer letter stands in",
                list.join(", ")
            )
        })
    }
}

fn append(columns: &mut Glyph, glyph: &[u32], font: Font) {
    if !columns.is_empty() && !glyph.is_empty() {
        columns.resize(columns.len() + font.gap(), 0);
    }
    columns.extend(glyph);
}

fn set(characters: impl Iterator<Item = char>, font: Font) -> Option<Glyph> {
    let mut columns = Glyph::new();
    for character in characters.filter_map(plain) {
        append(&mut columns, &font.glyph(character)?, font);
    }
    Some(columns)
}

/// The grapheme as it is, or in another spelling of the same, such as three dots for an ellipsis.
fn faithful(grapheme: &str, font: Font) -> Option<Glyph> {
    if font == Font::Tiny {
        let bare = grapheme.nfkd().filter(|&c| !is_combining_mark(c));
        return set(bare.flat_map(char::to_uppercase), font);
    }
    let grapheme = if grapheme == "\r\n" { "\n" } else { grapheme };
    set(grapheme.nfc(), font).or_else(|| set(grapheme.nfkc(), font))
}

/// The letter with the first of its accents that the font has it with, or with none.
fn with_fewer_accents(grapheme: &str, font: Font) -> Option<Glyph> {
    let mut parts = grapheme.nfd();
    let letter = parts.next().filter(|letter| letter.is_alphabetic())?;
    let accented = parts.find_map(|accent| set([letter, accent].into_iter().nfc(), font));
    accented.or_else(|| font.glyph(letter))
}

/// The character that the fonts have for a typographic one; `None` for one that is invisible.
fn plain(character: char) -> Option<char> {
    match character {
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => {
            None
        }
        '\u{fe00}'..='\u{fe0f}' | '\u{feff}' => None,
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '\u{2bc}' | '\u{2032}' => Some('\''),
        '\u{201a}' => Some(','),
        '\u{2022}' => Some('·'),
        '\u{2044}' => Some('/'),
        '\u{7f}' => Some(char::REPLACEMENT_CHARACTER),
        _ if character.is_whitespace() => Some(' '),
        _ => Some(character),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    const ALPHABETS: [&str; 4] = [
        "aąbcćdeęfghijklłmnńoópqrsśtuvwxyzźż",
        "aáeéiíoóöőuúüű",
        "αάβγδεέζηήθιίϊκλμνξοόπρστυύϋφχψωώ",
        "абвгґдеёєжзиіїйклмнопрстуфхцчшщъыьэюя",
    ];

    fn art(banner: &Banner) -> Vec<String> {
        let pixel = |x, y| {
            if banner.column(x).nth(y).unwrap() {
                '#'
            } else {
                '.'
            }
        };
        (0..banner.height())
            .map(|y| (0..banner.width()).map(|x| pixel(x, y)).collect())
            .collect()
    }

    #[test]
    fn letters_are_as_wide_as_their_ink() {
        let expected = [
            "........", "#..#..#.", "#..#....", "####.##.", "#..#..#.", "#..#..#.", "#..#.###",
            "........",
        ];
        assert_eq!(art(&Banner::new("Hi", 8)), expected);
    }

    #[test]
    fn every_letter_of_an_alphabet_has_a_shape_of_its_own() {
        for rows in [8, 16, 24, 32] {
            for alphabet in ALPHABETS
                .iter()
                .flat_map(|small| [small.to_string(), small.to_uppercase()])
            {
                assert_eq!(Banner::new(&alphabet, rows).warning(), None);
                let mut seen = HashSet::new();
                for letter in alphabet.chars() {
                    let shape = art(&Banner::new(&letter.to_string(), rows));
                    assert!(
                        seen.insert(shape),
                        "{letter} on {rows} rows looks like another"
                    );
                }
            }
        }
    }

    #[test]
    fn decomposed_text_looks_like_composed() {
        for rows in [4, 8, 16] {
            let composed = ALPHABETS.concat();
            let decomposed = Banner::new(&composed.nfd().collect::<String>(), rows);
            assert_eq!(art(&decomposed), art(&Banner::new(&composed, rows)));
            assert_eq!(decomposed.warning(), None);
        }
    }

    #[test]
    fn four_rows_show_bare_capitals() {
        assert_eq!(
            art(&Banner::new("żó", 4)),
            ["####..##.", "..#..#..#", ".#...#..#", "####..##."]
        );
    }

    #[test]
    fn typography_has_plain_equivalents() {
        let fancy = Banner::new("a\u{a0}–\u{200b}…\r\nﬁ", 8);
        assert_eq!(art(&fancy), art(&Banner::new("a -... fi", 8)));
        assert_eq!(fancy.warning(), None);
    }

    #[test]
    fn what_is_missing_gets_one_box_and_one_mention() {
        let banner = Banner::new("漢👩‍👩‍👧漢", 8);
        assert_eq!(
            art(&banner)[1..3],
            ["#####.#####.#####", "#...#.#...#.#...#"]
        );
        let warning = banner.warning().unwrap();
        assert_eq!(warning.matches("U+").count(), 2, "{warning}");

        let vietnamese = Banner::new("ệ", 8);
        assert_eq!(art(&vietnamese), art(&Banner::new("ê", 8)));
        assert!(vietnamese.warning().unwrap().contains("U+1EC7"));
    }
}
