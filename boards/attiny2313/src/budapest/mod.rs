//! The Budapest 8 x 8 board, in its [`Direct`] and [`Shift`] revisions.
//!
//! The `budapest-direct` and `budapest-shift` examples are whole firmwares.

mod pins;

use ledmux_avr::cpu;
use ledmux_core::driver::{ActiveHigh, Hc164, RowDecoder};
use ledmux_core::frame::Picture;
use ledmux_core::protocol::budapest::{BAUD, Frame};
use ledmux_core::scan::{ColumnDriver, Scanner};

use crate::clock::Clock;
use crate::registers::{DDRB, DDRD, WDTCSR};
use crate::{Chip, Uart};
use pins::{PortColumns, RowAddress, ShiftPort};

/// A revision of the board: [`Direct`] or [`Shift`].
pub trait Revision: sealed::Wiring {}

mod sealed {
    use core::convert::Infallible;
    use core::fmt::Debug;

    pub trait Wiring {
        type Columns: super::ColumnDriver<Level = bool, Error = Infallible> + Debug;
        const ROW_CYCLES: u16;
        const COLUMN_PINS: u8;
        const COLUMNS: Self::Columns;
        fn start_uart() -> crate::Uart;
    }
}

/// The 1 MHz revision, with its columns on port B.
#[derive(Debug)]
pub struct Direct;

impl Revision for Direct {}

impl sealed::Wiring for Direct {
    type Columns = PortColumns;
    const ROW_CYCLES: u16 = 480;
    const COLUMN_PINS: u8 = 0xff;
    const COLUMNS: PortColumns = PortColumns::DARK;

    #[inline(always)]
    fn start_uart() -> Uart {
        Uart::start::<1_000_000, BAUD>()
    }
}

/// The 8 MHz revision, with its columns on a 74HC164.
#[derive(Debug)]
pub struct Shift;

impl Revision for Shift {}

impl sealed::Wiring for Shift {
    type Columns = Hc164<ShiftPort, ActiveHigh>;
    /// Shifting lights a dark LED for up to 14 cycles a row, so a faster scan means more ghost.
    const ROW_CYCLES: u16 = 6144;
    const COLUMN_PINS: u8 = 0b11;
    const COLUMNS: Self::Columns = Hc164::new(ShiftPort, ActiveHigh);

    #[inline(always)]
    fn start_uart() -> Uart {
        Uart::start::<8_000_000, BAUD>()
    }
}

/// Sets the board up, and listening at 9600 baud. Start to scan at once: the first row is what
/// clears a shift register that woke up with random contents.
#[inline(always)]
pub fn start<R: Revision>(_chip: Chip) -> (Display<R>, Uart) {
    DDRB.write(R::COLUMN_PINS);
    DDRD.write(RowAddress::PINS);
    cpu::start_watchdog(WDTCSR);
    let scanner = Scanner::new((RowDecoder::new(RowAddress), R::COLUMNS));
    (
        Display {
            scanner,
            clock: Clock::start(),
            row: 0,
        },
        R::start_uart(),
    )
}

/// Turns the LEDs off and lets the watchdog restart the chip. For the panic handler.
pub fn halt<R: Revision>() -> ! {
    cpu::disable_interrupts();
    DDRB.write(R::COLUMN_PINS);
    let mut columns: R::Columns = R::COLUMNS;
    let Ok(()) = columns.blank();
    cpu::await_reset()
}

/// The board's LEDs.
#[derive(Debug)]
pub struct Display<R: Revision> {
    scanner: Scanner<(RowDecoder<RowAddress>, R::Columns)>,
    clock: Clock,
    row: u8,
}

impl<R: Revision> Display<R> {
    /// Waits until the current row has had its time, and lights the next row of `frame`.
    ///
    /// A row lasts less than a byte does at 9600 baud, so reading one byte after each call keeps up
    /// with the link. Call again within 0.3 ms, or that row is brighter than the others.
    #[inline(always)]
    pub fn scan_row(&mut self, frame: &Frame) {
        let row: u8 = self.row % 8;
        let Ok(()) = self
            .scanner
            .load(|column: usize| frame.pixel(column, row.into()));
        self.clock.wait();
        let Ok(()) = self.scanner.show(row, || ());
        self.clock.extend(R::ROW_CYCLES);
        self.row = row + 1;
        cpu::feed_watchdog();
    }
}
