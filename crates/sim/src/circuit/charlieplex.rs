//! 132 LEDs, one for each ordered pair of twelve pins.

use super::{Circuit, Probe, ones};
use crate::fault::FaultKind;
use crate::mcu::pins::{B, D, Pins, port_of};
use crate::meter::led_set;

const WIDTH: usize = 11;

/// Lines 0 to 5 are PD2 to PD7, and lines 6 to 11 are PB0 to PB5.
fn lines(pins: u64) -> u64 {
    u64::from(port_of(pins, D) >> 2) | u64::from(port_of(pins, B) & 0x3f) << 6
}

pub struct Charlieplex12;

impl Circuit for Charlieplex12 {
    fn drive(&mut self, now: u64, pins: &Pins, probe: &mut Probe) {
        let (anodes, cathodes) = (lines(pins.high), lines(pins.low));
        let clash = cathodes != 0 && anodes.count_ones() > 1;
        probe.faults.track(FaultKind::TwoRowsOn, now, clash);
        probe.meter.select_rows(now, anodes);
        let lit = ones(anodes).flat_map(|y| {
            ones(cathodes).map(move |cathode| y * WIDTH + cathode - usize::from(cathode > y))
        });
        probe.meter.show(now, led_set(lit));
    }
}
