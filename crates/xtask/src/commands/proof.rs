//! `cargo xtask demo` and `cargo xtask bench`.
//!
//! Both link the simulator, which cannot be built before set-up, so they are programs of
//! `ledmux-proof` and read their own arguments.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};
use xtask::host_cargo;
use xtask::setup::{AVR_LINKER, SIMULATOR, Setup};

pub fn main(program: &str, arguments: impl Iterator<Item = OsString>) -> Result<ExitCode> {
    Setup::detect().toolchain_with(&[AVR_LINKER, SIMULATOR])?;
    let status = command(program)
        .args(arguments)
        .status()
        .context("cannot start cargo")?;
    // The program has said what went wrong, if anything did.
    Ok(if status.success() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

pub fn command(program: &str) -> Command {
    let mut cargo = host_cargo();
    cargo.args(["run", "--package", "ledmux-proof", "--bin", program, "--"]);
    cargo
}
