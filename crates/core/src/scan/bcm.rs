/// Binary-code modulation: each row is shown once for every bit of a level, for a time in
/// proportion to that bit's weight.
///
/// That takes `bits` patterns a row where pulse-width modulation takes one for each level, and the
/// schedule is the same for every picture. Iterating gives one row's planes, longest first.
///
/// ```
/// use ledmux_core::scan::Bcm;
///
/// let lit_units: u8 = Bcm::new(7).filter(|plane| plane.lights(93)).map(|plane| plane.weight()).sum();
/// assert_eq!(lit_units, 93);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Bcm {
    next_weight: u8,
}

impl Bcm {
    /// The planes for levels of `bits` bits. More than 8 count as 8.
    #[inline(always)]
    pub const fn new(bits: u8) -> Self {
        let next_weight: u8 = match bits {
            0 => 0,
            1..8 => 1 << (bits - 1),
            _ => 0x80,
        };
        Self { next_weight }
    }

    /// The weight of the planes still to come. Before the first, this is the brightest level.
    #[inline(always)]
    pub const fn remaining_weight(&self) -> u8 {
        self.next_weight | self.next_weight.saturating_sub(1)
    }
}

impl Iterator for Bcm {
    type Item = Plane;

    #[inline(always)]
    fn next(&mut self) -> Option<Plane> {
        let weight: u8 = self.next_weight;
        self.next_weight >>= 1;
        (weight != 0).then_some(Plane { weight })
    }
}

/// One bit of every level in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Plane {
    weight: u8,
}

impl Plane {
    /// How long the plane is shown, in units of the shortest plane's time.
    #[inline(always)]
    pub const fn weight(self) -> u8 {
        self.weight
    }

    /// Whether an LED at `level` is on in this plane.
    #[inline(always)]
    pub const fn lights(self, level: u8) -> bool {
        level & self.weight != 0
    }
}
