//! The firmware images under `examples/`, and the chips that they run on.

use std::path::PathBuf;

use anyhow::{Context, Result};

/// A microcontroller.
#[derive(Debug, PartialEq, Eq)]
pub struct Chip {
    /// Its name, as the compiler and avrdude know it.
    pub name: &'static str,
    /// Its Rust target.
    pub target: &'static str,
}

impl Chip {
    const fn avr(name: &'static str) -> Self {
        Self {
            name,
            target: "avr-none",
        }
    }

    /// Whether it is an AVR.
    pub fn is_avr(&self) -> bool {
        self.target == "avr-none"
    }
}

const ATTINY2313: Chip = Chip::avr("attiny2313");
const ATMEGA8515: Chip = Chip::avr("atmega8515");
const ATMEGA328P: Chip = Chip::avr("atmega328p");
const CORTEX_M0: Chip = Chip {
    name: "cortex-m0",
    target: "thumbv6m-none-eabi",
};

type Fuses = &'static [(&'static str, u8)];

const INTERNAL_1_MHZ: Fuses = &[("lfuse", 0x64)];
const INTERNAL_8_MHZ: Fuses = &[("lfuse", 0xe4)];
// The low fuse goes last: once it is written, a board with a bad crystal no longer answers.
const CRYSTAL_16_MHZ: Fuses = &[("efuse", 0xfc), ("hfuse", 0xd9), ("lfuse", 0xff)];

/// One firmware.
#[derive(Debug, PartialEq, Eq)]
pub struct Image {
    /// The name of its folder, package and binary.
    pub name: &'static str,
    /// What it runs on.
    pub chip: Chip,
    /// The fuse bytes that it needs, under avrdude's names.
    pub fuses: Fuses,
}

/// Every image.
pub static IMAGES: [Image; 10] = [
    Image::new("budapest-direct", ATTINY2313, INTERNAL_1_MHZ),
    Image::new("budapest-shift", ATTINY2313, INTERNAL_8_MHZ),
    Image::new("rgb4x4", ATTINY2313, INTERNAL_8_MHZ),
    Image::new("mega8515-module", ATMEGA8515, INTERNAL_8_MHZ),
    Image::new("mega8515-ticker", ATMEGA8515, INTERNAL_8_MHZ),
    Image::new("mega8515-clock", ATMEGA8515, INTERNAL_8_MHZ),
    Image::new("tenlol-v1", ATMEGA328P, CRYSTAL_16_MHZ),
    Image::new("tenlol-v2", ATMEGA328P, CRYSTAL_16_MHZ),
    Image::new("charlieplex-328p", ATMEGA328P, CRYSTAL_16_MHZ),
    Image::new("cortex-m-qemu", CORTEX_M0, &[]),
];

impl Image {
    const fn new(name: &'static str, chip: Chip, fuses: Fuses) -> Self {
        Self { name, chip, fuses }
    }

    /// The image of this name.
    ///
    /// # Errors
    /// If there is none. The error lists those that exist.
    pub fn named(name: &str) -> Result<&'static Self> {
        IMAGES
            .iter()
            .find(|image| image.name == name)
            .with_context(|| {
                let names = IMAGES.each_ref().map(|image| image.name).join(", ");
                format!("there is no image called `{name}`; the images are {names}")
            })
    }

    /// The folder of its crate.
    pub fn folder(&self) -> PathBuf {
        crate::root().join("examples").join(self.name)
    }

    /// Where `cargo xtask firmware` puts its `elf` or `hex` file.
    pub fn file(&self, extension: &str) -> PathBuf {
        crate::root().join(format!("target/firmware/{}.{extension}", self.name))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::fs;

    use super::*;

    #[test]
    fn every_example_is_listed() {
        let folders: BTreeSet<PathBuf> = fs::read_dir(crate::root().join("examples"))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|folder| folder.join("Cargo.toml").is_file())
            .collect();
        assert_eq!(folders, IMAGES.iter().map(Image::folder).collect());
    }

    #[test]
    fn every_example_is_built_for_the_chip_that_it_is_flashed_to() {
        for image in IMAGES.iter().filter(|image| image.chip.is_avr()) {
            let config = fs::read_to_string(image.folder().join(".cargo/config.toml")).unwrap();
            assert!(
                config.contains(&format!("target-cpu={}", image.chip.name)),
                "{}",
                image.name
            );
        }
    }
}
