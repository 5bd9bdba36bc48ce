//! Builds and runs test programs.

use std::io::{self, Write};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ledmux_sim::{Board, FaultKind, Firmware, Simulator};

pub const BUDAPEST: &str = include_str!("fixtures/budapest.c");
pub const ECHO: &str = include_str!("fixtures/echo.c");

/// A board for each chip that has nothing to object to.
pub const TINY: Board = Board::BudapestDirect;
pub const MEGA8515: Board = Board::Mega8515Breadboard;
pub const MEGA328: Board = Board::Charlieplex12;

pub fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

pub fn us(micros: u64) -> Duration {
    Duration::from_micros(micros)
}

/// Compiles C. `flags` are further arguments for avr-gcc.
pub fn elf(board: Board, source: &str, flags: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("a.c"), folder.path().join("a.elf"));
    let prelude = include_str!("fixtures/prelude.h");
    std::fs::write(&input, format!("{prelude}\n{source}\n")).unwrap();
    let compiler = Command::new("avr-gcc")
        .args(["-Os", "-std=gnu11", "-Werror", "-o"])
        .args([&output, &input])
        .arg(format!("-mmcu={}", board.chip()))
        .arg(format!("-DF_CPU={}UL", board.clock_hz()))
        .args(flags)
        .output()
        .expect("these tests need avr-gcc and avr-libc");
    let complaints = String::from_utf8_lossy(&compiler.stderr);
    assert!(compiler.status.success(), "{complaints}");
    std::fs::read(output).unwrap()
}

pub fn firmware(board: Board, source: &str, flags: &[&str]) -> Firmware {
    Firmware::from_elf(&elf(board, source, flags)).unwrap()
}

/// Starts a whole program, and runs it for a millisecond.
pub fn start(board: Board, source: &str, flags: &[&str]) -> Simulator {
    let mut sim = Simulator::new(board, &firmware(board, source, flags)).unwrap();
    sim.run(ms(1));
    sim
}

/// Starts a program from its interrupt handlers and the body of its `main`.
pub fn start_with(board: Board, handlers: &str, body: &str) -> Simulator {
    start(
        board,
        &format!("{handlers}\nint main(void) {{ {body}; forever; }}"),
        &[],
    )
}

pub fn start_main(board: Board, body: &str) -> Simulator {
    start_with(board, "", body)
}

/// Runs on, and returns what the program has passed to `report`.
pub fn reports(sim: &mut Simulator) -> Vec<u8> {
    sim.run(ms(250));
    match sim.modules()[0].eeprom() {
        [0xff, ..] | [] => Vec::new(),
        [count, values @ ..] => values[..usize::from(*count)].to_vec(),
    }
}

pub fn fault_kinds(sim: &Simulator) -> Vec<FaultKind> {
    sim.faults().iter().map(|fault| fault.kind).collect()
}

/// The faults of a `main` in its first ten milliseconds.
pub fn faults_of(board: Board, body: &str) -> Vec<FaultKind> {
    let mut sim = start_main(board, body);
    sim.run(ms(9));
    fault_kinds(&sim)
}

/// A repeatable stream of bytes.
pub fn noise(seed: u32) -> impl Iterator<Item = u8> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    std::iter::successors(Some(seed), next)
        .skip(2)
        .map(|state| (state >> 24) as u8)
}

/// A value change dump in memory.
#[derive(Clone, Default)]
pub struct Trace(Arc<Mutex<Vec<u8>>>);

impl Trace {
    /// Runs for a while with a trace.
    pub fn of(sim: &mut Simulator, time: Duration) -> Self {
        let trace = Self::default();
        sim.modules_mut()[0].start_vcd(trace.clone());
        sim.run(time);
        sim.modules_mut()[0].finish_vcd().unwrap();
        trace
    }

    /// Each level of a pin with its time, in units of 100 ps.
    pub fn changes(&self, pin: &str) -> Vec<(u64, char)> {
        let text = String::from_utf8(self.0.lock().unwrap().clone()).unwrap();
        let declaration = text.lines().find(|line| line.contains(&format!(" {pin} ")));
        let id = declaration.unwrap().split(' ').nth(3).unwrap();
        let (mut now, mut changes) = (0, Vec::new());
        for line in text.lines().filter(|line| !line.starts_with('$')) {
            match line.split_at(1) {
                ("#", time) => {
                    let time = time.parse().unwrap();
                    assert!(time > now || now == 0, "time runs backwards at {time}");
                    now = time;
                }
                (level, name) if name == id => changes.push((now, level.parse().unwrap())),
                _ => {}
            }
        }
        changes
    }

    pub fn level(&self, pin: &str, at: u64) -> char {
        let changes = self.changes(pin);
        changes.iter().rfind(|(time, _)| *time <= at).unwrap().1
    }

    /// The bytes on `data` at the rising edges of `clock`, most significant bit first.
    pub fn spi_bytes(&self, clock: &str, data: &str) -> Vec<u8> {
        let edges = self.changes(clock);
        let rises = edges.windows(2).filter(|e| (e[0].1, e[1].1) == ('0', '1'));
        let bits: Vec<_> = rises
            .map(|e| u8::from(self.level(data, e[1].0) == '1'))
            .collect();
        let byte = |bits: &[u8]| bits.iter().fold(0, |byte, bit| byte << 1 | bit);
        bits.chunks(8).map(byte).collect()
    }
}

impl Write for Trace {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
