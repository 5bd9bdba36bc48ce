use super::Layout;

/// Any arrangement of the LEDs of a [`Charlieplex`](crate::driver::Charlieplex) matrix.
///
/// The map is a function, so it can be a formula or read a table in flash.
///
/// ```
/// use ledmux_core::frame::{Canvas, GreyFrame, Picture};
/// use ledmux_core::layout::{PinMap, View};
///
/// // Six LEDs in a line on three pins, each as (anode, cathode).
/// const LINE: [(u8, u8); 6] = [(0, 1), (1, 0), (1, 2), (2, 1), (0, 2), (2, 0)];
/// let map = PinMap::new((6, 1), |x, _| LINE.get(x).copied());
/// let mut line = View::new(GreyFrame::<2, 3>::new(), map);
/// line.set_pixel(2, 0, 99);
/// assert_eq!(line.wired().pixel(1, 1), 99);
/// ```
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PinMap<M = fn(usize, usize) -> Option<(u8, u8)>> {
    size: (usize, usize),
    pins: M,
}

impl<M: Fn(usize, usize) -> Option<(u8, u8)>> PinMap<M> {
    /// A picture of `(width, height)`. For each `(x, y)` in it, `pins` gives the LED's row pin and
    /// then its other pin, or `None` for a gap.
    pub const fn new(size: (usize, usize), pins: M) -> Self {
        Self { size, pins }
    }
}

impl<M: Fn(usize, usize) -> Option<(u8, u8)>> Layout for PinMap<M> {
    fn visible_size(&self, _: (usize, usize)) -> (usize, usize) {
        self.size
    }

    fn to_wired(&self, (x, y): (usize, usize), _: (usize, usize)) -> Option<(usize, usize)> {
        if x >= self.size.0 || y >= self.size.1 {
            return None;
        }
        let (row, other): (u8, u8) = (self.pins)(x, y)?;
        (row != other).then(|| (usize::from(other - u8::from(other > row)), usize::from(row)))
    }
}
