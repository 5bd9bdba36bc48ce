use ledmux_sim::Board::{Mega8515Decoder, Tenlol};
use ledmux_sim::FaultKind;

use crate::support::*;

const LISTEN: &str = "SPCR = _BV(SPE) | _BV(CPOL) | _BV(CPHA);";

#[test]
fn a_reader_has_exactly_one_byte_time() {
    // The loop is `in`, the delay and `rjmp`, against 64 cycles a byte.
    for (delay, keeps_up) in [(61, true), (62, false)] {
        let body = format!("{LISTEN} forever {{ (void)SPDR; cycles({delay}); }}");
        let mut sim = start_main(Tenlol, &body);
        sim.send(&[0; 1000]);
        assert_eq!(sim.elapsed(), ms(5));
        assert_eq!(sim.lost_bytes() == 0, keeps_up, "{}", sim.lost_bytes());
    }
}

#[test]
fn the_newest_byte_wins_and_the_flag_clears_in_two_steps() {
    let body = format!(
        "{LISTEN} _delay_ms(5); report(SPDR); report(SPSR); report(SPSR); (void)SPDR; report(SPSR)"
    );
    let mut sim = start_main(Mega8515Decoder, &body);
    sim.send(&[1, 2, 3]);
    assert_eq!(reports(&mut sim), [3, 0x80, 0x80, 0]);
    assert_eq!(sim.lost_bytes(), 2);
}

#[test]
fn a_byte_wakes_the_cpu() {
    let body = format!("{LISTEN} SPCR |= _BV(SPIE); sei(); sleep_mode(); report(GPIOR0)");
    let mut sim = start_with(Tenlol, "ISR(SPI_STC_vect) { GPIOR0 = SPDR; }", &body);
    assert_eq!(sim.measure(ms(5)).asleep(), 1.0);
    sim.send(&[42]);
    assert_eq!(reports(&mut sim), [42]);
}

#[test]
fn a_wrong_mode_or_rate_and_a_driven_miso_are_faults() {
    for (setup, rate, faults) in [
        ("", 4_000_000, &[][..]),
        ("", 4_100_000, &[FaultKind::SpiTooFast]),
        ("SPCR &= ~_BV(CPHA)", 125_000, &[FaultKind::SpiMode]),
        ("SPCR |= _BV(DORD)", 125_000, &[FaultKind::SpiMode]),
        ("DDRB = _BV(4)", 125_000, &[FaultKind::MisoDriven]),
    ] {
        let mut sim = start_main(Tenlol, &format!("{LISTEN} {setup}"));
        sim.set_bit_rate(rate).unwrap();
        sim.send(&[0]);
        assert_eq!(fault_kinds(&sim), faults, "{setup}");
    }
    assert_eq!(
        faults_of(Mega8515Decoder, "DDRB = _BV(6)"),
        [FaultKind::MisoDriven]
    );
}

#[test]
fn repeated_traffic_is_unbroken_and_ends_on_a_whole_round() {
    let mut sim = start_main(Tenlol, &format!("{LISTEN} forever (void)SPDR"));
    sim.repeat(&[0; 7]);
    sim.run(ms(4));
    assert_eq!(sim.bytes_sent(), 1000);
    sim.stop_repeating();
    sim.run(ms(4));
    assert_eq!(sim.bytes_sent(), 1001);
}

#[test]
fn a_trace_shows_the_bus() {
    let mut sim = start_main(Tenlol, LISTEN);
    sim.queue(&[0xe0, 0x5a, 0x01]);
    assert_eq!(
        Trace::of(&mut sim, us(20)).spi_bytes("PB5", "PB3"),
        [0xe0, 0x5a, 0x01]
    );
}
