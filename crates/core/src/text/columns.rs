use super::Unit;
use super::font::Glyph;

/// One pass over a text, as columns of pixels with the top row in bit 0.
///
/// A blank column follows each character. Every step takes a short, bounded time.
///
/// ```
/// use ledmux_core::text::Columns;
///
/// assert!(Columns::new("!".chars()).eq([0b0101_1111, 0]));
/// let width = Columns::new("Hi".chars()).count();
/// assert_eq!(width, 10);
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Columns<T> {
    text: T,
    glyph: Glyph,
}

impl<T: Iterator<Item: Unit> + Clone> Columns<T> {
    /// Starts at the left edge of `text`.
    pub const fn new(text: T) -> Self {
        Self {
            text,
            glyph: Glyph::FINISHED,
        }
    }
}

impl<T: Iterator<Item: Unit> + Clone> Iterator for Columns<T> {
    type Item = u8;

    #[inline]
    fn next(&mut self) -> Option<u8> {
        use super::unit::sealed::Decode;

        if self.glyph.is_finished() {
            self.glyph = Glyph::new(T::Item::take_character(&mut self.text)?);
        }
        Some(self.glyph.take_column())
    }
}
