//! The ATmega8515 PCB on its own, scrolling a message.
#![no_std]
#![no_main]

use ledmux::atmega8515::{self as board, Chip, DecoderPcb, entry};
use ledmux::flash_text;
use ledmux::frame::{Canvas, Rgb, RgbFrame};
use ledmux::text::Scroller;

const MESSAGE: &str = "Hello from ledmux!";
const INK: Rgb = Rgb::YELLOW;
const PAPER: Rgb = Rgb::BLUE;
const COLUMNS_PER_SECOND: u16 = 10;

entry!(main);

fn main(chip: Chip) -> ! {
    let (mut display, mut metronome) = board::start::<DecoderPcb, COLUMNS_PER_SECOND>(chip);
    let mut scroller = Scroller::new(flash_text!(MESSAGE));
    let mut frame: RgbFrame<8, 8> = RgbFrame::new();
    frame.fill(PAPER);
    loop {
        display.refresh(&frame);
        if metronome.take_beat() {
            scroller.scroll(&mut frame, INK, PAPER);
        }
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    board::halt::<DecoderPcb>()
}
