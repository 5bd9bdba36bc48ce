use core::marker::PhantomData;

use embedded_hal::digital::OutputPin;
use embedded_hal::spi::SpiBus;

use super::pack::{dark, pack};
use super::{BusError, Polarity};
use crate::scan::{ColumnDriver, ErrorType};

/// Columns on a 74HC595, or a chain of them, over SPI in mode 0, top bit first. Column 0 is shifted
/// first, so it is QH of the last chip.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Hc595<Spi, Latch, Enable, L, const CHIPS: usize = 1> {
    spi: Spi,
    latch: Latch,
    enable: Option<Enable>,
    pattern: [u8; CHIPS],
    polarity: PhantomData<L>,
}

impl<Spi: SpiBus, Latch: OutputPin, Enable: OutputPin<Error = Latch::Error>, L: Polarity>
    Hc595<Spi, Latch, Enable, L>
{
    /// One chip, with `latch` on RCLK and `enable` on /OE. Blanking lets the outputs float, so
    /// transistors behind them need resistors that hold them off.
    pub const fn new(spi: Spi, latch: Latch, enable: Enable, _polarity: L) -> Self {
        Self {
            spi,
            latch,
            enable: Some(enable),
            pattern: [dark::<L>()],
            polarity: PhantomData,
        }
    }

    /// Makes it a chain of `CHIPS` chips.
    pub fn chained<const CHIPS: usize>(self) -> Hc595<Spi, Latch, Enable, L, CHIPS> {
        let Self {
            spi,
            latch,
            enable,
            polarity,
            ..
        } = self;
        Hc595 {
            spi,
            latch,
            enable,
            pattern: [dark::<L>(); CHIPS],
            polarity,
        }
    }
}

impl<Spi: SpiBus, Latch: OutputPin, L: Polarity> Hc595<Spi, Latch, Latch, L> {
    /// One chip with /OE tied low. Blanking then takes a transfer, which leaves room for fewer levels.
    pub const fn always_enabled(spi: Spi, latch: Latch, _polarity: L) -> Self {
        Self {
            spi,
            latch,
            enable: None,
            pattern: [dark::<L>()],
            polarity: PhantomData,
        }
    }
}

impl<Spi: SpiBus, Latch: OutputPin, Enable, L, const CHIPS: usize>
    Hc595<Spi, Latch, Enable, L, CHIPS>
{
    /// Gives back the bus, the latch pin, and the enable pin if there is one.
    pub fn release(self) -> (Spi, Latch, Option<Enable>) {
        (self.spi, self.latch, self.enable)
    }

    fn shift(&mut self, bytes: [u8; CHIPS]) -> Result<(), <Self as ErrorType>::Error> {
        self.spi
            .write(&bytes)
            .and_then(|()| self.spi.flush())
            .map_err(BusError::Spi)
    }

    fn latch(&mut self) -> Result<(), <Self as ErrorType>::Error> {
        self.latch
            .set_low()
            .and_then(|()| self.latch.set_high())
            .map_err(BusError::Pin)
    }
}

impl<Spi: SpiBus, Latch: OutputPin, Enable, L, const CHIPS: usize> ErrorType
    for Hc595<Spi, Latch, Enable, L, CHIPS>
{
    type Error = BusError<Spi::Error, Latch::Error>;
}

impl<Spi, Latch, Enable, L, const CHIPS: usize> ColumnDriver for Hc595<Spi, Latch, Enable, L, CHIPS>
where
    Spi: SpiBus,
    Latch: OutputPin,
    Enable: OutputPin<Error = Latch::Error>,
    L: Polarity,
{
    type Level = bool;

    fn load(&mut self, level: impl Fn(usize) -> bool) -> Result<(), Self::Error> {
        pack::<L>(&mut self.pattern, level);
        // With no enable pin, blanking would shift the pattern out again.
        if self.enable.is_some() {
            self.shift(self.pattern)
        } else {
            Ok(())
        }
    }

    fn light(&mut self) -> Result<(), Self::Error> {
        if self.enable.is_none() {
            self.shift(self.pattern)?;
        }
        self.latch()?;
        self.enable
            .as_mut()
            .map_or(Ok(()), Enable::set_low)
            .map_err(BusError::Pin)
    }

    fn blank(&mut self) -> Result<(), Self::Error> {
        if let Some(enable) = &mut self.enable {
            return enable.set_high().map_err(BusError::Pin);
        }
        self.shift([dark::<L>(); CHIPS])?;
        self.latch()
    }
}
