//! The command line.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, value_parser};
use ledmux_core::frame::Rgb;
use ledmux_core::layout::{Order, Orientation};

use crate::board::Board;
use crate::export::{self, Language};
use crate::{colour, text};

const MAX_MODULES: usize = 1024;

/// Shows text and pictures on LED matrix displays, or in the terminal when there is no --to.
#[derive(Parser)]
#[command(name = "ledmux", version)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub display: DisplayArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Scroll a message
    Text {
        #[command(flatten)]
        message: MessageArgs,
        /// Colour of the letters: a name, or hex digits as in ff8800
        #[arg(long, alias = "color", default_value = "white", value_parser = colour::parse)]
        colour: Rgb,
        /// Colour behind the letters
        #[arg(long, value_name = "COLOUR", default_value = "black", value_parser = colour::parse)]
        background: Rgb,
        /// Columns a second; 0 holds the text still [default: 10 for every 8 rows]
        #[arg(long, value_parser = speed)]
        speed: Option<f64>,
    },
    /// Show a PNG, GIF, JPEG or BMP file, or raw RGB frames
    Play(PictureArgs),
    /// Show each module's address, orientation and colour order
    Pattern,
    /// Turn every LED off
    Clear,
    /// Set the brightness of 10LOL and mega8515 modules
    ///
    /// tenlol-v2 modules store it in EEPROM; the others forget it at power-off. On 10LOL it sets
    /// the LED current, and the firmware's default is 48,69,64.
    Brightness {
        /// 0 to 255, or one level for each colour as R,G,B
        #[arg(value_parser = brightness)]
        level: Rgb,
        /// Only the module at this address [default: all]
        #[arg(long, value_name = "ADDRESS", value_parser = address)]
        module: Option<u8>,
    },
    /// Give an address to the module whose address pin is held low
    #[command(after_help = ADDRESS_PIN)]
    Address {
        /// 0 to 254
        #[arg(value_parser = address)]
        address: Option<u8>,
    },
    /// Print text or a picture as a Rust or C array
    Export {
        #[command(subcommand)]
        subject: Export,
        /// Language of the source code
        #[arg(long, global = true, default_value = "rust")]
        language: Language,
        /// What the names of the constants begin with [default: TEXT or PICTURE]
        #[arg(long, global = true, value_parser = export::parse_name)]
        name: Option<String>,
    },
    /// Scroll a message that a web page or a script can change
    Serve(ServeArgs),
}

pub const ADDRESS_PIN: &str = "\
A module takes a new address only while its address pin is held low. That pin is PC4, marked SDA
on a 10LOL board. Connect it to ground on one module, run `ledmux address N --board B --to DEST`,
and take the wire off again. The module then shows N, and keeps the address in EEPROM. Modules
whose pin is left open keep theirs. A new module has address 0.";

#[derive(Subcommand)]
pub enum Export {
    /// A message, as columns of bits
    Text(MessageArgs),
    /// A picture file, as frames of the display's size
    Picture(PictureArgs),
}

#[derive(clap::Args)]
pub struct MessageArgs {
    /// The text to show
    #[arg(required_unless_present = "file", conflicts_with_all = ["file", "encoding"])]
    pub message: Option<String>,
    /// Read the text from this file, or from standard input if it is -
    #[arg(long)]
    pub file: Option<PathBuf>,
    /// The file's encoding, such as windows-1250, if it is not UTF-8 and has no byte-order mark
    #[arg(long, value_parser = text::file::parse_encoding)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

#[derive(clap::Args)]
pub struct PictureArgs {
    /// The picture; for play, - reads raw RGB frames of the display's size from standard input
    pub file: PathBuf,
    /// Milliseconds a frame [default: a GIF's own; 500 for a strip; raw frames as they come]
    #[arg(long, value_name = "MS", value_parser = delay)]
    pub delay: Option<Duration>,
}

#[derive(clap::Args)]
pub struct ServeArgs {
    /// Where to listen; an address other than loopback needs a token
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:8080")]
    pub listen: SocketAddr,
    /// The secret that clients must send
    #[arg(long, env = "LEDMUX_TOKEN", hide_env_values = true)]
    pub token: Option<String>,
    /// A host name by which clients reach this computer; may be repeated
    #[arg(long, value_name = "NAME")]
    pub allow_host: Vec<String>,
    /// Where the message is kept [default: ledmux/message.json in the user's state folder]
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Display")]
pub struct DisplayArgs {
    /// The kind of display; needed with --to [default: tenlol-v2]
    #[arg(long, global = true)]
    board: Option<Board>,
    /// A serial port, a spidev, a file, or - for standard output; repeat it for several buses
    #[arg(long, global = true, value_name = "DEST")]
    pub to: Vec<PathBuf>,
    /// Modules across and down [default: 1x1]
    #[arg(long, global = true, value_name = "COLSxROWS", value_parser = wall)]
    pub wall: Option<(usize, usize)>,
    /// How addresses run from the top left; folded is serpentine with those rows upside down
    #[arg(long, global = true, default_value = "rows", value_parser = order())]
    pub order: Order,
    /// How far modules are turned clockwise: one value for all, or a comma-separated one for each
    #[arg(long, global = true, default_value = "0", value_delimiter = ',', value_parser = orientation())]
    pub orientation: Vec<Orientation>,
    /// The address of the first module on each bus
    #[arg(long, global = true, value_name = "ADDRESS", default_value = "0", value_parser = address)]
    pub first_address: u8,
    /// Gamma correction; 1 sends values as they are
    #[arg(long, global = true, default_value_t = colour::SCREEN_GAMMA, value_parser = gamma)]
    pub gamma: f64,
    /// Make one pass, and leave the last frame lit
    #[arg(long, global = true)]
    pub once: bool,
    /// The rate of a serial port [default: the board's, or 115200 for a bridge to SPI]
    #[arg(long, global = true, value_parser = value_parser!(u32).range(50..))]
    pub baud: Option<u32>,
    /// The clock rate of a spidev [default: the board's]
    #[arg(long, global = true, value_name = "HZ", value_parser = value_parser!(u32).range(1000..))]
    pub spi_hz: Option<u32>,
    /// Milliseconds to wait after opening a serial port, for bridges that reset then
    #[arg(long, global = true, value_name = "MS", default_value = "2000", value_parser = settle)]
    pub settle: Duration,
}

impl DisplayArgs {
    pub fn board(&self) -> Result<Board> {
        match self.board {
            Some(board) => Ok(board),
            None if self.to.is_empty() => Ok(Board::TenlolV2),
            // Their protocols clash, so a guess could change a module's stored settings.
            None => bail!("--to needs --board: budapest, rgb4x4, mega8515, tenlol-v1 or tenlol-v2"),
        }
    }
}

fn number(text: &str, least: f64, most: f64) -> Result<f64, String> {
    (text.parse().ok())
        .filter(|number| (least..=most).contains(number))
        .ok_or_else(|| format!("give a number from {least} to {most}"))
}

fn gamma(text: &str) -> Result<f64, String> {
    number(text, 0.2, 5.0)
}

fn speed(text: &str) -> Result<f64, String> {
    text::check_speed(text.parse().unwrap_or(f64::NAN))
}

fn milliseconds(text: &str, least: f64) -> Result<Duration, String> {
    number(text, least, 86_400_000.0).map(|ms| Duration::from_micros((ms * 1000.0).round() as u64))
}

fn delay(text: &str) -> Result<Duration, String> {
    milliseconds(text, 1.0)
}

fn settle(text: &str) -> Result<Duration, String> {
    milliseconds(text, 0.0)
}

fn byte(text: &str) -> Option<u8> {
    match text.trim().strip_prefix("0x") {
        Some(hex) => u8::from_str_radix(hex, 16).ok(),
        None => text.trim().parse().ok(),
    }
}

fn address(text: &str) -> Result<u8, &'static str> {
    byte(text)
        .filter(|&address| address != ledmux_core::protocol::tenlol::BROADCAST)
        .ok_or("addresses run from 0 to 254")
}

fn brightness(text: &str) -> Result<Rgb, &'static str> {
    let levels: Option<Vec<u8>> = text.split(',').map(byte).collect();
    match levels.as_deref() {
        Some(&[all]) => Ok(Rgb::new(all, all, all)),
        Some(&[r, g, b]) => Ok(Rgb::new(r, g, b)),
        _ => Err("give one level from 0 to 255, or three as in 48,69,64"),
    }
}

fn wall(text: &str) -> Result<(usize, usize), String> {
    let count = |text: &str| text.trim().parse::<usize>().ok();
    text.split_once(['x', 'X', '×'])
        .and_then(|(columns, rows)| count(columns).zip(count(rows)))
        .filter(|(columns, rows)| (1..=MAX_MODULES).contains(&columns.saturating_mul(*rows)))
        .ok_or_else(|| format!("give modules across and down, as in 30x2; {MAX_MODULES} at most"))
}

fn order() -> impl TypedValueParser<Value = Order> {
    named(
        ["rows", "serpentine", "folded"],
        [Order::Rows, Order::Serpentine, Order::Folded],
    )
}

fn orientation() -> impl TypedValueParser<Value = Orientation> {
    let names = [
        "0",
        "90",
        "180",
        "270",
        "mirrored",
        "mirrored-90",
        "mirrored-180",
        "mirrored-270",
    ];
    named(names, Orientation::ALL)
}

fn named<T: Copy + Send + Sync + 'static, const N: usize>(
    names: [&'static str; N],
    values: [T; N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(move |given| {
        let at = names.iter().position(|name| *name == given);
        at.map(|at| values[at]).ok_or("unknown name")
    })
}
