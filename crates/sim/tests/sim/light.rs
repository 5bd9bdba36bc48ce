use crate::support::*;

const PICTURE: &str = "
    . . . . . . . .
    . . . . . . . .
    # . # # . . . .
    . . . . . . . .
    . . . . . . . .
    . . . . . . . .
    . . . . . . . .
    . . . . # # # ?";

#[test]
fn a_ghost_is_caught_and_shown() {
    let [clean, ghostly] = [&[][..], &["-DGHOST"]].map(|flags| {
        let mut sim = start(TINY, BUDAPEST, flags);
        sim.send(&[0x4b, 0xff]);
        sim.run(ms(5));
        sim.measure(ms(50))
    });
    clean.assert_art(PICTURE);
    assert_eq!(clean.pixel(0, 3)[0].duty(), 0.0);
    assert!(ghostly.pixel(0, 3)[0].brightness() > 0.03);
    let message = ghostly.compare(PICTURE).unwrap_err().to_string();
    assert!(
        message.contains("  3  ........   +.++....   ^.^^....\n"),
        "{message}"
    );
}

#[test]
fn art_of_another_size_never_matches() {
    let light = start_main(TINY, "").measure(ms(1));
    assert!(light.compare(&"........\n".repeat(8)).is_ok());
    for art in [
        "........\n".repeat(7),
        "????????\n".repeat(9),
        ".......\n".repeat(8),
        String::new(),
    ] {
        assert!(light.compare(&art).is_err(), "{art}");
    }
}

#[test]
fn colours_have_letters() {
    let body = "DDRA = DDRB = DDRD = 0xff; PORTA = 3; PORTB = 0xbf;
        forever { PORTD = 4; cycles(200); PORTD = 8; cycles(20); PORTD = 0; cycles(600); }";
    let light = start_main(ledmux_sim::Board::Rgb4x4, body).measure(ms(5));
    assert_eq!(light.to_string(), "RCWW\nrcww\n....\n....\n");
}

#[test]
fn weighted_duty_ignores_where_the_window_cuts_the_scan() {
    let mut sim = start_main(TINY, "DDRB = 8; OCR1A = 255; TCCR1A = 0x83; TCCR1B = 9");
    for _ in 0..5 {
        let led = sim.measure(us(10_700)).pixel(4, 0)[0];
        assert!((led.duty() - 0.25).abs() < 2e-4, "{}", led.duty());
        assert_eq!(led.refresh_hz(), Some(1e6 / 1024.0));
    }
    assert_eq!(sim.measure(us(10_240)).pixel(4, 0)[0].on_time(), us(2560));
}

#[test]
fn a_short_window_tells_when_an_led_came_on() {
    let mut sim = start_main(
        TINY,
        "DDRB = 0xff; PORTB = 0x80; _delay_us(1500); PORTB = 0xc0",
    );
    let light = sim.measure(ms(1));
    let [steady, late, dark] = [0, 1, 2].map(|x| light.pixel(x, 0)[0]);
    assert_eq!(
        (steady.first_lit(), steady.longest_flash()),
        (Some(ms(0)), ms(1))
    );
    assert!(late.first_lit().unwrap().abs_diff(us(500)) < us(30));
    assert_eq!(late.first_lit().unwrap() + late.on_time(), ms(1));
    assert_eq!((dark.first_lit(), light.refresh_hz()), (None, None));
}

#[test]
#[should_panic(expected = "module 0: 1 bytes lost")]
fn assert_healthy_names_the_trouble() {
    let mut sim = start_main(TINY, "");
    sim.send(&[0]);
    sim.assert_healthy();
}
