//! What each board image must reach, and what the board's original firmware did.

/// The figures of one image that the bench and the tests hold it to.
#[derive(Clone, Copy, Debug)]
pub struct Targets {
    /// The image.
    pub name: &'static str,
    /// The lowest refresh rate in hertz, idle or under traffic.
    pub refresh: f64,
    /// The lowest brightness of a fully lit LED.
    pub brightness: f64,
    /// The strongest ghost.
    pub ghost: f64,
    /// The most bytes of flash.
    pub flash: usize,
    /// The most bytes of RAM, stack included.
    pub ram: usize,
    /// The baud rate or SPI clock at which no byte may be lost.
    pub bit_rate: u32,
    /// The figures of the original firmware.
    pub original: Original,
}

/// The figures of a board's original firmware, as text. Those unknown are empty.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "each is the figure of that name")]
pub struct Original {
    pub refresh: &'static str,
    pub levels: &'static str,
    pub brightness: &'static str,
    pub ghost: &'static str,
    pub link: &'static str,
    pub baud_error: &'static str,
    pub flash: &'static str,
    pub ram: &'static str,
}

const BUDAPEST_SHIFT: Targets = Targets {
    name: "budapest-shift",
    refresh: 150.0,
    brightness: 0.99,
    ghost: 0.0024,
    flash: 438,
    ram: 64,
    bit_rate: 9600,
    original: Original {
        refresh: "50 Hz",
        levels: "2",
        brightness: "1.00",
        ghost: "0.0024",
        link: "0",
        baud_error: "",
        flash: "438 B",
        ram: "21 B",
    },
};

const BUDAPEST_DIRECT: Targets = Targets {
    name: "budapest-direct",
    refresh: 200.0,
    brightness: 0.98,
    ghost: 0.0,
    flash: 372,
    original: Original {
        refresh: "22 Hz",
        levels: "2",
        brightness: "0.89",
        ghost: "0.50",
        link: "",
        baud_error: "8.5%",
        flash: "372 B",
        ram: "23 B",
    },
    ..BUDAPEST_SHIFT
};

const RGB4X4: Targets = Targets {
    name: "rgb4x4",
    refresh: 200.0,
    brightness: 0.9,
    ghost: 0.0,
    flash: 2048,
    ram: 126,
    bit_rate: 19_200,
    original: Original {
        refresh: "90 Hz",
        levels: "32 steps",
        brightness: "0.59",
        ghost: "0",
        link: "0",
        baud_error: "",
        flash: "1088 B",
        ram: "126 B",
    },
};

const MEGA8515_MODULE: Targets = Targets {
    name: "mega8515-module",
    refresh: 120.0,
    brightness: 0.78,
    ghost: 0.0,
    flash: 4096,
    ram: 500,
    bit_rate: 125_000,
    original: Original {
        refresh: "61 Hz",
        levels: "60 steps",
        brightness: "0.78",
        ghost: "",
        link: "no link",
        baud_error: "",
        flash: "624 B and its message",
        ram: "389 B",
    },
};

/// Besides its refresh rate, a stand-alone image has only to fit its chip.
const MEGA8515_TICKER: Targets = Targets {
    name: "mega8515-ticker",
    refresh: 100.0,
    flash: 8192,
    ram: 512,
    ..MEGA8515_MODULE
};

const MEGA8515_CLOCK: Targets = Targets {
    name: "mega8515-clock",
    original: Original {
        refresh: "",
        flash: "",
        ram: "",
        ..MEGA8515_MODULE.original
    },
    ..MEGA8515_TICKER
};

const TENLOL_V2: Targets = Targets {
    name: "tenlol-v2",
    refresh: 250.0,
    brightness: 0.95,
    ghost: 0.0,
    flash: 4096,
    ram: 1984,
    bit_rate: 2_000_000,
    original: Original {
        refresh: "125 Hz",
        levels: "256",
        brightness: "0.956",
        ghost: "0",
        link: "goes dark; holds 1 MHz",
        baud_error: "",
        flash: "1904 B",
        ram: "1647 B",
    },
};

const TENLOL_V1: Targets = Targets {
    name: "tenlol-v1",
    ..TENLOL_V2
};

impl Targets {
    /// Those of every board image.
    pub const ALL: [Self; 8] = [
        BUDAPEST_DIRECT,
        BUDAPEST_SHIFT,
        RGB4X4,
        MEGA8515_MODULE,
        MEGA8515_TICKER,
        MEGA8515_CLOCK,
        TENLOL_V1,
        TENLOL_V2,
    ];

    /// The greatest [error](crate::Levels::error) of any image while its link is idle.
    pub const ERROR: f64 = 0.005;

    /// The same under traffic.
    pub const ERROR_BUSY: f64 = 0.01;

    /// Those of the image `name`, if it is a board image.
    pub fn of(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|targets| targets.name == name)
    }
}
