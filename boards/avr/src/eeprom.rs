//! The on-chip EEPROM.

use core::arch::asm;

use crate::Register;
use crate::record::Cells;

const EERE: u8 = 1 << 0;
const EEPE: u8 = 1 << 1;

/// The first 256 cells of the EEPROM whose control register is at data address `EECR`. On every
/// supported chip the data and address registers follow it.
#[derive(Debug)]
pub struct Eeprom<const EECR: usize>(());

impl<const EECR: usize> Eeprom<EECR> {
    const CONTROL: Register = Self::register(0);
    const DATA: Register = Self::register(1);
    const ADDRESS_LOW: Register = Self::register(2);
    const ADDRESS_HIGH: Register = Self::register(3);

    const fn register(offset: usize) -> Register {
        // SAFETY: only used through a value of this type, whose maker vouched for `EECR`.
        unsafe { Register::at(EECR + offset) }
    }

    /// Takes the EEPROM, once any write that outlived a reset is over.
    ///
    /// # Safety
    ///
    /// `EECR` must be right for the chip, and nothing else may use the EEPROM.
    #[inline(always)]
    pub unsafe fn take() -> Self {
        while Self::CONTROL.any(EEPE) {}
        Self::ADDRESS_HIGH.write(0);
        Self(())
    }
}

impl<const EECR: usize> Cells for Eeprom<EECR> {
    #[inline(always)]
    fn is_busy(&self) -> bool {
        Self::CONTROL.any(EEPE)
    }

    #[inline(always)]
    fn read(&mut self, cell: u8) -> u8 {
        Self::ADDRESS_LOW.write(cell);
        Self::CONTROL.write(EERE);
        Self::DATA.read()
    }

    #[inline(always)]
    fn start_write(&mut self, cell: u8, value: u8) {
        Self::ADDRESS_LOW.write(cell);
        Self::DATA.write(value);
        // SAFETY: this touches only the EEPROM's control register, and restores the interrupt flag.
        // The two strobes must be at most four cycles apart, hence assembly and no interrupts.
        unsafe {
            asm!(
                "in {status}, 0x3f",
                "cli",
                "sbi {control}, 2",
                "sbi {control}, 1",
                "out 0x3f, {status}",
                status = out(reg) _,
                control = const Self::CONTROL.io(),
                options(nostack),
            );
        }
    }
}
