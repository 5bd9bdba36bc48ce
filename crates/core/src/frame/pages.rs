/// `N` frames, of which one is shown and one is written. They may be the same one.
///
/// ```
/// use ledmux_core::frame::{Canvas, GreyFrame, Pages, Picture};
///
/// let mut pages = Pages::new([const { GreyFrame::<4, 4>::new() }; 2]);
/// pages.flip(0, 1);
/// pages.written_mut().set_pixel(0, 0, 200);
/// assert_eq!(pages.shown().pixel(0, 0), 0);
/// pages.swap();
/// assert_eq!(pages.shown().pixel(0, 0), 200);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Pages<F, const N: usize> {
    frames: [F; N],
    shown: u8,
    written: u8,
}

// Two pages are told apart by a branch: indexing multiplies, which the smallest chips cannot.
impl<F, const N: usize> Pages<F, N> {
    /// Pages that show and write page 0.
    pub const fn new(frames: [F; N]) -> Self {
        const { assert!(0 < N && N < 256, "there must be 1 to 255 pages") };
        Self {
            frames,
            shown: 0,
            written: 0,
        }
    }

    /// The frame on display.
    #[inline(always)]
    pub fn shown(&self) -> &F {
        match self.frames.as_slice() {
            [first, second] => {
                if self.shown == 0 {
                    first
                } else {
                    second
                }
            }
            frames => &frames[Self::in_range(self.shown)],
        }
    }

    /// The frame being written.
    #[inline(always)]
    pub fn written_mut(&mut self) -> &mut F {
        match self.frames.as_mut_slice() {
            [first, second] => {
                if self.written == 0 {
                    first
                } else {
                    second
                }
            }
            frames => &mut frames[Self::in_range(self.written)],
        }
    }

    /// The number of the page on display.
    pub const fn shown_page(&self) -> u8 {
        self.shown
    }

    /// The number of the page being written.
    pub const fn written_page(&self) -> u8 {
        self.written
    }

    /// Shows page `show` and writes page `write`. Page numbers wrap at `N`.
    #[inline(always)]
    pub fn flip(&mut self, show: u8, write: u8) {
        self.shown = show % N as u8;
        self.written = write % N as u8;
    }

    /// Shows the page that was written, and writes the page that was shown.
    #[inline(always)]
    pub fn swap(&mut self) {
        core::mem::swap(&mut self.shown, &mut self.written);
    }

    /// Stored page numbers are always in range. This proves it to the compiler, which then links
    /// no panic.
    #[inline(always)]
    fn in_range(page: u8) -> usize {
        usize::from(page.min(N as u8 - 1))
    }
}

impl<F: Default, const N: usize> Default for Pages<F, N> {
    #[inline(always)]
    fn default() -> Self {
        Self::new(core::array::from_fn(|_| F::default()))
    }
}
