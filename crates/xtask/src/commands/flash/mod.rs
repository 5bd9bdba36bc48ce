//! `cargo xtask flash`.
//!
//! Writing flash begins with a chip erase, which with these fuses also wipes the EEPROM, where a
//! module keeps its address and brightness. So the EEPROM is saved first and written back.

mod backup;
#[cfg(test)]
mod tests;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use lexopt::{Arg, Parser, ValueExt};
use xtask::setup::{AVR_LINKER, AVRDUDE, Setup};
use xtask::{Image, root, run, shell_line};

use backup::Backups;

pub const HELP: &str = "\
Builds an image and writes it to a chip with avrdude. The chip's EEPROM is kept.

Usage: cargo xtask flash NAME [OPTIONS] [-- AVRDUDE_OPTIONS]

Options:
  -c, --programmer ID  avrdude's name for the programmer [default: usbasp]
  -P, --port PORT      where the programmer is, such as /dev/ttyACM0
      --fuses          also write the image's fuses
      --erase-eeprom   let the EEPROM be erased
  -n, --dry-run        only print the commands
";

#[derive(Debug)]
struct Job {
    image: &'static Image,
    programmer: OsString,
    port: Option<OsString>,
    fuses: bool,
    erase_eeprom: bool,
    dry_run: bool,
    more_options: Vec<OsString>,
}

pub fn main(arguments: Parser) -> Result<()> {
    let job = Job::parse(arguments)?;
    let backups = Backups::new(root().join("eeprom-backups"), job.image.chip.name);
    if job.dry_run {
        print!("{}", job.describe(&backups));
        return Ok(());
    }
    let toolchain = Setup::detect().toolchain_with(&[AVR_LINKER, AVRDUDE])?;
    super::firmware::build(&toolchain, &[job.image])?;
    job.flash(&backups, |avrdude| {
        eprintln!("{}", shell_line(avrdude));
        run(avrdude)
    })
}

impl Job {
    fn parse(mut arguments: Parser) -> Result<Self> {
        let (mut name, mut port, mut programmer) = (None, None, OsString::from("usbasp"));
        let (mut fuses, mut erase_eeprom, mut dry_run) = (false, false, false);
        let mut more_options = Vec::new();
        loop {
            if let Some(mut rest) = arguments.try_raw_args()
                && rest.next_if(|word| word == "--").is_some()
            {
                more_options.extend(rest);
            }
            match arguments.next()? {
                Some(Arg::Short('c') | Arg::Long("programmer")) => {
                    programmer = arguments.value()?
                }
                Some(Arg::Short('P') | Arg::Long("port")) => port = Some(arguments.value()?),
                Some(Arg::Long("fuses")) => fuses = true,
                Some(Arg::Long("erase-eeprom")) => erase_eeprom = true,
                Some(Arg::Short('n') | Arg::Long("dry-run")) => dry_run = true,
                Some(Arg::Value(value)) if name.is_none() => name = Some(value.string()?),
                Some(other) => bail!(other.unexpected()),
                None => break,
            }
        }
        let image =
            Image::named(&name.context("name the image to flash: cargo xtask flash NAME")?)?;
        ensure!(
            image.chip.is_avr(),
            "{} is not for an AVR, so avrdude cannot write it",
            image.name
        );
        Ok(Self {
            image,
            programmer,
            port,
            fuses,
            erase_eeprom,
            dry_run,
            more_options,
        })
    }

    /// The commands that [`flash`](Self::flash) amounts to, as a shell script.
    fn describe(&self, backups: &Backups) -> String {
        let mut lines = vec![format!("cargo xtask firmware {}", self.image.name)];
        let saved = (!self.erase_eeprom).then(|| backups.pending());
        if let Some(saved) = saved.as_deref().filter(|saved| !saved.exists()) {
            lines.push(shell_line(
                Command::new("mkdir").arg("-p").args(saved.parent()),
            ));
            lines.push(shell_line(&self.read_eeprom(saved)));
        }
        lines.push(shell_line(&self.write_chip(saved.as_deref())));
        if let Some(saved) = saved {
            lines.push(shell_line(
                Command::new("mv").arg(saved).arg(backups.next_in_archive()),
            ));
        }
        lines.join(" &&\n") + "\n"
    }

    fn flash(
        &self,
        backups: &Backups,
        mut avrdude: impl FnMut(&mut Command) -> Result<()>,
    ) -> Result<()> {
        if self.erase_eeprom {
            return avrdude(&mut self.write_chip(None));
        }
        let scratch = tempfile::tempdir()?;
        let reading: PathBuf = scratch.path().join("eeprom.bin");
        avrdude(&mut self.read_eeprom(&reading))
            .context("cannot read the EEPROM; the chip is unchanged")?;
        let on_chip = fs::read(&reading).unwrap_or_default();
        ensure!(
            !on_chip.is_empty(),
            "avrdude read nothing from the EEPROM; the chip is unchanged"
        );

        let saved = backups.secure(&on_chip)?;
        avrdude(&mut self.write_chip(saved.as_deref())).with_context(|| match &saved {
            Some(file) => format!(
                "flashing failed; the EEPROM is safe in {}, and flashing this board again writes it back",
                file.display()
            ),
            None => "flashing failed".to_owned(),
        })?;
        if saved.is_some() {
            eprintln!(
                "The EEPROM was written back. A copy stays in {}",
                backups.archive()?.display()
            );
        }
        Ok(())
    }

    fn read_eeprom(&self, file: &Path) -> Command {
        let mut avrdude = self.avrdude();
        avrdude.arg("-U").arg(operation("eeprom:r:", file, ":r"));
        avrdude
    }

    /// One run of avrdude, so that the new firmware never starts on a blank EEPROM. It erases the
    /// chip before the first operation, and verifies each.
    fn write_chip(&self, eeprom: Option<&Path>) -> Command {
        let mut avrdude = self.avrdude();
        avrdude
            .arg("-U")
            .arg(operation("flash:w:", &self.image.file("hex"), ":i"));
        if let Some(file) = eeprom {
            avrdude.arg("-U").arg(operation("eeprom:w:", file, ":r"));
        }
        if self.fuses {
            for (fuse, value) in self.image.fuses {
                avrdude.arg("-U").arg(format!("{fuse}:w:{value:#04x}:m"));
            }
        }
        avrdude
    }

    fn avrdude(&self) -> Command {
        let mut avrdude = Command::new("avrdude");
        avrdude
            .args(["-p", self.image.chip.name, "-c"])
            .arg(&self.programmer);
        if let Some(port) = &self.port {
            avrdude.arg("-P").arg(port);
        }
        avrdude.args(&self.more_options);
        avrdude
    }
}

fn operation(memory_and_direction: &str, file: &Path, format: &str) -> OsString {
    [
        memory_and_direction.as_ref(),
        file.as_os_str(),
        format.as_ref(),
    ]
    .into_iter()
    .collect()
}
