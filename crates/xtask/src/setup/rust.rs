//! Installing Rust toolchains and their parts, from Debian or from rustup.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use super::Setup;
use super::apt::Apt;
use crate::Toolchain;
use crate::process::{host_cargo, is_installed, output, run, shell_line};
use crate::toolchain::is_new_enough;

pub(super) const ADVICE: &str = "get rustup from https://rustup.rs, then run `rustup toolchain install nightly --component rust-src`";

const SYSTEM: &str = "/usr";

/// The names of one of Debian's two Rust toolchains, which exclude each other.
struct Packages {
    rustc: &'static str,
    cargo: &'static str,
    sources: &'static str,
    clippy: &'static str,
    rustfmt: &'static str,
    llvm: &'static str,
}

/// The newer compiler that a stable release gets for building browsers.
const WEB: Packages = Packages {
    rustc: "rustc-web",
    cargo: "cargo-web",
    sources: "rust-web-src",
    clippy: "rust-web-clippy",
    rustfmt: "rustfmt-web",
    llvm: "rust-web-llvm",
};

const PLAIN: Packages = Packages {
    rustc: "rustc",
    cargo: "cargo",
    sources: "rust-src",
    clippy: "rust-clippy",
    rustfmt: "rustfmt",
    llvm: "rust-llvm",
};

/// Installs Debian's compiler where it is new enough and displaces nothing, and rustup's nightly
/// where not.
pub(super) fn install_toolchain(apt: &mut Apt) -> Result<Toolchain> {
    for (packages, rival) in [(WEB, PLAIN), (PLAIN, WEB)] {
        let would_displace = Apt::is_installed(rival.rustc) || Apt::is_installed("rustup");
        if !would_displace
            && apt
                .candidate(packages.rustc)?
                .is_some_and(|version| is_new_enough(&version))
        {
            apt.install(&[packages.rustc, packages.cargo, packages.sources])?;
            return Toolchain::find();
        }
    }
    ensure!(
        is_installed("rustup"),
        "this Debian has no Rust package that can build firmware: {ADVICE}"
    );
    eprintln!("Installing with rustup: the nightly toolchain and rust-src");
    run(Command::new("rustup")
        .args(["toolchain", "install", "nightly", "--no-self-update"])
        .args(["--profile", "minimal", "--component", "rust-src"]))?;
    Toolchain::find()
}

impl Setup {
    /// Sees to it that `toolchain` can link for Cortex-M.
    ///
    /// # Errors
    /// If Debian's packages for that cannot be installed.
    pub fn cortex_m_linker(&mut self, toolchain: &Toolchain) -> Result<()> {
        let linker = toolchain.program("rust-lld");
        // Any toolchain but Debian's brings its linker along.
        let Some((apt, packages)) = self.debian_source_of(toolchain.sysroot()) else {
            return Ok(());
        };
        if !linker.is_symlink() {
            apt.install(&[packages.llvm])?;
        }
        if !linker.exists() {
            // It is a link to a program such as `lld-22`, from the package of the same name.
            let target = fs::read_link(&linker)
                .with_context(|| format!("{} is missing", linker.display()))?;
            apt.install(&[&target.file_name().unwrap_or_default().to_string_lossy()])?;
        }
        Ok(())
    }

    /// Sees to it that the host has rustfmt and clippy, and that `toolchain` has clippy.
    ///
    /// # Errors
    /// If one is missing and cannot be installed.
    pub fn linters(&mut self, toolchain: &Toolchain) -> Result<()> {
        if !toolchain.program("cargo-clippy").is_file() {
            self.add_component(toolchain.sysroot(), "clippy", |packages| packages.clippy)?;
        }
        let host = output(Command::new("rustc").args(["--print", "sysroot"]))?;
        let lacks = |subcommand| output(host_cargo().args([subcommand, "--version"])).is_err();
        if lacks("clippy") {
            self.add_component(host.as_ref(), "clippy", |packages| packages.clippy)?;
        }
        if lacks("fmt") {
            self.add_component(host.as_ref(), "rustfmt", |packages| packages.rustfmt)?;
        }
        Ok(())
    }

    fn add_component(
        &mut self,
        sysroot: &Path,
        component: &str,
        package: fn(&Packages) -> &'static str,
    ) -> Result<()> {
        if let Some((apt, packages)) = self.debian_source_of(sysroot) {
            return apt.install(&[package(&packages)]);
        }
        ensure!(
            sysroot
                .parent()
                .is_some_and(|folder| folder.ends_with("toolchains")),
            "the Rust in {} lacks {component}; install it from where that Rust came",
            sysroot.display()
        );
        let mut rustup = Command::new("rustup");
        rustup
            .args(["component", "add", component, "--toolchain"])
            .args(sysroot.file_name());
        if self.apt.is_none() {
            bail!("{component} is missing; run `{}`", shell_line(&rustup));
        }
        eprintln!("Installing with rustup: {component}");
        run(&mut rustup)
    }

    fn debian_source_of(&mut self, sysroot: &Path) -> Option<(&mut Apt, Packages)> {
        let apt = self.apt.as_mut().filter(|_| sysroot == Path::new(SYSTEM))?;
        Some((
            apt,
            if Apt::is_installed(WEB.rustc) {
                WEB
            } else {
                PLAIN
            },
        ))
    }
}
