use core::fmt;

/// Why a [`Display`](super::Display) cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SetupError<E> {
    /// The driver failed.
    Driver(E),
    /// The frame has no rows, or more than 255.
    RowCount,
    /// The clock does not count.
    ClockStopped,
    /// A row would last 32768 ticks or more. Slow the clock or raise the refresh rate.
    RowTooLong,
    /// The driver or the clock is too slow for this many levels at this refresh rate and dead time.
    TooSlow {
        /// The most bits that would work; 0 if even on and off would not.
        bits_that_fit: u8,
    },
}

impl<E: fmt::Debug> fmt::Display for SetupError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Driver(cause) => write!(f, "the driver failed: {cause:?}"),
            Self::RowCount => f.write_str("the frame must have 1 to 255 rows"),
            Self::ClockStopped => f.write_str("the clock does not count"),
            Self::RowTooLong => {
                f.write_str("a row outlasts 32767 ticks: slow the clock or refresh faster")
            }
            Self::TooSlow { bits_that_fit } => write!(
                f,
                "only {bits_that_fit} bits of grey fit at this refresh rate and dead time"
            ),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for SetupError<E> {}
