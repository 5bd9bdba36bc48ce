//! Replays a bench's log through a model of the wiring, and adds up each LED's time on.

use std::ops::Range;

use ledmux_core::driver::Drive;

use crate::bench::{Bench, LINES, SPI_CLOCK, SPI_DATA};

/// Rows use the lines from 0, and columns those from here.
pub const COLUMNS: usize = 16;
pub const LATCH: usize = 44;
pub const ENABLE: usize = 45;

/// A set of row or column switches. `Drive` is the level that turns one on.
#[derive(Clone, Copy)]
pub enum Switches {
    Pins {
        first: usize,
        count: usize,
        on: Drive,
    },
    /// Three address lines from line 0.
    Decoder,
    /// On the SPI lines, with no latch.
    Hc164 {
        count: usize,
        on: Drive,
    },
    Hc595 {
        count: usize,
        on: Drive,
    },
}

pub struct Circuit {
    pub rows: Switches,
    pub columns: Switches,
    /// How long a row's and a column's transistor go on conducting after they are turned off.
    pub lag_ns: (u64, u64),
}

/// `ns[row][column]`.
pub type Light = [[u64; 32]; 16];

impl Switches {
    pub const fn rows(count: usize, on: Drive) -> Self {
        Self::Pins {
            first: 0,
            count,
            on,
        }
    }

    pub const fn columns(count: usize, on: Drive) -> Self {
        Self::Pins {
            first: COLUMNS,
            count,
            on,
        }
    }

    /// For each switch, the times during which it conducts.
    fn conducting(self, bench: &Bench, lag_ns: u64) -> Vec<Vec<Range<u64>>> {
        let mut lines = [Drive::Floating; LINES];
        let (mut shifted, mut latched) = (0u32, 0u32);
        let mut spans: Vec<Vec<Range<u64>>> = vec![Vec::new(); 32];
        for (time, line, drive) in bench.log() {
            let rises = std::mem::replace(&mut lines[line], drive) != drive && drive == Drive::High;
            let high = |line: usize| lines[line] == Drive::High;
            match line {
                SPI_CLOCK if rises => shifted = shifted << 1 | u32::from(high(SPI_DATA)),
                LATCH if rises => latched = shifted,
                _ => {}
            }
            let output = |bits: u32, count: usize, n: usize, on: Drive| {
                n < count && (bits >> (count - 1 - n) & 1 == 1) == (on == Drive::High)
            };
            for (n, spans) in spans.iter_mut().enumerate() {
                let is_on = match self {
                    Self::Pins { first, count, on } => n < count && lines[first + n] == on,
                    Self::Decoder => n == (0..3).map(|bit| usize::from(high(bit)) << bit).sum(),
                    Self::Hc164 { count, on } => output(shifted, count, n, on),
                    Self::Hc595 { count, on } => !high(ENABLE) && output(latched, count, n, on),
                };
                match spans.last_mut() {
                    Some(span) if span.end == u64::MAX && !is_on => span.end = time + lag_ns,
                    Some(span) if span.end > time && is_on => span.end = u64::MAX,
                    _ if is_on => spans.push(time..u64::MAX),
                    _ => {}
                }
            }
        }
        spans
    }
}

impl Circuit {
    pub const fn new(rows: Switches, columns: Switches) -> Self {
        Self {
            rows,
            columns,
            lag_ns: (0, 0),
        }
    }

    /// The light from `start_ns` until now.
    pub fn light(&self, bench: &Bench, start_ns: u64) -> Light {
        let rows = self.rows.conducting(bench, self.lag_ns.0);
        let columns = self.columns.conducting(bench, self.lag_ns.1);
        let now = bench.now_ns();
        let overlap = |a: &Range<u64>, b: &Range<u64>| {
            a.end
                .min(b.end)
                .min(now)
                .saturating_sub(a.start.max(b.start).max(start_ns))
        };
        std::array::from_fn(|y| {
            std::array::from_fn(|x| {
                rows[y]
                    .iter()
                    .flat_map(|row| columns[x].iter().map(|column| overlap(row, column)))
                    .sum()
            })
        })
    }
}

/// The LEDs, as `(column, row)`, that got more than `share` of the brightest one's light.
pub fn lit(light: &Light, share: f64) -> Vec<(usize, usize)> {
    let most = *light.as_flattened().iter().max().unwrap();
    let places = (0..16).flat_map(|y| (0..32).map(move |x| (x, y)));
    places
        .filter(|&(x, y)| light[y][x] as f64 > share * most as f64)
        .collect()
}
