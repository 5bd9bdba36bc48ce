//! The course of a row: switch, settle, then light and blank each plane, then rest.

use super::levels::sealed::FromLevel;
use super::{Clock, ColumnLevel, Display, Levels};
use crate::scan::{Bcm, ColumnDriver, RowDriver};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) enum Phase {
    /// Dark until the next row is due.
    Resting,
    /// Dark on a new row, with its first plane loaded.
    Settling,
    Lit,
}

#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Progress {
    pub phase: Phase,
    /// The phase ends `length` ticks after `since`.
    pub since: u16,
    pub length: u16,
    pub refreshes: u16,
    row: u8,
    /// When the row was due. Rows keep to a grid, so that small delays do not lower the refresh rate.
    row_due: u16,
    planes: Bcm,
    plane_ticks: u16,
}

impl Progress {
    pub const START: Self = Self {
        phase: Phase::Resting,
        since: 0,
        length: 0,
        refreshes: 0,
        row: 0,
        row_due: 0,
        planes: Bcm::new(0),
        plane_ticks: 0,
    };
}

impl<D, C, F> Display<D, C, F>
where
    D: RowDriver + ColumnDriver<Level: ColumnLevel>,
    C: Clock,
    F: Levels,
{
    /// Does what is due, and gives the ticks to wait before the next call.
    ///
    /// Calling early is harmless, so a polled loop can ignore the answer. The wait is never shorter
    /// than the [latency](super::Timing::with_latency_us), which leaves time to set an alarm. A call
    /// that is later than the latency allows makes one plane too bright.
    ///
    /// A step never runs past the end of a row, so the rest of the program always gets its turn.
    ///
    /// # Errors
    ///
    /// Those of the driver. The display then blanks if it can, and the next step starts the row again.
    pub fn step(&mut self) -> Result<u16, D::Error> {
        loop {
            if let Some(wait) = self.time_to_spare() {
                return Ok(wait);
            }
            if let Err(error) = self.advance() {
                // The first error is the one worth reporting.
                let _ = self.stop();
                return Err(error);
            }
            if self.progress.phase == Phase::Resting {
                return Ok(self.time_to_spare().unwrap_or(self.schedule.latency.max(1)));
            }
        }
    }

    /// Turns every LED off until the next [`step`](Self::step). Call this before steps cease: LEDs
    /// driven for a short duty do not survive staying on.
    ///
    /// # Errors
    ///
    /// Those of the driver.
    pub fn stop(&mut self) -> Result<(), D::Error> {
        let blanked: Result<(), D::Error> = self.scanner.blank();
        self.enter(Phase::Resting, self.schedule.dead_time);
        blanked
    }

    /// The wait to hand to the caller, if the phase lasts long enough for one.
    #[inline(never)]
    pub(super) fn time_to_spare(&mut self) -> Option<u16> {
        let elapsed: u16 = self.ticks_since(self.progress.since);
        let latency: u16 = self.schedule.latency;
        let wait: u16 = self
            .progress
            .length
            .checked_sub(elapsed)?
            .checked_sub(latency)?;
        (wait > latency).then_some(wait)
    }

    /// Waits out the phase and begins the next. Calibration times this very code.
    #[inline(never)]
    pub(super) fn advance(&mut self) -> Result<(), D::Error> {
        match self.progress.phase {
            Phase::Resting => {
                self.wait_out_phase();
                self.begin_row()
            }
            Phase::Settling => {
                self.wait_out_phase();
                self.light_plane()
            }
            Phase::Lit => {
                self.blank_plane()?;
                if self.progress.planes.remaining_weight() < self.schedule.faintest {
                    self.end_row();
                    return Ok(());
                }
                self.progress.plane_ticks >>= 1;
                self.load_plane()?;
                self.light_plane()
            }
        }
    }

    fn begin_row(&mut self) -> Result<(), D::Error> {
        let now: u16 = self.clock.now();
        if now.wrapping_sub(self.progress.row_due) > self.schedule.row_time / 2 {
            self.progress.row_due = now;
        }
        self.scanner.switch(self.progress.row)?;
        self.enter(Phase::Settling, self.schedule.dead_time);
        self.progress.planes = Bcm::new(8);
        self.progress.plane_ticks = self.unit << (self.schedule.planes - 1);
        self.load_plane()
    }

    fn end_row(&mut self) {
        let left: u16 = self
            .schedule
            .row_time
            .saturating_sub(self.ticks_since(self.progress.row_due));
        self.enter(Phase::Resting, left.max(self.schedule.dead_time));
        let progress: &mut Progress = &mut self.progress;
        progress.row_due = progress.row_due.wrapping_add(self.schedule.row_time);
        progress.row += 1;
        if progress.row >= self.schedule.rows {
            progress.row = 0;
            progress.refreshes = progress.refreshes.wrapping_add(1);
        }
    }

    #[inline(never)]
    fn load_plane(&mut self) -> Result<(), D::Error> {
        let Some(plane) = self.progress.planes.next() else {
            return Ok(());
        };
        let (frame, row): (&F, usize) = (&self.frame, self.progress.row.into());
        let (mask, faintest): (u8, u8) = (self.level_mask, self.schedule.faintest);
        self.scanner.load(|column: usize| {
            D::Level::in_plane(frame.level(row, column) & mask, plane, faintest)
        })
    }

    #[inline(never)]
    fn light_plane(&mut self) -> Result<(), D::Error> {
        self.progress.phase = Phase::Lit;
        self.progress.length = self.progress.plane_ticks.saturating_sub(self.schedule.trim);
        self.progress.since = self.next_tick();
        self.scanner.light()
    }

    #[inline(never)]
    pub(super) fn blank_plane(&mut self) -> Result<(), D::Error> {
        self.wait_out_phase();
        self.scanner.blank()
    }

    fn enter(&mut self, phase: Phase, length: u16) {
        self.progress.phase = phase;
        self.progress.length = length;
        self.progress.since = self.clock.now();
    }

    #[inline(always)]
    fn wait_out_phase(&mut self) {
        let (since, length): (u16, u16) = (self.progress.since, self.progress.length);
        while self.ticks_since(since) < length {}
    }

    /// Waits for the clock to move on. What starts on a tick's edge can last an exact number of
    /// ticks, however slow the clock.
    #[inline(always)]
    pub(super) fn next_tick(&mut self) -> u16 {
        let before: u16 = self.clock.now();
        loop {
            let now: u16 = self.clock.now();
            if now != before {
                return now;
            }
        }
    }

    #[inline(always)]
    pub(super) fn ticks_since(&mut self, then: u16) -> u16 {
        self.clock.now().wrapping_sub(then)
    }
}
