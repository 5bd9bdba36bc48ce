//! Pins, an SPI bus and a clock that all cost time, and a time-stamped log of the lines.

use std::cell::RefCell;
use std::rc::Rc;

use embedded_hal::{digital, spi};
use ledmux_core::display::{Clock, ColumnLevel, Display, Levels};
use ledmux_core::driver::{Drive, TriStatePin};
use ledmux_core::scan::{ColumnDriver, RowDriver};

pub const LINES: usize = 48;
pub const SPI_DATA: usize = 46;
pub const SPI_CLOCK: usize = 47;
pub const CLOCK_HZ: u32 = 10_000_000;
pub const TICK_NS: u64 = 100;

/// `(time in ns, line, new state)`.
pub type Write = (u64, usize, Drive);

#[derive(Default)]
struct State {
    now: u64,
    write_ns: u64,
    log: Vec<Write>,
    broken: Option<usize>,
    /// Like real ones, the SPI bus returns from a write with its last byte still to go.
    spi_backlog: Option<u8>,
}

#[derive(Clone)]
pub struct Bench(Rc<RefCell<State>>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Broken(pub usize);

impl Bench {
    pub fn new(write_ns: u64) -> Self {
        Self(Rc::new(RefCell::new(State {
            write_ns,
            ..State::default()
        })))
    }

    pub fn pin(&self, line: usize) -> Pin {
        Pin(self.clone(), line)
    }

    pub fn pins<const N: usize>(&self, first: usize) -> [Pin; N] {
        std::array::from_fn(|n| self.pin(first + n))
    }

    pub fn now_ns(&self) -> u64 {
        self.0.borrow().now
    }

    pub fn pass(&self, ns: u64) {
        self.0.borrow_mut().now += ns;
    }

    pub fn log(&self) -> Vec<Write> {
        self.0.borrow().log.clone()
    }

    pub fn break_line(&self, line: Option<usize>) {
        self.0.borrow_mut().broken = line;
    }

    /// Steps as a timer interrupt would, up to 9 µs late, until `count` more refreshes have ended.
    pub fn refresh<D, F>(&self, display: &mut Display<D, Bench, F>, count: u16)
    where
        D: RowDriver<Error: std::fmt::Debug> + ColumnDriver<Level: ColumnLevel>,
        F: Levels,
    {
        let end = display.refreshes() + count;
        for step in 0.. {
            let wait = display.step().unwrap();
            if display.refreshes() == end {
                break;
            }
            self.pass(u64::from(wait) * TICK_NS + step * 3_700 % 9_000);
        }
    }

    fn write(&self, line: usize, drive: Drive, ns: u64) -> Result<(), Broken> {
        let mut state = self.0.borrow_mut();
        state.now += ns;
        if state.broken == Some(line) {
            return Err(Broken(line));
        }
        let now = state.now;
        state.log.push((now, line, drive));
        Ok(())
    }

    fn queue_spi(&self, next: Option<u8>) -> Result<(), Broken> {
        let backlog = std::mem::replace(&mut self.0.borrow_mut().spi_backlog, next);
        let Some(byte) = backlog else { return Ok(()) };
        for bit in (0..8).rev() {
            self.write(
                SPI_DATA,
                if byte >> bit & 1 == 1 {
                    Drive::High
                } else {
                    Drive::Low
                },
                0,
            )?;
            self.write(SPI_CLOCK, Drive::High, 60)?;
            self.write(SPI_CLOCK, Drive::Low, 60)?;
        }
        Ok(())
    }
}

impl Clock for Bench {
    fn now(&mut self) -> u16 {
        self.pass(130);
        (self.now_ns() / TICK_NS) as u16
    }
}

impl spi::ErrorType for Bench {
    type Error = Broken;
}

impl spi::SpiBus for Bench {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Broken> {
        bytes
            .iter()
            .try_for_each(|&byte| self.queue_spi(Some(byte)))
    }

    fn flush(&mut self) -> Result<(), Broken> {
        self.queue_spi(None)
    }

    fn read(&mut self, _: &mut [u8]) -> Result<(), Broken> {
        panic!("nothing is wired to MISO")
    }

    fn transfer(&mut self, words: &mut [u8], _: &[u8]) -> Result<(), Broken> {
        self.read(words)
    }

    fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Broken> {
        self.read(words)
    }
}

pub struct Pin(Bench, usize);

impl TriStatePin for Pin {
    type Error = Broken;

    fn set(&mut self, drive: Drive) -> Result<(), Broken> {
        let ns = self.0.0.borrow().write_ns;
        self.0.write(self.1, drive, ns)
    }
}

impl digital::ErrorType for Pin {
    type Error = Broken;
}

impl digital::OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Broken> {
        self.set(Drive::Low)
    }

    fn set_high(&mut self) -> Result<(), Broken> {
        self.set(Drive::High)
    }
}

impl digital::Error for Broken {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl spi::Error for Broken {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}
