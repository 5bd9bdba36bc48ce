//! The host's time for a frame, and its memory, on a wall of 30 x 2. It reads Linux's `/proc`.
//!
//! Run it with `cargo bench -p ledmux-cli`.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

const WIDTH: u16 = 240;
const HEIGHT: u16 = 16;
const V2_FLIP: u8 = 0x80;

fn main() -> Result<()> {
    let message = "The quick brown fox jumps over the lazy dog. Zażółć gęślą jaźń, 0123456789.";
    for frames in [1000, 20_000] {
        measure("text", &["text", message, "--speed", "30"], frames)?;
    }
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("stripes.gif");
    for frames in [1000, 20_000] {
        write_stripes(File::create(&path)?, frames)?;
        measure("GIF", &["play", &path.to_string_lossy()], frames)?;
    }
    Ok(())
}

/// Reads this many frames from an endless run, and prints what they cost it, start-up included.
fn measure(name: &str, args: &[&str], frames: u32) -> Result<()> {
    let mut program = Command::new(env!("CARGO_BIN_EXE_ledmux"))
        .args(args)
        .args(["--board", "tenlol-v2", "--wall", "30x2", "--to", "-"])
        .stdout(Stdio::piped())
        .spawn()?;
    let mut bus = BufReader::with_capacity(1 << 16, program.stdout.take().context("no pipe")?);
    let (mut command, mut shown, mut seen) = ([0; 4], 0, 0);
    while seen < frames {
        bus.read_exact(&mut command)?;
        if command[0] == V2_FLIP && command[2] != shown {
            (shown, seen) = (command[2], seen + 1);
        }
    }

    let number_after = |file: &str, label: &str| -> Result<f64> {
        let text = fs::read_to_string(format!("/proc/{}/{file}", program.id()))?;
        let rest = text
            .split_once(label)
            .and_then(|(_, rest)| rest.split_whitespace().next());
        Ok(rest.context("unknown format")?.parse()?)
    };
    let milliseconds = number_after("schedstat", "")? / 1e6 / f64::from(frames);
    let mebibytes = number_after("status", "VmHWM:")? / 1024.0;
    println!(
        "{name:>4}, {frames:>5} frames: {milliseconds:.3} ms of CPU a frame, {mebibytes:.1} MiB at the peak"
    );
    drop(bus);
    program.wait()?;
    Ok(())
}

/// Every pixel changes in every frame.
fn write_stripes(file: File, frames: u32) -> Result<()> {
    let palette: Vec<u8> = (0..16)
        .flat_map(|step| [step * 17, 255 - step * 17, 128])
        .collect();
    let mut encoder = gif::Encoder::new(file, WIDTH, HEIGHT, &palette)?;
    for frame in 0..frames {
        let pixels = (0..u32::from(WIDTH * HEIGHT)).map(|at| ((at + frame) % 16) as u8);
        let buffer = Cow::Owned(pixels.collect());
        encoder.write_frame(&gif::Frame {
            width: WIDTH,
            height: HEIGHT,
            delay: 3,
            buffer,
            ..Default::default()
        })?;
    }
    Ok(())
}
