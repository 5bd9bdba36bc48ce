//! PD2 to PD7 and PB0 to PB5 as tri-state pins. Each has a type of its own, so that a change takes
//! an instruction or two.

use core::convert::Infallible;

use avr_device::atmega328p::{PORTB, PORTD};
use ledmux::driver::{Drive, TriStatePin, TriStatePins};

pub type Pins = (
    D<2>,
    D<3>,
    D<4>,
    D<5>,
    D<6>,
    D<7>,
    B<0>,
    B<1>,
    B<2>,
    B<3>,
    B<4>,
    B<5>,
);

const PINS: Pins = (D, D, D, D, D, D, B, B, B, B, B, B);

/// Takes the ports, so that nothing else changes them.
pub fn take(_: PORTD, _: PORTB) -> Pins {
    PINS
}

/// For stopping: lets go of the pins, whoever holds them.
pub fn float_all() {
    let Ok(()) = { PINS }.set_each(|_| Some(Drive::Floating));
}

macro_rules! pin_type {
    ($Pin:ident, $Port:ident, $level:ident, $direction:ident) => {
        pub struct $Pin<const BIT: u8>;

        impl<const BIT: u8> TriStatePin for $Pin<BIT> {
            type Error = Infallible;

            /// A floating pin's level bit is kept clear: it has no pull-up, and is ready to be low.
            #[inline(always)]
            fn set(&mut self, drive: Drive) -> Result<(), Infallible> {
                // SAFETY: `take` took the port, pins change only while interrupts are off, and every
                // value of these registers is valid.
                unsafe {
                    let port = $Port::steal();
                    if drive == Drive::Floating {
                        port.$direction()
                            .modify(|r, w| w.bits(r.bits() & !(1 << BIT)));
                        port.$level().modify(|r, w| w.bits(r.bits() & !(1 << BIT)));
                    } else {
                        if drive == Drive::High {
                            port.$level().modify(|r, w| w.bits(r.bits() | 1 << BIT));
                        }
                        port.$direction().modify(|r, w| w.bits(r.bits() | 1 << BIT));
                    }
                }
                Ok(())
            }
        }
    };
}

pin_type!(B, PORTB, portb, ddrb);
pin_type!(D, PORTD, portd, ddrd);
