//! Messages: reading them, setting them in a font, and scrolling them.

mod banner;
pub mod file;
mod font;
mod scroller;
mod tiny_font;

use anyhow::{Result, ensure};

pub use self::banner::Banner;
pub use self::scroller::{Scroller, Style};
use crate::args::MessageArgs;
use crate::bitmap::Size;

const SLOWEST: f64 = 0.01;
const FASTEST: f64 = 1000.0;

pub fn read(args: &MessageArgs) -> Result<String> {
    if let Some(path) = &args.file {
        return file::read(path, args.encoding);
    }
    let message = args.message.clone().unwrap_or_default();
    ensure!(
        !message.is_empty(),
        "the message is empty; `ledmux clear` darkens the display"
    );
    Ok(message)
}

/// In columns a second. Letters grow with the display, so they pass at the same rate on all.
pub fn default_speed((_, height): Size) -> f64 {
    (height as f64 * 10.0 / 8.0).min(FASTEST)
}

pub fn check_speed(speed: f64) -> Result<f64, String> {
    if speed == 0.0 || (SLOWEST..=FASTEST).contains(&speed) {
        Ok(speed)
    } else {
        Err(format!(
            "speed is {SLOWEST} to {FASTEST} columns a second, or 0 for still text"
        ))
    }
}
