use crate::frame::{Canvas, Picture};

/// A map from visible positions to wired ones. Positions are `(x, y)` and sizes `(width, height)`.
pub trait Layout {
    /// The size that the viewer sees, when the frame has `wired_size`.
    fn visible_size(&self, wired_size: (usize, usize)) -> (usize, usize);

    /// Where in the frame the pixel at `visible` is stored; `None` where there is no LED.
    fn to_wired(
        &self,
        visible: (usize, usize),
        wired_size: (usize, usize),
    ) -> Option<(usize, usize)>;
}

/// A frame as the viewer sees it through a [`Layout`]. Views can be nested.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct View<F, L> {
    frame: F,
    layout: L,
}

impl<F, L> View<F, L> {
    /// A view of `frame`, which is stored in wired positions.
    pub const fn new(frame: F, layout: L) -> Self {
        Self { frame, layout }
    }

    /// The frame, in wired positions.
    pub const fn wired(&self) -> &F {
        &self.frame
    }

    /// The frame, to be changed in wired positions.
    pub const fn wired_mut(&mut self) -> &mut F {
        &mut self.frame
    }

    /// The layout. A change applies to what is drawn from then on.
    pub const fn layout_mut(&mut self) -> &mut L {
        &mut self.layout
    }
}

impl<F: Picture, L: Layout> View<F, L> {
    fn wired_size(&self) -> (usize, usize) {
        (self.frame.width(), self.frame.height())
    }
}

impl<F: Picture, L: Layout> Picture for View<F, L> {
    type Pixel = F::Pixel;

    fn width(&self) -> usize {
        self.layout.visible_size(self.wired_size()).0
    }

    fn height(&self) -> usize {
        self.layout.visible_size(self.wired_size()).1
    }

    #[inline]
    fn pixel(&self, x: usize, y: usize) -> F::Pixel {
        self.layout
            .to_wired((x, y), self.wired_size())
            .map_or_else(F::Pixel::default, |(x, y)| self.frame.pixel(x, y))
    }
}

impl<F: Canvas, L: Layout> Canvas for View<F, L> {
    #[inline]
    fn set_pixel(&mut self, x: usize, y: usize, pixel: F::Pixel) {
        if let Some((x, y)) = self.layout.to_wired((x, y), self.wired_size()) {
            self.frame.set_pixel(x, y, pixel);
        }
    }
}

/// Lets a view borrow its frame, such as the page being written.
impl<P: Picture> Picture for &mut P {
    type Pixel = P::Pixel;

    fn width(&self) -> usize {
        P::width(self)
    }

    fn height(&self) -> usize {
        P::height(self)
    }

    #[inline]
    fn pixel(&self, x: usize, y: usize) -> P::Pixel {
        P::pixel(self, x, y)
    }
}

impl<C: Canvas> Canvas for &mut C {
    #[inline]
    fn set_pixel(&mut self, x: usize, y: usize, pixel: C::Pixel) {
        C::set_pixel(self, x, y, pixel);
    }
}
