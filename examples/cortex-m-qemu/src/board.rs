//! The nRF51's pins, timer and UART. Rows are P0.0 to P0.3, and columns P0.4 to P0.15.

use core::array::from_fn;
use core::convert::Infallible;

use embedded_hal::digital::{ErrorType, OutputPin};
use nrf51_pac::{GPIO, Peripherals, TIMER0, UART0, gpio};

pub const CLOCK_HZ: u32 = 8_000_000;
pub const ROWS: usize = 4;
pub const COLUMNS: usize = 12;

const ROW_MASK: u32 = 0x000f;
const COLUMN_MASK: u32 = 0xfff0;
const RXD: u32 = 25;

pub fn start() -> ([Pin; ROWS], [Pin; COLUMNS], Uart) {
    let chip = defmt::unwrap!(Peripherals::take());
    chip.TIMER0.bitmode.write(|w| w.bitmode()._32bit());
    chip.UART0.baudrate.write(|w| w.baudrate().baud19200());
    // SAFETY: these are pin masks, a prescaler, a pin number and task triggers, all in range.
    unsafe {
        chip.GPIO.outset.write(|w| w.bits(COLUMN_MASK));
        chip.GPIO.dirset.write(|w| w.bits(ROW_MASK | COLUMN_MASK));
        chip.TIMER0.prescaler.write(|w| w.prescaler().bits(1));
        chip.TIMER0.tasks_start.write(|w| w.bits(1));
        chip.UART0.pselrxd.write(|w| w.bits(RXD));
        chip.UART0.enable.write(|w| w.enable().enabled());
        chip.UART0.tasks_startrx.write(|w| w.bits(1));
    }
    (
        from_fn(|row| Pin(1 << row)),
        from_fn(|column| Pin(1 << (ROWS + column))),
        Uart(chip.UART0),
    )
}

pub fn now() -> u16 {
    // SAFETY: the firmware has no interrupts, and nothing else uses this capture register.
    unsafe {
        let timer = &*TIMER0::ptr();
        timer.tasks_capture[0].write(|w| w.bits(1));
        timer.cc[0].read().bits() as u16
    }
}

/// A bit for each row that is on.
pub fn powered_rows() -> u32 {
    gpio().out.read().bits() & ROW_MASK
}

pub fn rows_off() {
    let Ok(()) = Pin(ROW_MASK).set_low();
}

fn gpio() -> &'static gpio::RegisterBlock {
    // SAFETY: it is only read, or written through its set and clear registers, which cannot race.
    unsafe { &*GPIO::ptr() }
}

/// An output, by its mask.
pub struct Pin(u32);

impl Pin {
    pub fn number(&self) -> usize {
        self.0.trailing_zeros() as usize
    }
}

impl ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        // SAFETY: any mask is valid.
        gpio().outclr.write(|w| unsafe { w.bits(self.0) });
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        // SAFETY: any mask is valid.
        gpio().outset.write(|w| unsafe { w.bits(self.0) });
        Ok(())
    }
}

pub struct Uart(UART0);

impl Uart {
    pub fn read(&mut self) -> Option<u8> {
        if self.0.events_rxdrdy.read().bits() == 0 {
            return None;
        }
        self.0.events_rxdrdy.reset();
        Some(self.0.rxd.read().rxd().bits())
    }
}
