//! A timer's counter and compare units, in timer ticks.

/// Bits of [`Counter::flags`], after the two compare flags.
const OVERFLOW: u8 = 4;
const CAPTURE: u8 = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Slope {
    /// Normal and CTC modes.
    #[default]
    Plain,
    Fast,
    PhaseCorrect,
    PhaseAndFrequencyCorrect,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Top {
    #[default]
    Max,
    Fixed(u16),
    CompareA,
    Capture,
}

/// Decodes the WGM bits. `None` is a reserved mode.
pub fn mode(wide: bool, bits: u8) -> Option<(Slope, Top)> {
    Some(match (wide, bits) {
        (_, 0) => (Slope::Plain, Top::Max),
        (false, 1) => (Slope::PhaseCorrect, Top::Max),
        (false, 3) => (Slope::Fast, Top::Max),
        (false, 2) | (true, 4) => (Slope::Plain, Top::CompareA),
        (false, 5) | (true, 11) => (Slope::PhaseCorrect, Top::CompareA),
        (false, 7) | (true, 15) => (Slope::Fast, Top::CompareA),
        (true, 1..=3) => (Slope::PhaseCorrect, Top::Fixed((0x80 << bits) - 1)),
        (true, 5..=7) => (Slope::Fast, Top::Fixed((0x08 << bits) - 1)),
        (true, 8) => (Slope::PhaseAndFrequencyCorrect, Top::Capture),
        (true, 9) => (Slope::PhaseAndFrequencyCorrect, Top::CompareA),
        (true, 10) => (Slope::PhaseCorrect, Top::Capture),
        (true, 12) => (Slope::Plain, Top::Capture),
        (true, 14) => (Slope::Fast, Top::Capture),
        _ => return None,
    })
}

/// What a compare match does to the output, on the way up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Action {
    #[default]
    Disconnected,
    Toggle,
    Clear,
    Set,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counter {
    pub max: u16,
    pub slope: Slope,
    pub top: Top,
    pub count: u16,
    pub falling: bool,
    /// A write to the count hides the next tick's matches.
    pub blocked: bool,
    pub compare: [u16; 2],
    /// What was written to the compare registers; PWM modes load it once a period.
    pub buffer: [u16; 2],
    pub capture: u16,
    pub actions: [Action; 2],
    pub outputs: [bool; 2],
    /// Compare A, compare B, overflow and capture, from bit 0.
    pub flags: u8,
}

impl Counter {
    fn top(&self) -> u16 {
        match self.top {
            Top::Max => self.max,
            Top::Fixed(top) => top,
            Top::CompareA => self.compare[0],
            Top::Capture => self.capture,
        }
    }

    fn dual_slope(&self) -> bool {
        !matches!(self.slope, Slope::Plain | Slope::Fast)
    }

    fn period(&self) -> u64 {
        let top = u64::from(self.top());
        if self.dual_slope() {
            (2 * top).max(1)
        } else {
            top + 1
        }
    }

    /// Does to an output what a match does.
    pub fn strike(&mut self, channel: usize) {
        let output = &mut self.outputs[channel];
        match self.actions[channel] {
            Action::Disconnected => {}
            Action::Toggle => *output = !*output,
            Action::Clear => *output = self.falling,
            Action::Set => *output = !self.falling,
        }
    }

    /// One tick. Flags and outputs change as the count leaves the value that matched.
    fn tick(&mut self) {
        let (count, open) = (self.count, !self.blocked);
        self.blocked = false;
        let at_top = count == self.top() && (open || self.dual_slope());
        if at_top && self.top == Top::Capture {
            self.flags |= CAPTURE;
        }
        if self.dual_slope() {
            self.turn(at_top);
        }
        for channel in 0..2 {
            if open && count == self.compare[channel] {
                self.flags |= 1 << channel;
                self.strike(channel);
            }
        }
        if self.falling {
            self.count -= 1;
        } else if at_top || count == self.max {
            self.wrap();
        } else {
            self.count += 1;
        }
    }

    fn turn(&mut self, at_top: bool) {
        let at_bottom = self.count == 0;
        if at_bottom {
            self.flags |= OVERFLOW;
        }
        self.falling = (self.falling || at_top) && !at_bottom;
        let loads_at_top = self.slope == Slope::PhaseCorrect;
        if (loads_at_top && at_top) || (!loads_at_top && at_bottom) {
            self.compare = self.buffer;
        }
    }

    fn wrap(&mut self) {
        if self.count == self.max || self.slope == Slope::Fast {
            self.flags |= OVERFLOW;
        }
        self.count = 0;
        if self.slope == Slope::Fast {
            self.compare = self.buffer;
            for (output, action) in self.outputs.iter_mut().zip(self.actions) {
                if matches!(action, Action::Clear | Action::Set) {
                    *output = action == Action::Clear;
                }
            }
        }
    }

    /// Takes up to `most` ticks in which nothing happens but counting, and returns how many.
    fn coast(&mut self, most: u64) -> u64 {
        let marks = [self.compare[0], self.compare[1], self.top(), self.max, 0];
        let distance = |mark: u16| match self.falling {
            true => self.count.checked_sub(mark),
            false => mark.checked_sub(self.count),
        };
        let free = marks.into_iter().filter_map(distance).min().unwrap_or(0);
        let ticks = u64::from(free).min(most) as u16;
        self.blocked &= ticks == 0;
        self.count = if self.falling {
            self.count - ticks
        } else {
            self.count + ticks
        };
        ticks.into()
    }

    pub fn advance(&mut self, mut ticks: u64) {
        let mut periods = 0;
        loop {
            ticks -= self.coast(ticks);
            if ticks == 0 {
                return;
            }
            self.tick();
            ticks -= 1;
            periods += u32::from(self.count == 0);
            // By now the buffers are loaded and the flags set, so all repeats every two periods.
            if periods == 3 && self.count == 0 {
                ticks %= 2 * self.period();
            }
        }
    }

    /// The ticks until `reached` holds, or `None` if it never will.
    pub fn ticks_until(mut self, reached: impl Fn(&Self) -> bool) -> Option<u64> {
        // Three periods, with at most eight marks in each, show everything that will ever happen.
        let mut ticks = 0;
        (0..24).find_map(|_| {
            ticks += self.coast(u64::MAX) + 1;
            self.tick();
            reached(&self).then_some(ticks)
        })
    }

    /// The ticks to the next edge of output A and between edges, if it is a steady square wave.
    pub fn square_wave(&self) -> Option<(u64, u64)> {
        let steady = self.top == Top::CompareA
            && self.actions[0] == Action::Toggle
            && !self.dual_slope()
            && self.compare == self.buffer
            && self.count <= self.top()
            && !(self.blocked && self.count == self.top());
        steady.then(|| (u64::from(self.top() - self.count) + 1, self.period()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jumping_ahead_equals_ticking_in_every_mode() {
        let mut seed = 1u32;
        let mut random = |below: u32| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            ((seed >> 8) % below) as u16
        };
        let actions = [Action::Toggle, Action::Clear, Action::Set];
        for round in 0..4000 {
            let wide = round % 2 == 0;
            let Some((slope, top)) = mode(wide, random(16) as u8) else {
                continue;
            };
            let range = [3, 40, 256][usize::from(random(3))];
            let compare = [random(range), random(range)];
            let pending = [random(range), random(range)];
            let mut ticked = Counter {
                max: if wide { 0xffff } else { 0xff },
                slope,
                top,
                count: random(range),
                blocked: random(2) == 0,
                compare,
                buffer: if slope == Slope::Plain {
                    compare
                } else {
                    pending
                },
                capture: random(range),
                actions: [0; 2].map(|_| actions[usize::from(random(3))]),
                ..Counter::default()
            };
            let (start, mut jumped) = (ticked, ticked);
            let ticks = u64::from(random(5000));
            let mut first_edge = None;
            for tick in 1..=ticks {
                ticked.tick();
                first_edge = first_edge.or((ticked.outputs != start.outputs).then_some(tick));
            }
            jumped.advance(ticks);
            assert_eq!(jumped, ticked, "{ticks} ticks from {start:?}");
            let foreseen = start.ticks_until(|later| later.outputs != start.outputs);
            assert_eq!(foreseen.filter(|&at| at <= ticks), first_edge, "{start:?}");
        }
    }
}
