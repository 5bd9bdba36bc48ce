//! Debian's package manager.

use std::fs;
use std::io::{self, IsTerminal};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::process::{output, run};

#[derive(Debug)]
pub(super) struct Apt {
    has_fresh_lists: bool,
}

/// What installing a package would do to the others.
#[derive(Debug)]
pub(super) struct Plan {
    pub installed: Vec<String>,
    pub removed: Vec<String>,
}

impl Apt {
    /// `None` unless this is Debian itself: its derivatives name their packages otherwise.
    pub(super) fn detect() -> Option<Self> {
        let release = fs::read_to_string("/etc/os-release").ok()?;
        let is_debian = release
            .lines()
            .any(|line| line.replace('"', "") == "ID=debian");
        is_debian.then_some(Self {
            has_fresh_lists: false,
        })
    }

    pub(super) fn is_installed(package: &str) -> bool {
        let mut query = Command::new("dpkg-query");
        query.args(["--show", "--showformat=${db:Status-Status}\n", package]);
        output(&mut query).is_ok_and(|states| states.lines().any(|state| state == "installed"))
    }

    /// The version of `package` that an installation would bring, if this release has one.
    pub(super) fn candidate(&mut self, package: &str) -> Result<Option<String>> {
        self.update()?;
        let policy = output(
            Command::new("apt-cache")
                .args(["policy", package])
                .env("LC_ALL", "C"),
        )?;
        let version = policy
            .lines()
            .find_map(|line| line.trim().strip_prefix("Candidate: "));
        Ok(version
            .filter(|&version| version != "(none)")
            .map(str::to_owned))
    }

    pub(super) fn plan(&mut self, package: &str) -> Result<Plan> {
        self.update()?;
        let mut simulation = Command::new("apt-get");
        simulation.args(["--simulate", "install", "--no-install-recommends", package]);
        let steps = output(&mut simulation)?;
        let names = |verb: &str| -> Vec<String> {
            let name = |line: &str| Some(line.strip_prefix(verb)?.split(' ').next()?.to_owned());
            steps.lines().filter_map(name).collect()
        };
        Ok(Plan {
            installed: names("Inst "),
            removed: names("Remv "),
        })
    }

    /// Installs `packages`, after saying so. It never removes one to make room.
    pub(super) fn install(&mut self, packages: &[&str]) -> Result<()> {
        if packages.is_empty() {
            return Ok(());
        }
        let names = packages.join(" ");
        eprintln!("Installing Debian packages: {names}");
        self.update()?;
        run(apt_get()?
            .args(["install", "--yes", "--no-install-recommends", "--no-remove"])
            .args(packages))
        .with_context(|| format!("cannot install packages; as root, run `apt-get install {names}`"))
    }

    fn update(&mut self) -> Result<()> {
        if !self.has_fresh_lists {
            // One dead third-party source fails the update, though Debian's own lists arrived.
            if let Err(error) = run(apt_get()?.arg("update")) {
                eprintln!("warning: {error:#}; going on with the package lists that are here");
            }
            self.has_fresh_lists = true;
        }
        Ok(())
    }
}

/// `apt-get` as root, asking no questions.
fn apt_get() -> Result<Command> {
    let is_root = output(Command::new("id").arg("-u"))? == "0";
    let mut command = Command::new(if is_root { "env" } else { "sudo" });
    if !is_root {
        if !io::stderr().is_terminal() {
            command.arg("--non-interactive");
        }
        command.arg("env");
    }
    command
        .args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"])
        .args(["-o", "DPkg::Lock::Timeout=300", "-o", "Acquire::Retries=3"])
        .env_remove("LD_LIBRARY_PATH")
        .stdin(Stdio::null())
        .stdout(io::stderr());
    Ok(command)
}
