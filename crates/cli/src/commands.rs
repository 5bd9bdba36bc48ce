//! What each command does. Input is read and checked before any destination is opened.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use ledmux_core::frame::Rgb;
use ledmux_core::protocol::tenlol::{BROADCAST, Command as BusCommand};

use crate::args::{ADDRESS_PIN, Args, Command, DisplayArgs, Export, MessageArgs, PictureArgs};
use crate::board::Board;
use crate::display::Display;
use crate::export::Language;
use crate::layout::Layout;
use crate::link::{Pace, is_standard_stream};
use crate::source::{Passes, RawFrames, Source, Still, pattern};
use crate::text::{Banner, Scroller, Style};
use crate::{encode, export, picture, player, serve, tell, text, warn};

pub fn run(Args { command, display }: Args) -> Result<()> {
    match command {
        Command::Text {
            message,
            colour,
            background,
            speed,
        } => scroll(&display, &message, (colour, background), speed),
        Command::Play(picture) => play(&display, &picture),
        Command::Pattern => {
            let layout = Layout::new(&display)?;
            let mut pattern = Still::new(pattern::draw(&layout), Pace::of(&display).still_passes());
            show(&display, layout, &mut pattern)
        }
        Command::Clear => clear(&display),
        Command::Brightness { level, module } => set_brightness(&display, level, module),
        Command::Address {
            address: Some(address),
        } => set_address(&display, address),
        Command::Address { address: None } => print(&format!("{ADDRESS_PIN}\n")),
        Command::Export {
            subject,
            language,
            name,
        } => print_source(&display, &subject, language, name.as_deref()),
        Command::Serve(server) => serve::run(&display, &server),
    }
}

fn show(args: &DisplayArgs, layout: Layout, source: &mut dyn Source) -> Result<()> {
    player::run(source, Display::open(args, layout)?)
}

fn print(text: &str) -> Result<()> {
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn scroll(
    args: &DisplayArgs,
    message: &MessageArgs,
    (colour, background): (Rgb, Rgb),
    speed: Option<f64>,
) -> Result<()> {
    let layout = Layout::new(args)?;
    if let Some(file) = &message.file {
        refuse_to_overwrite(file, args)?;
    }
    let banner = typeset(&text::read(message)?, &layout);
    let speed = speed.unwrap_or(text::default_speed(layout.size));
    let pace = Pace::of(args);
    let passes = if speed == 0.0 {
        pace.still_passes()
    } else {
        pace.passes
    };
    if speed == 0.0 && banner.width() > layout.size.0 {
        warn("the text is wider than the display, so --speed 0 shows only its start");
    }
    let style = Style {
        colour,
        background,
        speed,
    };
    let mut scroller = Scroller::new(banner, style, &layout, passes);
    show(args, layout, &mut scroller)
}

fn typeset(message: &str, layout: &Layout) -> Banner {
    let banner = Banner::new(message, layout.size.1);
    if let Some(warning) = banner.warning() {
        warn(&warning);
    }
    banner
}

fn play(args: &DisplayArgs, PictureArgs { file, delay }: &PictureArgs) -> Result<()> {
    let (layout, pace) = (Layout::new(args)?, Pace::of(args));
    let mut source: Box<dyn Source> = if is_standard_stream(file) {
        Box::new(RawFrames::from_standard_input(layout.size, *delay, pace)?)
    } else {
        refuse_to_overwrite(file, args)?;
        picture::open(file, layout.size, *delay, pace)?
    };
    show(args, layout, source.as_mut())
}

fn refuse_to_overwrite(input: &Path, args: &DisplayArgs) -> Result<()> {
    if let Ok(real) = fs::canonicalize(input) {
        let is_input = |to: &_| fs::canonicalize(to).is_ok_and(|to| to == real);
        ensure!(
            !args.to.iter().any(is_input),
            "--to would overwrite {}, which is the input",
            input.display()
        );
    }
    Ok(())
}

fn clear(args: &DisplayArgs) -> Result<()> {
    let layout = Layout::new(args)?;
    let bytes = encode::clear(layout.board);
    Display::open(args, layout)?.send_to_every_bus(&bytes)
}

fn set_brightness(args: &DisplayArgs, level: Rgb, module: Option<u8>) -> Result<()> {
    ensure!(
        !args.to.is_empty(),
        "brightness needs --to; the terminal does not show it"
    );
    let board = args.board()?;
    let select = BusCommand::Select(module.unwrap_or(BROADCAST));
    let bytes = bus_commands(
        board,
        &[select, BusCommand::Brightness(level)],
        "brightness",
    )?;
    Display::open(args, Layout::new(args)?)?.send_to_every_bus(&bytes)
}

fn set_address(args: &DisplayArgs, address: u8) -> Result<()> {
    let bytes = bus_commands(args.board()?, &[BusCommand::SetAddress(address)], "address")?;
    let mut args = args.clone();
    args.wall = Some((args.to.len().max(1), 1));
    args.orientation.truncate(1);
    args.first_address = address;
    let layout = Layout::new(&args)?;
    let mut number = Still::new(pattern::draw(&layout), Passes::One);

    tell(ADDRESS_PIN);
    let mut display = Display::open(&args, layout)?;
    display.send_to_every_bus(&bytes)?;
    display.wait_for_eeprom();
    player::run(&mut number, display)
}

fn bus_commands(board: Board, commands: &[BusCommand], setting: &str) -> Result<Vec<u8>> {
    ensure!(
        board.is_addressed(),
        "{board} has no {setting} setting; mega8515, tenlol-v1 and tenlol-v2 have"
    );
    Ok(encode::tenlol::session(board, commands))
}

fn print_source(
    args: &DisplayArgs,
    subject: &Export,
    language: Language,
    name: Option<&str>,
) -> Result<()> {
    ensure!(
        args.to.is_empty(),
        "export takes no --to; redirect its output with > FILE"
    );
    let layout = Layout::new(args)?;
    let listing = match subject {
        Export::Text(message) => {
            let message = text::read(message)?;
            export::text(&message, &typeset(&message, &layout))
        }
        Export::Picture(PictureArgs { file, delay }) => {
            let mut frames = picture::open(file, layout.size, *delay, Pace::SINGLE_PASS)?;
            export::picture(file, frames.as_mut(), &layout, args.gamma)?
        }
    };
    print(&listing.source(language, name))
}
