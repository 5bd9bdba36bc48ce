/// Which level of an output turns its row or column on: [`ActiveHigh`] or [`ActiveLow`].
pub trait Polarity: sealed::Level + Copy {}

pub(super) mod sealed {
    pub trait Level {
        const ON_IS_HIGH: bool;
    }
}

/// A high output is on: it feeds anodes, or an NPN or N-channel transistor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ActiveHigh;

/// A low output is on: it sinks cathodes, or feeds a PNP or P-channel transistor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ActiveLow;

impl Polarity for ActiveHigh {}
impl Polarity for ActiveLow {}

impl sealed::Level for ActiveHigh {
    const ON_IS_HIGH: bool = true;
}

impl sealed::Level for ActiveLow {
    const ON_IS_HIGH: bool = false;
}
