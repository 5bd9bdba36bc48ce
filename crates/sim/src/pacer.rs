//! Keeps simulated time in step with the clock on the wall.

use std::thread;
use std::time::{Duration, Instant};

/// A simulation that falls further behind than this does not race to catch up.
const MOST_LAG: Duration = Duration::from_millis(100);

/// Slows a loop down to real time.
///
/// ```
/// # use std::time::Duration;
/// let mut pacer = ledmux_sim::Pacer::new();
/// let frame = Duration::from_millis(10);
/// for _ in 0..3 {
///     // Simulate `frame`, and draw it.
///     pacer.pace(frame);
/// }
/// ```
#[derive(Debug)]
pub struct Pacer {
    due: Instant,
}

impl Pacer {
    /// Starts the clock.
    pub fn new() -> Self {
        Self {
            due: Instant::now(),
        }
    }

    /// Sleeps for whatever is left of `simulated` since the last call.
    pub fn pace(&mut self, simulated: Duration) {
        self.due += simulated;
        let now = Instant::now();
        thread::sleep(self.due.saturating_duration_since(now));
        self.due = self.due.max(now.checked_sub(MOST_LAG).unwrap_or(now));
    }
}

impl Default for Pacer {
    fn default() -> Self {
        Self::new()
    }
}
