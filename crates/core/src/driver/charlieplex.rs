use core::marker::PhantomData;

use super::Polarity;
use crate::scan::{ColumnDriver, ErrorType, RowDriver};

/// The state of a [`TriStatePin`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Drive {
    /// An input, with no pull-up or pull-down.
    Floating,
    /// An output, low.
    Low,
    /// An output, high.
    High,
}

/// A pin that can also float, for which embedded-hal has no trait.
pub trait TriStatePin {
    /// What a change can fail with.
    type Error;

    /// Changes the pin without driving the opposite level on the way: set the level first and then
    /// the direction. One side of every change is [`Drive::Floating`].
    fn set(&mut self, drive: Drive) -> Result<(), Self::Error>;
}

/// A charlieplexed matrix on `N` pins: `N` rows of `N - 1` columns. It is both drivers in one.
///
/// Row `y` is pin `y`. Its columns are the other pins in order: column `x` is pin `x` if `x < y`,
/// else pin `x + 1`. For LEDs that are laid out in another way, draw through a
/// [`PinMap`](crate::layout::PinMap).
///
/// With [`ActiveHigh`](super::ActiveHigh) the row's pin is the anode, and with
/// [`ActiveLow`](super::ActiveLow) the cathode. It carries the current of the whole row.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Charlieplex<P, const N: usize, L> {
    pins: [P; N],
    /// The last entry is spare: stable Rust cannot write `N - 1` here.
    pattern: [bool; N],
    row: u8,
    polarity: PhantomData<L>,
}

impl<P: TriStatePin, const N: usize, L: Polarity> Charlieplex<P, N, L> {
    const ROW: Drive = if L::ON_IS_HIGH {
        Drive::High
    } else {
        Drive::Low
    };
    const COLUMN: Drive = if L::ON_IS_HIGH {
        Drive::Low
    } else {
        Drive::High
    };

    /// Takes charge of the pins.
    pub const fn new(pins: [P; N], _polarity: L) -> Self {
        const { assert!(1 < N && N < 256, "there must be 2 to 255 pins") };
        Self {
            pins,
            pattern: [false; N],
            row: u8::MAX,
            polarity: PhantomData,
        }
    }

    /// Gives the pins back.
    pub fn release(self) -> [P; N] {
        self.pins
    }

    fn set_row_pin(&mut self, drive: Drive) -> Result<(), P::Error> {
        self.pins
            .get_mut(usize::from(self.row))
            .map_or(Ok(()), |pin: &mut P| pin.set(drive))
    }

    /// Lighting and blanking run the same code, so each pin is as late to go off as it was to come
    /// on. A pin that fails does not keep the others lit.
    #[inline(never)]
    fn write_columns(&mut self, drive_when_on: Drive) -> Result<(), P::Error> {
        let mut pattern = self.pattern.iter();
        let mut result: Result<(), P::Error> = Ok(());
        for (number, pin) in self.pins.iter_mut().enumerate() {
            if number as u8 != self.row {
                let on: bool = pattern.next() == Some(&true);
                result = result.and(pin.set(if on { drive_when_on } else { Drive::Floating }));
            }
        }
        result
    }
}

impl<P: TriStatePin, const N: usize, L> ErrorType for Charlieplex<P, N, L> {
    type Error = P::Error;
}

impl<P: TriStatePin, const N: usize, L: Polarity> RowDriver for Charlieplex<P, N, L> {
    fn select(&mut self, row: u8) -> Result<(), P::Error> {
        self.set_row_pin(Drive::Floating)?;
        self.row = row;
        self.set_row_pin(Self::ROW)
    }
}

impl<P: TriStatePin, const N: usize, L: Polarity> ColumnDriver for Charlieplex<P, N, L> {
    type Level = bool;

    #[inline]
    fn load(&mut self, level: impl Fn(usize) -> bool) -> Result<(), P::Error> {
        for (column, on) in self.pattern[..N - 1].iter_mut().enumerate() {
            *on = level(column);
        }
        Ok(())
    }

    #[inline]
    fn light(&mut self) -> Result<(), P::Error> {
        self.write_columns(Self::COLUMN)
    }

    #[inline]
    fn blank(&mut self) -> Result<(), P::Error> {
        self.write_columns(Drive::Floating)
    }
}
