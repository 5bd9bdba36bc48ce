//! 132 LEDs charlieplexed on twelve pins of an ATmega328P at 16 MHz, showing a ramp of 16 greys.
//!
//! No board crate is involved: the portable display runs from a timer interrupt.
#![no_std]
#![no_main]
#![feature(abi_avr_interrupt)]

mod pin;
mod timer;

use core::cell::RefCell;

use avr_device::atmega328p::Peripherals;
use avr_device::interrupt::{self, Mutex};
use ledmux::display::{Display, Timing};
use ledmux::driver::{ActiveHigh, Charlieplex};
use ledmux::frame::{Canvas, GreyFrame};

use pin::Pins;
use timer::Timer;

type Frame = GreyFrame<11, 12>;
type Matrix = Display<Charlieplex<Pins, 12, ActiveHigh>, Timer, &'static mut Frame>;

const TIMING: Timing = Timing::new(Timer::HZ).with_refresh_hz(120).with_bits(4);

/// The display borrows it, so that it is never copied across the stack.
static mut FRAME: Frame = Frame::new();
static MATRIX: Mutex<RefCell<Option<Matrix>>> = Mutex::new(RefCell::new(None));

#[avr_device::entry]
fn main() -> ! {
    let frame: *mut Frame = &raw mut FRAME;
    // SAFETY: `main` runs once, and nothing else names `FRAME`.
    let frame: &'static mut Frame = unsafe { &mut *frame };
    for y in 0..12 {
        for x in 0..11 {
            frame.set_pixel(x, y, (x + y) as u8 % 16 * 17);
        }
    }

    let Some(chip) = Peripherals::take() else {
        halt()
    };
    let driver = Charlieplex::new(pin::take(chip.PORTD, chip.PORTB), ActiveHigh);
    let Ok(matrix) = Display::new(driver, Timer::start(chip.TC1), frame, TIMING) else {
        halt()
    };
    interrupt::free(|cs| {
        if let Ok(mut slot) = MATRIX.borrow(cs).try_borrow_mut() {
            *slot = Some(matrix);
        }
    });

    chip.CPU.smcr().write(|w| w.sm().idle().se().set_bit());
    // SAFETY: this is outside any critical section.
    unsafe { interrupt::enable() };
    loop {
        avr_device::asm::sleep();
    }
}

#[avr_device::interrupt(atmega328p)]
fn TIMER1_COMPA() {
    interrupt::free(|cs| {
        if let Ok(Some(matrix)) = MATRIX.borrow(cs).try_borrow_mut().as_deref_mut() {
            let Ok(wait) = matrix.step();
            matrix.clock_mut().interrupt_after(wait);
        }
    });
}

/// Stops in the dark.
fn halt() -> ! {
    interrupt::disable();
    pin::float_all();
    loop {
        avr_device::asm::sleep();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    halt()
}
