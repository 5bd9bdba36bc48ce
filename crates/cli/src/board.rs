//! What the tool must know of each board.

use std::fmt;

use clap::ValueEnum;
use ledmux_core::gamma;
use ledmux_core::protocol::{budapest, rgb4x4};

use crate::colour;

/// The rate of the USB serial bridges that sit in front of an SPI bus.
const BRIDGE_BAUD: u32 = 115_200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Board {
    Budapest,
    Rgb4x4,
    Mega8515,
    TenlolV1,
    TenlolV2,
}

impl Board {
    /// A module's width and height in pixels.
    pub fn side(self) -> usize {
        if self == Self::Rgb4x4 { 4 } else { 8 }
    }

    pub fn is_on_off(self) -> bool {
        self == Self::Budapest
    }

    /// Whether modules share a bus and have addresses.
    pub fn is_addressed(self) -> bool {
        self.spi_hz().is_some()
    }

    pub fn baud(self) -> u32 {
        match self {
            Self::Budapest => budapest::BAUD,
            Self::Rgb4x4 => rgb4x4::BAUD,
            Self::Mega8515 | Self::TenlolV1 | Self::TenlolV2 => BRIDGE_BAUD,
        }
    }

    pub fn spi_hz(self) -> Option<u32> {
        match self {
            Self::Budapest | Self::Rgb4x4 => None,
            Self::Mega8515 => Some(125_000),
            Self::TenlolV1 | Self::TenlolV2 => Some(2_000_000),
        }
    }

    /// The level of a fully lit LED.
    pub fn max_level(self) -> u8 {
        match self {
            Self::Budapest => 1,
            Self::Rgb4x4 => rgb4x4::MAX_LEVEL,
            Self::Mega8515 | Self::TenlolV1 | Self::TenlolV2 => u8::MAX,
        }
    }

    /// The level to send for each value of a picture's channel.
    pub fn levels(self, gamma: f64) -> [u8; 256] {
        std::array::from_fn(|value| {
            if self.is_on_off() {
                u8::from(value >= 128)
            } else {
                gamma::scale(colour::curve(value as u8, u8::MAX, gamma), self.max_level())
            }
        })
    }
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_rise_and_a_value_above_zero_stays_lit() {
        for board in [Board::Rgb4x4, Board::TenlolV2] {
            for gamma in [0.2, 1.0, 2.2, 5.0] {
                let levels = board.levels(gamma);
                assert_eq!((levels[0], levels[255]), (0, board.max_level()));
                assert!(levels[1] >= 1 && levels.is_sorted(), "{board} at {gamma}");
            }
        }
    }

    #[test]
    fn gamma_one_sends_values_as_they_are() {
        assert!(Board::Mega8515.levels(1.0).into_iter().eq(0..=255));
        assert_eq!(Board::Rgb4x4.levels(1.0)[..6], [0, 1, 1, 1, 2, 2]);
    }
}
