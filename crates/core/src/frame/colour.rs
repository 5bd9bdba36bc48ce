/// A colour. Light is linear in each channel: no gamma is implied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Rgb {
    /// Red.
    pub r: u8,
    /// Green.
    pub g: u8,
    /// Blue.
    pub b: u8,
}

impl Rgb {
    /// Every LED off.
    pub const BLACK: Self = Self::new(0, 0, 0);
    /// Full red.
    pub const RED: Self = Self::new(255, 0, 0);
    /// Red with a quarter of green.
    pub const ORANGE: Self = Self::new(255, 64, 0);
    /// Full red and green.
    pub const YELLOW: Self = Self::new(255, 255, 0);
    /// Full green.
    pub const GREEN: Self = Self::new(0, 255, 0);
    /// Full blue.
    pub const BLUE: Self = Self::new(0, 0, 255);
    /// Blue with a third of red.
    pub const PURPLE: Self = Self::new(85, 0, 255);
    /// Every LED fully on.
    pub const WHITE: Self = Self::new(255, 255, 255);

    /// A colour from its channels.
    pub const fn new(r: u8, g: u8, b: u8) -> Self {
        Self { r, g, b }
    }
}

impl From<[u8; 3]> for Rgb {
    #[inline]
    fn from([r, g, b]: [u8; 3]) -> Self {
        Self { r, g, b }
    }
}

impl From<Rgb> for [u8; 3] {
    #[inline]
    fn from(Rgb { r, g, b }: Rgb) -> Self {
        [r, g, b]
    }
}
