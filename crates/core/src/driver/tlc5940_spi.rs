use embedded_hal::digital::OutputPin;
use embedded_hal::spi::SpiBus;

use super::{BusError, Tlc5940Bus};

/// A [`Tlc5940Bus`] on SPI (mode 0, top bit first) and three pins.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Tlc5940Spi<Spi, Xlat, Blank, Vprg> {
    spi: Spi,
    xlat: Xlat,
    blank: Blank,
    vprg: Vprg,
}

impl<Spi, Xlat, Blank, Vprg> Tlc5940Spi<Spi, Xlat, Blank, Vprg> {
    /// Takes charge of the lines. Make `xlat` and `vprg` low. Make `blank` high first thing after
    /// reset, because the chip wakes with random levels.
    pub const fn new(spi: Spi, xlat: Xlat, blank: Blank, vprg: Vprg) -> Self {
        Self {
            spi,
            xlat,
            blank,
            vprg,
        }
    }

    /// Gives the lines back.
    pub fn release(self) -> (Spi, Xlat, Blank, Vprg) {
        (self.spi, self.xlat, self.blank, self.vprg)
    }
}

impl<Spi, Xlat, Blank, Vprg> Tlc5940Bus for Tlc5940Spi<Spi, Xlat, Blank, Vprg>
where
    Spi: SpiBus,
    Xlat: OutputPin,
    Blank: OutputPin<Error = Xlat::Error>,
    Vprg: OutputPin<Error = Xlat::Error>,
{
    type Error = BusError<Spi::Error, Xlat::Error>;

    fn write(&mut self, byte: u8) -> Result<(), Self::Error> {
        self.spi.write(&[byte]).map_err(BusError::Spi)
    }

    fn flush(&mut self) -> Result<(), Self::Error> {
        self.spi.flush().map_err(BusError::Spi)
    }

    fn set_blank(&mut self, high: bool) -> Result<(), Self::Error> {
        self.blank.set_state(high.into()).map_err(BusError::Pin)
    }

    fn set_vprg(&mut self, high: bool) -> Result<(), Self::Error> {
        self.vprg.set_state(high.into()).map_err(BusError::Pin)
    }

    fn pulse_xlat(&mut self) -> Result<(), Self::Error> {
        self.xlat
            .set_high()
            .and_then(|()| self.xlat.set_low())
            .map_err(BusError::Pin)
    }

    /// SPI has no single pulse. The other seven are harmless: the next load replaces their bits.
    fn extra_clock(&mut self) -> Result<(), Self::Error> {
        self.write(0)?;
        self.flush()
    }
}
