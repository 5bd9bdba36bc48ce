//! QEMU, on a Debian that holds parts of another QEMU version.
//!
//! Those clash with the release's own, as `qemu-utils` from backports does. Rather than remove the
//! user's package, set-up unpacks the emulator into the checkout.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use super::Setup;
use crate::process::{is_installed, run};

/// The name of both the program and its Debian package.
const EMULATOR: &str = "qemu-system-arm";

fn unpacked_folder() -> PathBuf {
    crate::root().join("target/qemu")
}

/// The Cortex-M emulator: the system's, or else the one that set-up unpacked.
pub fn qemu() -> Option<PathBuf> {
    if is_installed(EMULATOR) {
        return Some(EMULATOR.into());
    }
    Some(unpacked_folder().join("usr/bin").join(EMULATOR)).filter(|program| program.is_file())
}

impl Setup {
    /// Unpacks QEMU if it is missing and installing it would remove another package.
    ///
    /// # Errors
    /// If its packages cannot be fetched, or its libraries cannot be installed.
    pub fn unpack_qemu_if_it_clashes(&mut self) -> Result<()> {
        let Some(apt) = self.apt.as_mut().filter(|_| qemu().is_none()) else {
            return Ok(());
        };
        let plan = apt.plan(EMULATOR)?;
        if plan.removed.is_empty() {
            return Ok(());
        }
        let (own, libraries): (Vec<&str>, Vec<&str>) = (plan.installed.iter().map(String::as_str))
            .partition(|package| package.starts_with("qemu-"));
        apt.install(&libraries)?;

        let folder = unpacked_folder();
        eprintln!(
            "Installing {EMULATOR} would remove {}, so it is unpacked into {}",
            plan.removed.join(" "),
            folder.display()
        );
        fs::create_dir_all(&folder)?;
        let downloads = tempfile::tempdir()?;
        run(Command::new("apt-get")
            .args(["-qq", "download"])
            .args(own)
            .current_dir(&downloads))?;
        for package in fs::read_dir(&downloads)? {
            run(Command::new("dpkg-deb")
                .arg("--extract")
                .args([&package?.path(), &folder]))?;
        }
        Ok(())
    }
}
