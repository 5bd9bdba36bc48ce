use super::{Columns, HEIGHT, Unit};
use crate::frame::Canvas;

/// Repeats a text for ever, a column at a time.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Scroller<T> {
    text: T,
    pass: Columns<T>,
    gap: u8,
    /// Blank columns given since the text ended.
    gap_given: u8,
}

impl<T: Iterator<Item: Unit> + Clone> Scroller<T> {
    /// Starts at the left edge of `text`, with a gap of 8 columns before each repeat.
    pub fn new(text: T) -> Self {
        Self {
            pass: Columns::new(text.clone()),
            text,
            gap: 8,
            gap_given: 0,
        }
    }

    /// Sets the gap before each repeat, to at least 1. With the display's width, the text leaves
    /// before it comes again.
    #[must_use]
    pub fn with_gap(mut self, columns: u8) -> Self {
        self.gap = columns;
        self
    }

    /// The next column, with the top row in bit 0. Takes a short, bounded time.
    #[inline]
    pub fn next_column(&mut self) -> u8 {
        if self.gap_given == 0
            && let Some(column) = self.pass.next()
        {
            return column;
        }
        self.gap_given += 1;
        if self.gap_given >= self.gap {
            self.gap_given = 0;
            self.pass = Columns::new(self.text.clone());
        }
        0
    }

    /// Moves `canvas` one pixel to the left, and draws the next column at its right edge in `ink`
    /// on `paper`. The text is centred on a taller canvas, and loses its foot on a lower one.
    pub fn scroll<C: Canvas>(&mut self, canvas: &mut C, ink: C::Pixel, paper: C::Pixel) {
        let mut column: u8 = self.next_column();
        let right: usize = canvas.width().saturating_sub(1);
        let top: usize = canvas.height().saturating_sub(HEIGHT) / 2;
        for y in 0..canvas.height() {
            for x in 0..right {
                canvas.set_pixel(x, y, canvas.pixel(x + 1, y));
            }
            let inked: bool = y >= top && column & 1 != 0;
            canvas.set_pixel(right, y, if inked { ink } else { paper });
            if y >= top {
                column >>= 1;
            }
        }
    }
}
