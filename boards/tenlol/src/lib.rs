//! The 10LOL module: 8 x 8 RGB LEDs, charlieplexed on 16 lines by an ATmega328P and a TLC5940.
//!
//! Turn on the `tenlol` feature of `ledmux` and build for `avr-none` with
//! `-C target-cpu=atmega328p`. On any other target this crate is empty.
//!
//! The board takes all the port pins it is wired to, Timers 0 and 1, the USART, the SPI port, the
//! EEPROM, the watchdog and the three GPIOR registers, and defines the interrupt handlers for SPI
//! and for Timer 1's compare matches. A firmware that stops scanning for 16 ms is reset.
#![no_std]
#![cfg_attr(target_arch = "avr", feature(asm_experimental_arch))]
#![cfg(any(target_arch = "avr", test))]

mod map;

#[cfg(target_arch = "avr")]
mod display;
#[cfg(target_arch = "avr")]
mod line_timer;
#[cfg(target_arch = "avr")]
mod link;
#[cfg(target_arch = "avr")]
mod module;
#[cfg(target_arch = "avr")]
mod pins;
#[cfg(target_arch = "avr")]
mod registers;
#[cfg(target_arch = "avr")]
mod store;

#[cfg(target_arch = "avr")]
#[doc(hidden)]
pub use ledmux_avr::define_main as __define_main;
#[cfg(target_arch = "avr")]
pub use {module::Module, pins::halt};

#[cfg(target_arch = "avr")]
ledmux_avr::chip_token!();

/// Makes a `fn(Chip) -> !` the firmware's entry point.
#[macro_export]
macro_rules! entry {
    ($main:path) => {
        $crate::__define_main!($crate::Chip, $main);
    };
}
