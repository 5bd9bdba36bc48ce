//! The `ledmux-sim` program.

mod args;
mod console;
mod files;
mod input;
mod report;
mod setup;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Result;
use clap::Parser;
use ledmux_sim::{Light, Pacer, Simulator};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use args::Args;
use console::Console;
use files::Files;
use input::Input;

/// How long to run when nothing else would end the run and nobody is watching.
const UNWATCHED_TIME: Duration = Duration::from_secs(1);
/// Time for the last byte to reach the LEDs.
const SETTLE_TIME: Duration = Duration::from_millis(60);

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            // There is nowhere left to complain if this fails.
            let _ = writeln!(io::stderr(), "error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Returns whether the firmware behaved.
fn run(args: &Args) -> Result<bool> {
    let mut simulator = setup::build(args)?;
    let mut run = Run {
        args,
        input: Input::open(args)?,
        stop: stop_signal()?,
        files: Files::create(args, &mut simulator)?,
        console: Console::new(args.quiet),
        simulator,
    };
    let outcome = run.complete();
    run.files.save_eeproms(&run.simulator)?;
    outcome
}

/// The first signal ends the run in good order; a second ends the program at once.
fn stop_signal() -> io::Result<Arc<AtomicBool>> {
    let stop = Arc::default();
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&stop))?;
    }
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, Arc::clone(&stop))?;
    }
    Ok(stop)
}

struct Run<'a> {
    args: &'a Args,
    simulator: Simulator,
    input: Input,
    console: Console,
    files: Files,
    stop: Arc<AtomicBool>,
}

impl Run<'_> {
    fn complete(&mut self) -> Result<bool> {
        setup::boot(self.args, &mut self.simulator);
        if let Input::Pty(pty) = &self.input {
            self.console.print(&format!("{}\n", pty.path().display()))?;
        }
        let last_frame = self.play()?;
        self.files.end_trace(&mut self.simulator)?;
        self.files.save_pictures(&last_frame)?;

        let simulator = &mut self.simulator;
        let light = simulator.measure(Duration::from_millis(self.args.window));
        self.console.print(&report::report(simulator, &light))?;
        Ok(simulator.faults().is_empty() && simulator.lost_bytes() == 0)
    }

    /// Runs frame after frame until it is time to stop, and returns the last.
    fn play(&mut self) -> Result<Light> {
        let frame = Duration::from_millis(self.args.frame);
        let unwatched = matches!(self.input, Input::Endless(_)) && !self.console.is_live();
        let limit = self.args.duration.or(unwatched.then_some(UNWATCHED_TIME));
        let mut pacer = (self.console.is_live() || self.input.is_live()).then(Pacer::new);
        let (mut played, mut settled) = (Duration::ZERO, Duration::ZERO);
        loop {
            self.input.feed(&mut self.simulator)?;
            let drained = self.input.has_ended() && self.simulator.backlog().is_zero();
            let left = limit.map_or(Duration::MAX, |limit| limit - played);
            if left < frame && self.args.vcd.is_some() {
                // A trace is large, so it ends on time even though frames are whole.
                return self.last_traced_frame(left, frame);
            }
            let light = self.show(frame)?;
            played += frame;
            settled += if drained { frame } else { Duration::ZERO };
            let over = limit.map_or(settled >= SETTLE_TIME + frame, |limit| played >= limit);
            if over || self.console.is_closed() || self.stop.load(Ordering::Relaxed) {
                return Ok(light);
            }
            if let Some(pacer) = &mut pacer {
                pacer.pace(frame);
            }
        }
    }

    fn last_traced_frame(&mut self, left: Duration, frame: Duration) -> Result<Light> {
        self.simulator.run(left);
        self.files.end_trace(&mut self.simulator)?;
        self.input.feed(&mut self.simulator)?;
        self.show(frame)
    }

    fn show(&mut self, frame: Duration) -> Result<Light> {
        let light = self.simulator.measure(frame);
        let mut caption = format!("{:.2} s", self.simulator.elapsed().as_secs_f64());
        for (count, what) in [
            (self.simulator.lost_bytes(), "bytes lost"),
            (
                self.simulator.faults().iter().map(|f| f.count).sum(),
                "faults",
            ),
        ] {
            if count > 0 {
                caption += &format!(", {count} {what}");
            }
        }
        self.console.draw(&light, &caption)?;
        self.files.add_frame(&light, frame)?;
        Ok(light)
    }
}
