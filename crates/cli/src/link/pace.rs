//! Whether a run follows the clock and whether it repeats, which depends on where it goes.

use std::io::{self, IsTerminal};

use super::Kind;
use crate::args::DisplayArgs;
use crate::source::Passes;

#[derive(Clone, Copy)]
pub struct Pace {
    /// Otherwise frames follow each other without waiting, and none is dropped.
    pub real_time: bool,
    pub passes: Passes,
}

impl Pace {
    pub const SINGLE_PASS: Self = Self {
        real_time: false,
        passes: Passes::One,
    };

    pub fn of(args: &DisplayArgs) -> Self {
        let kinds: Vec<Kind> = args.to.iter().map(|path| Kind::of(path)).collect();
        let (real_time, repeats) = if kinds.is_empty() {
            let is_terminal = io::stdout().is_terminal();
            (is_terminal, is_terminal)
        } else {
            let has_port = kinds.contains(&Kind::Serial) || kinds.contains(&Kind::Spi);
            (has_port, !kinds.contains(&Kind::File))
        };
        let passes = if repeats && !args.once {
            Passes::Endless
        } else {
            Passes::One
        };
        Self { real_time, passes }
    }

    /// A still picture is repeated only to heal the display, which takes a clock.
    pub fn still_passes(self) -> Passes {
        if self.real_time {
            self.passes
        } else {
            Passes::One
        }
    }
}
