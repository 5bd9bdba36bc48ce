//! An RGB 4x4 display on the pins of an nRF51 (Cortex-M0), for QEMU's `microbit` machine.
//!
//! It decodes the RGB 4x4 protocol from the UART and scans from a polled loop. QEMU has no LEDs, so
//! after each swap the firmware logs how long each was on. A byte that displays ignore ends the run.
#![no_std]
#![no_main]

mod board;
mod meter;

use defmt_semihosting as _;
use ledmux::display::{Display, Timing};
use ledmux::driver::{ActiveHigh, ActiveLow, ColumnPins, RowPins};
use ledmux::frame::RgbFrame;
use ledmux::protocol::rgb4x4::{Command, Decoder, Pages};

const TIMING: Timing = Timing::new(board::CLOCK_HZ)
    .with_bits(5)
    .with_latency_us(20);

#[cortex_m_rt::entry]
fn main() -> ! {
    let (rows, columns, mut uart) = board::start();
    let driver = (
        RowPins::new(rows, ActiveHigh),
        ColumnPins::new(columns.map(meter::Metered::new), ActiveLow),
    );
    let mut display = defmt::unwrap!(Display::new(
        driver,
        board::now,
        RgbFrame::<4, 4>::new(),
        TIMING
    ));
    defmt::info!("{}", TIMING);
    defmt::info!("full level: {} ticks", display.lit_ticks());

    let (mut decoder, mut pages) = (Decoder::new(), Pages::default());
    loop {
        let Ok(_) = display.step();
        let Some(byte) = uart.read() else { continue };
        decoder.feed(byte, &mut pages);
        match Command::decode(byte) {
            Some(Command::Swap) => {
                let levels = display.frame_mut().levels_mut().iter_mut();
                for (level, seven_bits) in levels.zip(pages.shown().levels()) {
                    *level = seven_bits * 2;
                }
                let light = meter::one_refresh(&mut display);
                let Ok(()) = display.stop();
                defmt::info!("light: {}", light);
            }
            Some(_) => {}
            None => {
                let Ok(()) = display.stop();
                semihosting::process::exit(0)
            }
        }
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    board::rows_off();
    semihosting::process::exit(1)
}
