use crate::scan::{ColumnDriver, ErrorType};

/// A column driver whose outputs are wired in another order than the frame's columns.
///
/// ```
/// use ledmux_core::driver::Reordered;
/// use ledmux_core::scan::ColumnDriver;
///
/// /// For an 8-pixel row wired as eight reds, then eight greens, then eight blues.
/// fn by_colour(columns: impl ColumnDriver) -> impl ColumnDriver {
///     Reordered::new(columns, |output| output % 8 * 3 + output / 8)
/// }
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Reordered<D, M = fn(usize) -> usize> {
    columns: D,
    column_of: M,
}

impl<D: ColumnDriver, M: Fn(usize) -> usize> Reordered<D, M> {
    /// Output `k` of `columns` shows the frame's column `column_of(k)`.
    pub const fn new(columns: D, column_of: M) -> Self {
        Self { columns, column_of }
    }

    /// The driver inside, for settings of its own.
    pub const fn driver_mut(&mut self) -> &mut D {
        &mut self.columns
    }

    /// Gives the driver back.
    pub fn release(self) -> D {
        self.columns
    }
}

impl<D: ErrorType, M> ErrorType for Reordered<D, M> {
    type Error = D::Error;
}

impl<D: ColumnDriver, M: Fn(usize) -> usize> ColumnDriver for Reordered<D, M> {
    type Level = D::Level;

    #[inline]
    fn load(&mut self, level: impl Fn(usize) -> D::Level) -> Result<(), D::Error> {
        self.columns
            .load(|output: usize| level((self.column_of)(output)))
    }

    #[inline]
    fn light(&mut self) -> Result<(), D::Error> {
        self.columns.light()
    }

    #[inline]
    fn blank(&mut self) -> Result<(), D::Error> {
        self.columns.blank()
    }
}
