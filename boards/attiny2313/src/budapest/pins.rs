//! The Budapest board's pins.

use core::arch::asm;
use core::convert::Infallible;

use ledmux_core::driver::{AddressBus, ShiftBus};
use ledmux_core::scan::{ColumnDriver, ErrorType};

use crate::registers::{PINB, PORTB, PORTD, RXD_PULL_UP};

/// The 74HC138's inputs, PD2 to PD4.
#[derive(Debug)]
pub(super) struct RowAddress;

impl RowAddress {
    pub(super) const PINS: u8 = 0b0001_1100;
}

impl AddressBus for RowAddress {
    type Error = Infallible;

    #[inline(always)]
    fn write_address(&mut self, address: u8) -> Result<(), Infallible> {
        PORTD.write(address << 2 & Self::PINS | RXD_PULL_UP);
        Ok(())
    }
}

/// Columns on port B, column 0 on PB7.
#[derive(Debug)]
pub struct PortColumns {
    pattern: u8,
}

impl PortColumns {
    pub(super) const DARK: Self = Self { pattern: 0 };
}

impl ErrorType for PortColumns {
    type Error = Infallible;
}

impl ColumnDriver for PortColumns {
    type Level = bool;

    #[inline(always)]
    fn load(&mut self, level: impl Fn(usize) -> bool) -> Result<(), Infallible> {
        let pin = |column: usize| -> u8 { u8::from(level(column)) << (7 - column) };
        self.pattern = pin(0) | pin(1) | pin(2) | pin(3) | pin(4) | pin(5) | pin(6) | pin(7);
        Ok(())
    }

    #[inline(always)]
    fn light(&mut self) -> Result<(), Infallible> {
        PORTB.write(self.pattern);
        Ok(())
    }

    #[inline(always)]
    fn blank(&mut self) -> Result<(), Infallible> {
        PORTB.write(0);
        Ok(())
    }
}

/// The 74HC164's inputs: data on PB0, clock on PB1.
#[derive(Debug)]
pub struct ShiftPort;

impl ShiftBus for ShiftPort {
    type Error = Infallible;

    /// Two cycles a bit, the least that gives the data a set-up time: one write sets the data and
    /// lowers the clock, and the next toggles the clock.
    #[inline(always)]
    fn shift(&mut self, byte: u8) -> Result<(), Infallible> {
        const CLOCK: u8 = 1 << 1;
        // SAFETY: this only writes this board's port.
        unsafe {
            asm!(
                "out {port}, {0}", "out {toggle}, {clock}",
                "out {port}, {1}", "out {toggle}, {clock}",
                "out {port}, {2}", "out {toggle}, {clock}",
                "out {port}, {3}", "out {toggle}, {clock}",
                "out {port}, {4}", "out {toggle}, {clock}",
                "out {port}, {5}", "out {toggle}, {clock}",
                "out {port}, {6}", "out {toggle}, {clock}",
                "out {port}, {7}", "out {toggle}, {clock}",
                in(reg) byte >> 7,
                in(reg) byte >> 6 & 1,
                in(reg) byte >> 5 & 1,
                in(reg) byte >> 4 & 1,
                in(reg) byte >> 3 & 1,
                in(reg) byte >> 2 & 1,
                in(reg) byte >> 1 & 1,
                in(reg) byte & 1,
                clock = in(reg) CLOCK,
                port = const PORTB.io(),
                toggle = const PINB.io(),
                options(nostack, preserves_flags),
            );
        }
        Ok(())
    }
}
