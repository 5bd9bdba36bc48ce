//! A whole display from a driver, a clock and a frame.
//!
//! Call [`Display::step`] from a timer interrupt or a polled loop. It does what is due and tells you
//! how long you may stay away.
//!
//! ```
//! use embedded_hal::digital::OutputPin;
//! use ledmux_core::display::{Display, Timing};
//! use ledmux_core::driver::{ActiveHigh, ActiveLow, ColumnPins, RowPins};
//! use ledmux_core::frame::{Canvas, GreyFrame};
//!
//! fn run<P: OutputPin>(rows: [P; 8], columns: [P; 8], counter: impl FnMut() -> u16) -> ! {
//!     let driver = (RowPins::new(rows, ActiveHigh), ColumnPins::new(columns, ActiveLow));
//!     let timing = Timing::new(8_000_000).with_refresh_hz(120).with_bits(5);
//!     let mut display = Display::new(driver, counter, GreyFrame::<8, 8>::new(), timing).unwrap();
//!     display.frame_mut().set_pixel(3, 4, 128);
//!     loop {
//!         display.step().unwrap();
//!     }
//! }
//! ```
//!
//! # How levels stay in order
//!
//! A row is shown as [bit planes](crate::scan::Bcm). The display wakes a little before a plane ends
//! and watches the clock for the rest, so interrupt latency adds nothing to it. A plane that is too
//! short for that begins and ends within one step. Pixels are read between planes, in the dark.
//!
//! What remains is the time that the driver itself takes. [`Display::new`] measures it, and no plane
//! is ever made so short that this time could put two levels out of order.

mod calibrate;
mod clock;
mod error;
mod levels;
mod step;
mod timing;

pub use clock::Clock;
pub use error::SetupError;
pub use levels::{ColumnLevel, Levels};
pub use timing::Timing;

use crate::scan::{ColumnDriver, RowDriver, Scanner};
use step::Progress;
use timing::Schedule;

/// Keeps a frame on a matrix. See the [module](self) for an example.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Display<D, C, F> {
    scanner: Scanner<D>,
    clock: C,
    schedule: Schedule,
    progress: Progress,
    /// The ticks of the shortest plane at the current brightness.
    unit: u16,
    /// ANDed with every level: all ones, or 0 for a dark scan that takes as long as a lit one.
    level_mask: u8,
    frame: F,
}

impl<D, C, F> Display<D, C, F>
where
    D: RowDriver + ColumnDriver<Level: ColumnLevel>,
    C: Clock,
    F: Levels,
{
    /// Times a few dark rows, and fits `timing` to what it finds. Nothing is lit until the first
    /// [`step`](Self::step).
    ///
    /// `driver` is a `(rows, columns)` pair, or one driver that is both. `clock` must be running.
    ///
    /// # Errors
    ///
    /// A [`SetupError`] if the driver fails or `timing` cannot be met.
    pub fn new(
        driver: D,
        clock: C,
        frame: F,
        timing: Timing,
    ) -> Result<Self, SetupError<D::Error>> {
        let mut scanner: Scanner<D> = Scanner::new(driver);
        scanner.blank().map_err(SetupError::Driver)?;
        let mut display: Self = Self {
            scanner,
            clock,
            schedule: Schedule::IDLE,
            progress: Progress::START,
            unit: 0,
            level_mask: 0,
            frame,
        };
        display.schedule = display.calibrate(timing)?;
        display.unit = display.schedule.full_unit;
        display.level_mask = u8::MAX;
        display.progress = Progress::START;
        Ok(display)
    }

    /// The frame on display.
    pub const fn frame(&self) -> &F {
        &self.frame
    }

    /// The frame, to draw on. Changes show from the next plane on.
    pub const fn frame_mut(&mut self) -> &mut F {
        &mut self.frame
    }

    /// The clock, for instance to set its alarm.
    pub const fn clock_mut(&mut self) -> &mut C {
        &mut self.clock
    }

    /// The driver, for settings of its own.
    pub fn driver_mut(&mut self) -> &mut D {
        self.scanner.driver_mut()
    }

    /// How many times all rows have been shown. It wraps.
    ///
    /// The step that raises it ends in the dark between two refreshes. Swap pages then, and the
    /// picture does not tear.
    pub const fn refreshes(&self) -> u16 {
        self.progress.refreshes
    }

    /// The ticks for which a fully lit LED is on in each refresh.
    pub const fn lit_ticks(&self) -> u16 {
        self.unit * ((1 << self.schedule.planes) - 1)
    }

    /// Gives the parts back as they are, so [`stop`](Self::stop) first.
    pub fn release(self) -> (D, C, F) {
        (self.scanner.release(), self.clock, self.frame)
    }
}

/// Dimming, for columns that are on or off. A TLC5940 is dimmed by its dot correction.
impl<D: ColumnDriver<Level = bool>, C, F> Display<D, C, F> {
    /// Shortens every plane in proportion to `brightness`, from the next row on. Pixels keep all
    /// their levels and the refresh rate stays.
    ///
    /// 0 is dark. Anything else below [`dimmest`](Self::dimmest) counts as that.
    pub fn set_brightness(&mut self, brightness: u8) {
        let unit: u32 = (u32::from(self.schedule.full_unit) * (u32::from(brightness) + 1)) >> 8;
        self.unit = (unit as u16).max(self.schedule.least_unit);
        self.level_mask = if brightness == 0 { 0 } else { u8::MAX };
    }

    /// The lowest brightness at which this driver keeps all levels in order. Each bit fewer in the
    /// [`Timing`] about halves it.
    pub fn dimmest(&self) -> u8 {
        let least: u32 = u32::from(self.schedule.least_unit) * 255;
        least.div_ceil(u32::from(self.schedule.full_unit).max(1)) as u8
    }
}
