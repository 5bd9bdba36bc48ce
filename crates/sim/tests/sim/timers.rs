use ledmux_sim::{Board, FaultKind, Simulator};

use crate::support::*;

/// The cycles for which an LED is on in each period, and the period.
fn pwm(sim: &mut Simulator, (x, y, colour): (usize, usize, usize)) -> (u64, u64) {
    sim.run(ms(10));
    let led = sim.measure(ms(50)).pixel(x, y)[colour];
    sim.assert_healthy();
    let hz = f64::from(sim.board().clock_hz());
    let on = led.longest_flash().as_secs_f64() * hz;
    (
        on.round() as u64,
        (hz / led.refresh_hz().unwrap()).round() as u64,
    )
}

#[test]
fn compare_outputs_follow_the_datasheet_in_every_mode() {
    // OC0A is column 5, OC1A column 4 and OC1B column 3.
    for (setup, x, expected) in [
        ("OCR0A = 9; TCCR0A = 0x40; TCCR0B = 1", 5, (256, 512)),
        ("OCR0A = 99; TCCR0A = 0x42; TCCR0B = 2", 5, (800, 1600)),
        ("OCR0A = 149; TCCR0A = 0x83; TCCR0B = 1", 5, (150, 256)),
        ("OCR0A = 149; TCCR0A = 0xc3; TCCR0B = 1", 5, (106, 256)),
        ("OCR0A = 60; TCCR0A = 0x81; TCCR0B = 1", 5, (120, 510)),
        ("OCR0A = 60; TCCR0A = 0xc1; TCCR0B = 1", 5, (390, 510)),
        ("OCR0A = 60; TCCR0A = 0x41; TCCR0B = 9", 5, (120, 240)),
        ("OCR1A = 299; TCCR1A = 0x83; TCCR1B = 9", 4, (300, 1024)),
        ("OCR1A = 300; TCCR1A = 0x82; TCCR1B = 1", 4, (600, 1022)),
        (
            "OCR1A = 999; OCR1B = 199; TCCR1A = 0x23; TCCR1B = 0x19",
            3,
            (200, 1000),
        ),
        (
            "TCCR1B = 0x18; ICR1 = 699; TCCR1A = 0x40; TCCR1B = 0x19",
            4,
            (700, 1400),
        ),
        (
            "OCR1A = 199; TCCR1A = 0x82; TCCR1B = 0x18; ICR1 = 699; TCCR1B = 0x19",
            4,
            (200, 700),
        ),
        (
            "OCR1A = 200; TCCR1A = 0x80; TCCR1B = 0x10; ICR1 = 700; TCCR1B = 0x11",
            4,
            (400, 1400),
        ),
    ] {
        let mut sim = start_main(TINY, &format!("DDRB = 0xff; {setup}"));
        assert_eq!(pwm(&mut sim, (x, 0, 0)), expected, "{setup}");
    }
}

#[test]
fn the_other_chips_have_their_own_registers_and_pins() {
    let timer0 = "DDRA = PORTA = 0x80; DDRB = 1; OCR0 = 9;
        TCCR0 = _BV(WGM00) | _BV(WGM01) | _BV(COM01) | _BV(CS01)";
    assert_eq!(
        pwm(&mut start_main(MEGA8515, timer0), (7, 0, 0)),
        (80, 2048)
    );
    let timer1 = "DDRA = PORTA = 0x80; DDRD = 0x20; OCR1A = 499; TCCR1A = 0x40; TCCR1B = 9";
    assert_eq!(
        pwm(&mut start_main(MEGA8515, timer1), (2, 0, 2)),
        (500, 1000)
    );
    let timer2 = "DDRD = 4; DDRB = 8; OCR2A = 0; TCCR2A = 0x83; TCCR2B = 3";
    assert_eq!(pwm(&mut start_main(MEGA328, timer2), (0, 9, 0)), (32, 8192));
}

#[test]
fn the_count_is_exact_to_the_cycle() {
    let body = r#"uint8_t a, b, c;
        asm volatile("out 0x33, %3\n in %0, 0x32\n rjmp .+0\n in %1, 0x32\n out 0x32, %4\n nop\n in %2, 0x32"
            : "=&r"(a), "=&r"(b), "=r"(c) : "r"((char)1), "r"((char)100));
        report(a); report(b); report(c)"#;
    assert_eq!(reports(&mut start_main(TINY, body)), [1, 4, 102]);
}

#[test]
fn writing_a_compare_register_does_not_move_the_period() {
    let body =
        "DDRB = 0xff; TCCR0A = 0x42; OCR0A = 199; TCCR0B = 1; forever { OCR0A = 199; cycles(7); }";
    assert_eq!(pwm(&mut start_main(TINY, body), (5, 0, 0)), (200, 400));
}

#[test]
fn a_top_set_below_the_count_is_missed_in_ctc_but_buffered_in_pwm() {
    for (mode, count) in [
        ("TCCR0A = 2; TCCR0B = 1", 130..140),
        ("TCCR0A = 3; TCCR0B = 9", 10..20),
    ] {
        let body =
            format!("OCR0A = 119; {mode}; cycles(100); OCR0A = 50; cycles(30); report(TCNT0)");
        let seen = reports(&mut start_main(TINY, &body))[0];
        assert!(count.contains(&seen), "{mode}: {seen}");
    }
}

#[test]
fn writing_the_count_hides_the_next_match() {
    let body = "OCR0A = 5;
        TCNT0 = 5; TCCR0B = 1; cycles(9); TCCR0B = 0; report(TIFR & _BV(OCF0A));
        TCNT0 = 4; TCCR0B = 1; cycles(9); TCCR0B = 0; report(TIFR & _BV(OCF0A))";
    assert_eq!(reports(&mut start_main(TINY, body)), [0, 1]);
}

#[test]
fn sixteen_bit_registers_share_one_high_byte() {
    let body = "TCNT1H = 0x12; OCR1AL = 0x34; report(OCR1AH);
        TCNT1 = 0x01f0; TCCR1B = 1; (void)TCNT1L; cycles(600); report(TCNT1H)";
    for board in [TINY, MEGA8515, MEGA328] {
        assert_eq!(reports(&mut start_main(board, body)), [0x12, 0x01]);
    }
}

#[test]
fn icr_can_be_written_only_while_it_is_the_top() {
    let mut sim = start_main(
        Board::Rgb4x4,
        "ICR1 = 77; report(ICR1); TCCR1B = 0x18; ICR1 = 77; report(ICR1)",
    );
    assert_eq!(reports(&mut sim), [0, 77]);
    assert_eq!(fault_kinds(&sim), [FaultKind::IgnoredAccess]);
}

#[test]
fn a_forced_match_moves_the_pin_without_the_flag() {
    let body =
        "DDRB = 4; TCCR0A = 0x40; TCCR0B = _BV(FOC0A); cycles(2); report(PINB); report(TIFR)";
    assert_eq!(reports(&mut start_main(TINY, body)), [4, 0]);
}

#[test]
fn resetting_the_prescaler_holds_off_the_next_tick() {
    let body = "TCCR0B = 3; GTCCR = 1; TCNT0 = 0;
        for (char n = 0; n < 20; n++) { GTCCR = 1; cycles(50); }
        report(TCNT0)";
    assert_eq!(reports(&mut start_main(TINY, body)), [0]);
}
