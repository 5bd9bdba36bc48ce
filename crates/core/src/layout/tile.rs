use super::{Layout, Orientation};
use crate::frame::{Canvas, Picture};

/// One module's place in a [`Wall`](super::Wall).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Tile {
    pub(super) origin: (usize, usize),
    pub(super) wired_size: (usize, usize),
    pub(super) orientation: Orientation,
}

impl Tile {
    /// The visible position of the tile's top left corner.
    pub const fn origin(&self) -> (usize, usize) {
        self.origin
    }

    /// How the module is mounted.
    pub const fn orientation(&self) -> Orientation {
        self.orientation
    }

    /// Where on the wall the module's pixel `wired` appears; `None` outside the module.
    #[inline]
    pub fn to_visible(&self, wired: (usize, usize)) -> Option<(usize, usize)> {
        let flipped = self.orientation.flip(wired, self.wired_size)?;
        let (x, y) = self.orientation.swap(flipped);
        Some((self.origin.0 + x, self.origin.1 + y))
    }

    /// Which of the module's pixels appears at `visible` on the wall; `None` outside the tile.
    #[inline]
    pub fn to_wired(&self, (x, y): (usize, usize)) -> Option<(usize, usize)> {
        let inside = (x.checked_sub(self.origin.0)?, y.checked_sub(self.origin.1)?);
        self.orientation.to_wired(inside, self.wired_size)
    }

    /// Fills `module` with this tile's part of `picture`, which covers the wall.
    pub fn cut<P: Picture>(&self, picture: &P, module: &mut impl Canvas<Pixel = P::Pixel>) {
        self.each_pixel(|wired, (x, y)| module.set_pixel(wired.0, wired.1, picture.pixel(x, y)));
    }

    /// The reverse of [`cut`](Self::cut): draws `module` at this tile's place in `picture`.
    pub fn paste<P: Picture>(&self, module: &P, picture: &mut impl Canvas<Pixel = P::Pixel>) {
        self.each_pixel(|wired, (x, y)| picture.set_pixel(x, y, module.pixel(wired.0, wired.1)));
    }

    #[inline]
    fn each_pixel(&self, mut visit: impl FnMut((usize, usize), (usize, usize))) {
        for y in 0..self.wired_size.1 {
            for x in 0..self.wired_size.0 {
                if let Some(visible) = self.to_visible((x, y)) {
                    visit((x, y), visible);
                }
            }
        }
    }
}
