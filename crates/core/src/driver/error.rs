use core::fmt;

/// The error of a chip that is driven by an SPI bus and some pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum BusError<S, P> {
    /// The SPI bus failed.
    Spi(S),
    /// A control pin failed.
    Pin(P),
}

impl<S: fmt::Debug, P: fmt::Debug> fmt::Display for BusError<S, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Spi(cause) => write!(f, "the SPI bus failed: {cause:?}"),
            Self::Pin(cause) => write!(f, "a control pin failed: {cause:?}"),
        }
    }
}

impl<S: fmt::Debug, P: fmt::Debug> core::error::Error for BusError<S, P> {}
