use ledmux_sim::{Board, FaultKind};

use crate::support::*;

#[test]
fn a_hang_resets_the_chip_and_floats_its_pins() {
    let mut sim = start_main(TINY, "DDRB = PORTB = 0x80; wdt_enable(WDTO_30MS)");
    let on = sim.measure(ms(60)).pixel(0, 0)[0].on_time();
    assert!(on.abs_diff(ms(31)) < us(100), "{on:?}");
    assert_eq!(sim.modules()[0].watchdog_resets(), 1);
    assert_eq!(fault_kinds(&sim), [FaultKind::WatchdogReset]);
}

#[test]
fn feeding_or_disabling_it_prevents_that() {
    for board in [TINY, MEGA8515, MEGA328] {
        for (rest, resets) in [
            ("", 1),
            ("forever { _delay_ms(15); wdt_reset(); }", 0),
            ("wdt_disable()", 0),
            // Without the timed sequence it stays on.
            ("_WD_CONTROL_REG = 0", 1),
        ] {
            let mut sim = start_main(board, &format!("wdt_enable(WDTO_15MS); {rest}"));
            sim.run(ms(50));
            assert_eq!(
                sim.modules()[0].watchdog_resets(),
                resets,
                "{rest} on {board}"
            );
        }
    }
}

#[test]
fn the_reset_flag_tells_why_and_holds_the_watchdog_on() {
    let body = "uint8_t why = MCUSR; wdt_disable(); uint8_t held = WDTCSR & _BV(WDE);
        MCUSR = 0; wdt_disable(); report(why); report(held);
        if (why == _BV(PORF)) wdt_enable(WDTO_15MS)";
    assert_eq!(reports(&mut start_main(MEGA328, body)), [1, 0, 8, 8]);
}

#[test]
fn it_can_interrupt_instead_or_first() {
    for (bits, interrupts, resets) in [("_BV(WDIE)", 3, 0), ("_BV(WDIE) | _BV(WDE)", 1, 1)] {
        let handler = "ISR(WDT_vect) { eeprom_write_byte(0, 0); }";
        let mut sim = start_with(MEGA328, handler, &format!("WDTCSR = {bits}; sei()"));
        sim.run(ms(50));
        let module = &sim.modules()[0];
        assert_eq!(
            (module.eeprom_writes(), module.watchdog_resets()),
            (interrupts, resets)
        );
    }
}

#[test]
fn the_boards_other_chips_keep_their_state_until_the_power_goes() {
    let body = "DDRB = 3; PORTB = 1; PORTB = 3; wdt_enable(WDTO_15MS)";
    let mut sim = start_main(Board::BudapestShift, body);
    sim.run(ms(30));
    assert_eq!(sim.modules()[0].watchdog_resets(), 1);
    assert!(sim.measure(ms(1)).art().starts_with(".......#\n"));
    sim.modules_mut()[0].power_cycle(0);
    assert!(
        sim.measure(ms(1)).art().starts_with(".......#\n"),
        "one bit, not two"
    );
}
