use crate::support::*;

#[test]
fn a_port_write_lands_as_its_instruction_ends() {
    // The pulse lasts as long as the instruction that ends it.
    for (end, cycles) in [("out 0x18, r1", 1), ("cbi 0x18, 7", 2), ("sts 0x38, r1", 2)] {
        let body = format!(r#"DDRB = 0x80; _delay_ms(2); asm("sbi 0x18, 7\n {end}")"#);
        let light = start_main(TINY, &body).measure(ms(5));
        assert_eq!(light.pixel(0, 0)[0].on_time(), us(cycles), "{end}");
    }
}

#[test]
fn writing_pinx_toggles_except_on_the_atmega8515() {
    let body = "PORTB = 0x0f; PINB = 0x3c; report(PORTB)";
    for (board, after) in [(TINY, 0x33), (MEGA328, 0x33), (MEGA8515, 0x0f)] {
        assert_eq!(reports(&mut start_main(board, body)), [after]);
    }
}

#[test]
fn sbi_and_cbi_touch_one_bit_of_pinx_and_of_a_flag_register() {
    let body = r#"DDRB = PORTB = 0x0f; cycles(2); asm("sbi 0x03, 1\n cbi 0x03, 2"); report(PORTB);
        TCCR0B = 1; cycles(300); TCCR0B = 0;
        asm("cbi 0x15, 0"); report(TIFR0);
        asm("sbi 0x15, 1"); report(TIFR0);
        TIFR0 = TIFR0; report(TIFR0)"#;
    assert_eq!(reports(&mut start_main(MEGA328, body)), [0x0d, 7, 5, 0]);
}

#[test]
fn a_pull_up_reads_high_and_lights_nothing() {
    let body = "PORTB = 0x81; cycles(2); report(PINB); MCUCR = _BV(PUD); report(PINB); MCUCR = 0";
    let mut sim = start_main(TINY, body);
    assert_eq!(reports(&mut sim), [0x81, 0]);
    assert!(
        sim.measure(ms(1))
            .leds()
            .iter()
            .all(|led| led.first_lit().is_none())
    );
}

#[test]
fn pinx_shows_an_output_one_cycle_late() {
    let body = r#"uint8_t first, second; DDRB = 0xff;
        asm volatile("out 0x18, %2\n in %0, 0x16\n in %1, 0x16" : "=&r"(first), "=r"(second) : "r"((char)5));
        report(first); report(second)"#;
    assert_eq!(reports(&mut start_main(TINY, body)), [0, 5]);
}

#[test]
fn a_trace_shows_driven_and_floating_pins() {
    let body = "_delay_ms(2); DDRB = 1; cycles(10); PORTB = 1; cycles(20); DDRB = 0";
    let changes = Trace::of(&mut start_main(TINY, body), ms(3)).changes("PB0");
    let (times, levels): (Vec<_>, String) = changes.into_iter().unzip();
    assert_eq!(levels, "z01z");
    assert_eq!(
        [times[2] - times[1], times[3] - times[2]],
        [110_000, 210_000]
    );
}
