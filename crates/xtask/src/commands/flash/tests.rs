//! Flashing, against a model of avrdude and a chip that can fail after any step.

use tempfile::TempDir;

use super::*;

const SETTINGS: [u8; 8] = [0xff, 0xa1, 41, 0xa1, 10, 20, 30, 0xff];
const BLANK: [u8; 8] = [0xff; 8];

struct Chip {
    eeprom: [u8; 8],
    is_flashed: bool,
    steps_until_failure: usize,
}

impl Chip {
    fn holding(eeprom: [u8; 8]) -> Self {
        Self {
            eeprom,
            is_flashed: false,
            steps_until_failure: usize::MAX,
        }
    }

    fn step(&mut self) -> Result<()> {
        self.steps_until_failure = self
            .steps_until_failure
            .checked_sub(1)
            .context("the cable fell off")?;
        Ok(())
    }

    fn avrdude(&mut self, command: &Command) -> Result<()> {
        let words: Vec<&str> = command
            .get_args()
            .map(|word| word.to_str().unwrap())
            .collect();
        let file = |operation: &str| {
            words
                .iter()
                .find_map(|word| word.strip_prefix(operation)?.strip_suffix(":r"))
        };
        self.step()?;
        if let Some(file) = file("eeprom:r:") {
            fs::write(file, self.eeprom)?;
        }
        if words.iter().any(|word| word.starts_with("flash:w:")) {
            (self.eeprom, self.is_flashed) = (BLANK, false);
            self.step()?;
            self.is_flashed = true;
        }
        if let Some(file) = file("eeprom:w:") {
            for (cell, value) in fs::read(file)?.into_iter().enumerate() {
                self.step()?;
                self.eeprom[cell] = value;
            }
        }
        Ok(())
    }

    fn flash(&mut self, arguments: &str, folder: &TempDir) -> Result<()> {
        let backups = Backups::new(folder.path().to_owned(), "atmega328p");
        job(arguments)?.flash(&backups, |command| self.avrdude(command))
    }
}

fn job(arguments: &str) -> Result<Job> {
    Job::parse(Parser::from_args(arguments.split(' ')))
}

fn dry_run(arguments: &str) -> String {
    let folder = TempDir::new().unwrap();
    job(arguments)
        .unwrap()
        .describe(&Backups::new(folder.path().to_owned(), "chip"))
}

#[test]
fn settings_survive_two_failures_at_any_points() {
    const STEPS: usize = 11;
    for failures in (0..STEPS * STEPS).map(|pair| [pair / STEPS, pair % STEPS]) {
        let (mut chip, folder) = (Chip::holding(SETTINGS), TempDir::new().unwrap());
        for steps in failures {
            chip.steps_until_failure = steps;
            chip.flash("tenlol-v2", &folder).unwrap_err();
        }
        chip.steps_until_failure = STEPS;
        chip.flash("tenlol-v2", &folder).unwrap();
        assert!(chip.is_flashed);
        assert_eq!(chip.eeprom, SETTINGS, "after failures at {failures:?}");
    }
}

#[test]
fn each_module_of_a_wall_keeps_its_own_settings() {
    let folder = TempDir::new().unwrap();
    for eeprom in [
        SETTINGS,
        BLANK,
        [0xff, 0xa1, 7, 0xff, 0xff, 0xff, 0xff, 0xff],
    ] {
        let mut chip = Chip::holding(eeprom);
        chip.flash("tenlol-v2", &folder).unwrap();
        assert!(chip.is_flashed);
        assert_eq!(chip.eeprom, eeprom);
    }
    assert_eq!(
        fs::read(folder.path().join("atmega328p-1.bin")).unwrap(),
        SETTINGS
    );
}

#[test]
fn an_unfinished_backup_is_not_written_over_another_module() {
    let (mut first, folder) = (Chip::holding(SETTINGS), TempDir::new().unwrap());
    first.steps_until_failure = 2;
    first.flash("tenlol-v2", &folder).unwrap_err();
    assert_eq!(first.eeprom, BLANK);

    let neighbour = [0xff, 0xa1, 42, 0xa1, 10, 20, 30, 0xff];
    let mut second = Chip::holding(neighbour);
    let error = second.flash("tenlol-v2", &folder).unwrap_err();
    assert!(
        error.to_string().contains("atmega328p-pending.bin"),
        "{error}"
    );
    assert_eq!(second.eeprom, neighbour);

    first.steps_until_failure = usize::MAX;
    first.flash("tenlol-v2", &folder).unwrap();
    assert_eq!(first.eeprom, SETTINGS);
}

#[test]
fn the_eeprom_is_erased_on_request() {
    let mut chip = Chip::holding(SETTINGS);
    chip.flash("tenlol-v2 --erase-eeprom", &TempDir::new().unwrap())
        .unwrap();
    assert_eq!(chip.eeprom, BLANK);
}

#[test]
fn fuses_are_written_only_on_request() {
    assert!(!dry_run("tenlol-v1").contains("fuse"));
    let crystal = "-U efuse:w:0xfc:m -U hfuse:w:0xd9:m -U lfuse:w:0xff:m";
    assert!(dry_run("tenlol-v1 --fuses").contains(crystal));
    assert!(dry_run("--fuses budapest-direct").contains("-U lfuse:w:0x64:m"));
}

#[test]
fn programmer_port_and_further_options_reach_both_runs() {
    let script = dry_run("rgb4x4 -c avrisp --port /dev/ttyACM0 -- -b 19200");
    let start = "avrdude -p attiny2313 -c avrisp -P /dev/ttyACM0 -b 19200 -U ";
    assert_eq!(script.matches(start).count(), 2, "{script}");
}

#[test]
fn mistakes_are_named() {
    for (arguments, cause) in [
        ("--fuses", "name the image"),
        ("tenlol", "no image called `tenlol`"),
        ("cortex-m-qemu", "not for an AVR"),
        ("rgb4x4 --fuse", "--fuse"),
        ("rgb4x4 --port", "--port"),
        ("rgb4x4 tenlol-v1", "tenlol-v1"),
    ] {
        let error = job(arguments).unwrap_err().to_string();
        assert!(error.contains(cause), "{arguments}: {error}");
    }
}
