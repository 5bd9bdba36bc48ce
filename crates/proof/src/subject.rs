//! The AVR images, each with the board that it runs on and the protocol that it speaks.

use std::path::Path;

use anyhow::{Context, Result};
use ledmux_core::frame::{Canvas, RgbFrame};
use ledmux_core::protocol::tenlol::{BROADCAST, Command};
use ledmux_core::protocol::{budapest, rgb4x4};
use ledmux_sim::{Board, Firmware, Simulator};

use crate::{Bus, Levels, build};

/// What an image listens to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// Nothing: it draws its own pictures.
    None,
    /// Budapest.
    Budapest,
    /// RGB 4x4.
    Rgb4x4,
    /// 10LOL, in this dialect.
    Tenlol(Bus),
}

/// An image that the simulator can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subject {
    /// The image's name.
    pub name: &'static str,
    /// What it runs on.
    pub board: Board,
    /// What it listens to.
    pub protocol: Protocol,
}

const SUBJECTS: [(&str, Board, Protocol); 9] = [
    ("budapest-direct", Board::BudapestDirect, Protocol::Budapest),
    ("budapest-shift", Board::BudapestShift, Protocol::Budapest),
    ("rgb4x4", Board::Rgb4x4, Protocol::Rgb4x4),
    (
        "mega8515-module",
        Board::Mega8515Decoder,
        Protocol::Tenlol(Bus::V1),
    ),
    ("mega8515-ticker", Board::Mega8515Decoder, Protocol::None),
    ("mega8515-clock", Board::Mega8515Breadboard, Protocol::None),
    ("tenlol-v1", Board::Tenlol, Protocol::Tenlol(Bus::V1)),
    ("tenlol-v2", Board::Tenlol, Protocol::Tenlol(Bus::V2)),
    ("charlieplex-328p", Board::Charlieplex12, Protocol::None),
];

impl Subject {
    /// The image of this name.
    ///
    /// # Errors
    /// If there is none, or the simulator has no board for it.
    pub fn named(name: &str) -> Result<Self> {
        xtask::Image::named(name)?;
        let found = SUBJECTS.into_iter().find(|subject| subject.0 == name);
        let (name, board, protocol) =
            found.with_context(|| format!("the simulator has no board for {name}"))?;
        Ok(Self {
            name,
            board,
            protocol,
        })
    }

    /// Builds the image and loads it.
    ///
    /// # Errors
    /// If it cannot be built.
    pub fn firmware(self) -> Result<Firmware> {
        Ok(Firmware::load(build(self.name)?)?)
    }

    /// One board that runs the image and is ready for bytes.
    ///
    /// # Errors
    /// If the image cannot be built, or does not fit the board.
    pub fn boot(self) -> Result<Simulator> {
        self.boot_from(&build(self.name)?)
    }

    /// As [`boot`](Self::boot), with another build of the image.
    ///
    /// # Errors
    /// If the file is no firmware for the board.
    pub fn boot_from(self, elf: &Path) -> Result<Simulator> {
        Ok(Simulator::boot(self.board, elf)?)
    }

    /// How many LEDs one board has.
    pub fn leds(self) -> usize {
        self.board.width() * self.board.height() * self.board.colours()
    }

    /// The level of a fully lit LED.
    pub fn top(self) -> u8 {
        match self.protocol {
            Protocol::Budapest => 1,
            Protocol::Rgb4x4 => rgb4x4::MAX_LEVEL,
            _ => u8::MAX,
        }
    }

    /// A picture from the level of each LED, by its number.
    pub fn picture(self, level: impl FnMut(usize) -> u8) -> Levels {
        (0..self.leds()).map(level).collect()
    }

    /// A picture with about half of its LEDs dark and the rest at any level, the lowest and the
    /// highest among them.
    pub fn random_picture(self, seed: u64) -> Levels {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut levels: Vec<u8> = (0..self.leds())
            .map(|led| match led {
                0 => 1,
                1 => self.top(),
                _ if led % 2 == 0 => 0,
                _ => random.u8(1..=self.top()),
            })
            .collect();
        random.shuffle(&mut levels);
        levels.into_iter().collect()
    }

    /// Pictures that between them hold every level once, in rising order, and then the top one.
    pub fn ramps(self) -> impl Iterator<Item = Levels> {
        let top = usize::from(self.top());
        (0..=top)
            .step_by(self.leds())
            .map(move |first| self.picture(|led| (first + led).min(top) as u8))
    }

    /// The bytes that put `picture` on every board that listens, from the core's encoders.
    pub fn encode(self, picture: &Levels) -> Vec<u8> {
        match self.protocol {
            Protocol::None => Vec::new(),
            Protocol::Budapest => {
                let mut frame = budapest::Frame::new();
                for (led, &level) in picture.iter().enumerate() {
                    frame.set_pixel(led % 8, led / 8, level > 0);
                }
                budapest::encode(&frame).collect()
            }
            Protocol::Rgb4x4 => rgb4x4::encode(&rgb_frame(picture)).collect(),
            Protocol::Tenlol(bus) => bus.frame(BROADCAST, &rgb_frame(picture)),
        }
    }

    /// The bytes that put `picture` on every page of a module, and leave it selected.
    pub fn encode_on_all_pages(self, bus: Bus, picture: &Levels) -> Vec<u8> {
        let write_to = |write| {
            bus.encode([Command::Flip {
                address: BROADCAST,
                show: 0,
                write,
            }])
        };
        (1..=bus.pages())
            .flat_map(|next| [self.encode(picture), write_to(next)].concat())
            .collect()
    }
}

fn rgb_frame<const W: usize, const H: usize>(picture: &Levels) -> RgbFrame<W, H> {
    let mut frame = RgbFrame::new();
    frame.levels_mut().copy_from_slice(picture);
    frame
}
