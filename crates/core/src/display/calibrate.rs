//! Fits a [`Timing`] to the speed of the driver, by timing dark rows.

use super::levels::sealed::FromLevel;
use super::step::Phase;
use super::timing::Schedule;
use super::{Clock, ColumnLevel, Display, Levels, SetupError, Timing};
use crate::scan::{ColumnDriver, RowDriver};

/// The best of a few trials is taken, because an interrupt or a cold cache may stretch one.
const TRIALS: u8 = 3;

/// What the scan itself takes, in ticks.
struct Costs {
    /// From the start of a plane to the earliest moment at which it can be ended.
    shortest_plane: u16,
    /// How much longer blanking takes than lighting.
    slower_blank: u16,
    /// Watching the clock overshoots each plane a little; this is the most for a whole row.
    overshoot: u16,
    /// All that a row spends outside its planes and dead times.
    dark: u16,
}

impl<D, C, F> Display<D, C, F>
where
    D: RowDriver + ColumnDriver<Level: ColumnLevel>,
    C: Clock,
    F: Levels,
{
    pub(super) fn calibrate(&mut self, timing: Timing) -> Result<Schedule, SetupError<D::Error>> {
        let Ok(rows @ 1..) = u8::try_from(self.frame.row_count()) else {
            return Err(SetupError::RowCount);
        };
        let row_time: u16 = timing.row_ticks(rows).ok_or(SetupError::RowTooLong)?;
        let start: u16 = self.clock.now();
        if (0..u16::MAX).all(|_| self.clock.now() == start) {
            return Err(SetupError::ClockStopped);
        }

        let asked: u8 = timing.bits.min(F::BITS).clamp(1, D::Level::MOST_PLANES);
        let dead_time: u16 = timing.dead_ticks();
        let latency: u16 = timing.latency_ticks();
        // The rest after a row holds the shortest wait that a step gives, and a late return from it.
        let waits: u16 = dead_time.saturating_add(dead_time.max(2 * latency));
        let mut planes: u8 = asked;
        while planes > 0 {
            self.schedule.planes = planes;
            self.schedule.faintest = 0x80 >> (planes - 1);
            let costs: Costs = self.measure().map_err(SetupError::Driver)?;

            // Lit rows may load a little slower than dark ones.
            let dark: u16 = costs.dark.saturating_add(costs.dark / 8);
            let lit: u16 = row_time.saturating_sub(dark).saturating_sub(waits);
            let full_unit: u16 = lit / ((1 << planes) - 1).max(1);
            // A plane outshines all shorter ones together by one unit, less their errors. Each is off
            // by its overshoot, and by up to a tick that the trim cannot express.
            let errors: u16 = costs.overshoot.saturating_add(planes.into());
            let least_unit: u16 = errors
                .max(costs.shortest_plane)
                .saturating_add(costs.slower_blank);
            if full_unit < least_unit {
                planes -= 1;
            } else if planes < asked {
                break;
            } else {
                return Ok(Schedule {
                    rows,
                    row_time,
                    dead_time,
                    latency,
                    full_unit,
                    least_unit,
                    trim: costs.slower_blank,
                    ..self.schedule
                });
            }
        }
        Err(SetupError::TooSlow {
            bits_that_fit: planes,
        })
    }

    fn measure(&mut self) -> Result<Costs, D::Error> {
        let planes: u8 = self.schedule.planes;
        let [mut row, mut light, mut shortest, mut blank, mut overshoot] = [u16::MAX; 5];
        for _ in 0..TRIALS {
            let mut this_row: u16 = 0;
            loop {
                let start: u16 = self.clock.now();
                self.advance()?;
                if self.progress.phase == Phase::Lit {
                    light = light.min(self.ticks_since(self.progress.since));
                    core::hint::black_box(self.time_to_spare());
                    shortest = shortest.min(self.ticks_since(self.progress.since));
                }
                this_row = this_row.saturating_add(self.ticks_since(start));
                if self.progress.phase == Phase::Resting {
                    break;
                }
            }
            row = row.min(this_row);

            let start: u16 = self.next_tick();
            self.blank_plane()?;
            blank = blank.min(self.ticks_since(start));

            let start: u16 = self.next_tick();
            let mut looks: u8 = 0;
            while looks < planes && self.ticks_since(start) < u16::MAX {
                looks += 1;
            }
            overshoot = overshoot.min(self.ticks_since(start));
        }
        Ok(Costs {
            shortest_plane: shortest.saturating_add(1),
            slower_blank: blank.saturating_sub(light),
            overshoot,
            // Lighting is part of its plane's time.
            dark: row.saturating_sub(light.saturating_mul(planes.into())),
        })
    }
}
