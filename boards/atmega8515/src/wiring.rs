//! How the two builds of the matrix address one LED.
//!
//! An LED's number is `colour << 6 | x << 3 | y`, with red, green and blue as 0, 1 and 2.

use core::convert::Infallible;

use ledmux_avr::Register;
use ledmux_core::driver::{AddressBus, RowDecoder};
use ledmux_core::scan::RowDriver;

use crate::registers::{DDRA, DDRB, DDRC, DDRD, PORTA, PORTB, PORTC, PORTD};

/// PC4 on the PCB, pulled up.
pub(crate) const ADDRESS_PIN: u8 = 1 << 4;

/// A build of the matrix: [`DecoderPcb`] or [`Breadboard`].
pub trait Wiring: sealed::Pins {}

pub(crate) mod sealed {
    pub trait Pins {
        /// The port that turns the addressed LED on and off.
        const GATE: super::Register;
        const GATE_CLOSED: u8;
        /// Dark cycles between two LEDs, in which to `address` the second. At most 64.
        const GAP_CYCLES: u8;
        fn set_up();
        /// Addresses an LED, and gives the value of `GATE` that lights it.
        fn address(led: u8) -> u8;
    }
}

/// The PCB, which addresses an LED through 74HC238 decoders.
#[derive(Debug)]
pub struct DecoderPcb;

const LIGHT_PIN: u8 = 1 << 6;
const POSITION_PINS: u8 = 0b0011_1111;

impl Wiring for DecoderPcb {}

impl sealed::Pins for DecoderPcb {
    const GATE: Register = PORTC;
    const GATE_CLOSED: u8 = ADDRESS_PIN;
    const GAP_CYCLES: u8 = 46;

    #[inline(always)]
    fn set_up() {
        PORTC.write(Self::GATE_CLOSED);
        DDRC.write(LIGHT_PIN);
        DDRB.write(0b11);
        DDRD.write(POSITION_PINS);
    }

    #[inline(always)]
    fn address(led: u8) -> u8 {
        let Ok(()) = RowDecoder::new(DecoderInputs)
            .inverted::<POSITION_PINS>()
            .select(led);
        Self::GATE_CLOSED | LIGHT_PIN
    }
}

/// PD0 to PD5 for the position, then PB0 and PB1 for the colour.
struct DecoderInputs;

impl AddressBus for DecoderInputs {
    type Error = Infallible;

    #[inline(always)]
    fn write_address(&mut self, address: u8) -> Result<(), Infallible> {
        PORTD.write(address & POSITION_PINS);
        PORTB.write(address >> 6);
        Ok(())
    }
}

/// The breadboard, with the rows on port A and a port of columns for each colour.
#[derive(Debug)]
pub struct Breadboard;

impl Wiring for Breadboard {}

impl sealed::Pins for Breadboard {
    const GATE: Register = PORTA;
    const GATE_CLOSED: u8 = 0;
    const GAP_CYCLES: u8 = 60;

    #[inline(always)]
    fn set_up() {
        DDRA.write(0xff);
        DDRB.write(0xff);
        DDRC.write(0xff);
        DDRD.write(0xff);
    }

    #[inline(always)]
    fn address(led: u8) -> u8 {
        let column: u8 = pin_from_top(led, [0x20, 0x10, 0x08]);
        PORTB.write(if led < 64 { column } else { 0 });
        PORTC.write(if led & 64 != 0 { column } else { 0 });
        PORTD.write(if led >= 128 { column } else { 0 });
        pin_from_top(led, [0x04, 0x02, 0x01])
    }
}

/// `0x80 >> n`, where `n` is made of the given bits of `led`. The chip shifts one place a cycle, so
/// narrowing a mask three times is quicker.
#[inline(always)]
fn pin_from_top(led: u8, [four, two, one]: [u8; 3]) -> u8 {
    let pick = |bit: u8, if_clear: u8| -> u8 { if led & bit == 0 { if_clear } else { !if_clear } };
    pick(four, 0xf0) & pick(two, 0xcc) & pick(one, 0xaa)
}
