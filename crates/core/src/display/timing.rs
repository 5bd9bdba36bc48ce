/// What is asked of a [`Display`](super::Display).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    clock_hz: u32,
    refresh_hz: u16,
    dead_time_us: u16,
    latency_us: u16,
    pub(super) bits: u8,
}

impl Timing {
    /// For a [`Clock`](super::Clock) of `clock_hz`: 100 Hz, 4 bits, 2 µs of dead time and 10 µs of
    /// latency.
    pub const fn new(clock_hz: u32) -> Self {
        Self {
            clock_hz,
            refresh_hz: 100,
            dead_time_us: 2,
            latency_us: 10,
            bits: 4,
        }
    }

    /// Sets how often in a second every row is shown.
    #[must_use]
    pub const fn with_refresh_hz(mut self, hz: u16) -> Self {
        self.refresh_hz = hz;
        self
    }

    /// Shows the top `bits` of each level, from 1 to 8; other counts are taken as the nearest of
    /// those. A level above zero always stays lit. On/off frames and columns that dim by themselves
    /// ignore this.
    #[must_use]
    pub const fn with_bits(mut self, bits: u8) -> Self {
        self.bits = bits;
        self
    }

    /// Sets the darkness before a change of row, and again after it, in which slow column and row
    /// transistors turn off. Raise it until the ghost is gone.
    #[must_use]
    pub const fn with_dead_time_us(mut self, us: u16) -> Self {
        self.dead_time_us = us;
        self
    }

    /// Sets how late a step may come at no cost to the picture: the interrupt latency, or the
    /// longest pass of a polled loop. Up to twice this is spent watching the clock for each plane,
    /// and in the dark for each row.
    #[must_use]
    pub const fn with_latency_us(mut self, us: u16) -> Self {
        self.latency_us = us;
        self
    }

    /// `None` if a row is too long for a wrapping clock to time with certainty.
    pub(super) fn row_ticks(&self, rows: u8) -> Option<u16> {
        let ticks: u32 = self
            .clock_hz
            .checked_div(u32::from(self.refresh_hz) * u32::from(rows))?;
        (ticks <= MOST_TICKS.into()).then_some(ticks as u16)
    }

    /// One more than asked, because a wait begins somewhere within a tick.
    pub(super) fn dead_ticks(&self) -> u16 {
        self.ticks(self.dead_time_us) + u16::from(self.dead_time_us != 0)
    }

    pub(super) fn latency_ticks(&self) -> u16 {
        self.ticks(self.latency_us)
    }

    fn ticks(&self, us: u16) -> u16 {
        let ticks: u32 = self
            .clock_hz
            .div_ceil(1000)
            .saturating_mul(us.into())
            .div_ceil(1000);
        ticks.min(MOST_TICKS.into()) as u16
    }
}

const MOST_TICKS: u16 = u16::MAX / 2;

/// A [`Timing`] fitted to the hardware. Times are in ticks.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Schedule {
    pub rows: u8,
    pub planes: u8,
    /// The weight of the last plane.
    pub faintest: u8,
    pub row_time: u16,
    pub dead_time: u16,
    pub latency: u16,
    /// The shortest plane at full brightness.
    pub full_unit: u16,
    /// The shortest plane that keeps the levels in order.
    pub least_unit: u16,
    /// How much earlier a plane is ended, because blanking is slower than lighting.
    pub trim: u16,
}

impl Schedule {
    /// One row and one plane, with no wait anywhere.
    pub const IDLE: Self = Self {
        rows: 1,
        planes: 1,
        faintest: 0x80,
        row_time: 0,
        dead_time: 0,
        latency: 0,
        full_unit: 0,
        least_unit: 0,
        trim: 0,
    };
}
