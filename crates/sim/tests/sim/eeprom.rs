use ledmux_sim::FaultKind;

use crate::support::*;

#[test]
fn a_write_takes_the_chips_write_time() {
    for (board, micros) in [(TINY, 3400), (MEGA8515, 8500), (MEGA328, 3400)] {
        let mut sim = start_main(board, "eeprom_write_byte((uint8_t *)5, 9)");
        sim.run(us(micros - 1000));
        let write = sim.modules()[0].eeprom_write_in_progress().unwrap();
        assert_eq!((write.address, write.old, write.new), (5, 0xff, 9));
        sim.run(us(100));
        assert_eq!(sim.modules()[0].eeprom_write_in_progress(), None);
        assert_eq!(sim.modules()[0].eeprom_writes(), 1);
    }
}

#[test]
fn the_ready_interrupt_waits_for_the_write() {
    let handler = "ISR(EE_READY_vect) { EECR = 0; report(TCNT0); }";
    let body = "TCCR0B = 5; eeprom_write_byte((uint8_t *)99, 1); EECR |= _BV(EERIE); sei()";
    // 3.4 ms in ticks of 64 µs.
    assert_eq!(reports(&mut start_with(MEGA328, handler, body)), [53]);
}

#[test]
fn erasing_and_writing_can_be_done_apart() {
    let body =
        "eeprom_write_byte(0, 0x3c); eeprom_busy_wait(); eeprom_write_byte((uint8_t *)1, 0x3c);
        for (char mode = 1; mode < 3; mode++) {
            eeprom_busy_wait(); EEAR = mode - 1; EEDR = 0x0f; EECR = mode << EEPM0;
            EECR |= _BV(EEMPE); EECR |= _BV(EEPE);
        }";
    let mut sim = start_main(MEGA328, body);
    sim.run(ms(20));
    assert_eq!(sim.modules()[0].eeprom()[..2], [0xff, 0x0c]);
}

#[test]
fn a_late_strobe_and_a_read_during_a_write_are_ignored() {
    let late = start_main(TINY, "EECR |= _BV(EEMPE); cycles(4); EECR |= _BV(EEPE)");
    assert_eq!(late.modules()[0].eeprom_writes(), 0);
    assert_eq!(fault_kinds(&late), [FaultKind::IgnoredAccess]);
    let hasty = "eeprom_write_byte(0, 1); EECR |= _BV(EERE)";
    assert_eq!(faults_of(TINY, hasty), [FaultKind::IgnoredAccess]);
}

#[test]
fn a_power_cut_tears_only_the_cell_being_written() {
    let body = "if (eeprom_read_byte(0) == 0xff)
        for (uint8_t *cell = 0; cell < (uint8_t *)3; cell++) eeprom_write_byte(cell, 7)";
    for (cut_at, left) in [(4, [7, 0x55, 0xff]), (20, [7, 7, 7])] {
        let mut sim = start_main(TINY, body);
        sim.run(ms(cut_at));
        sim.modules_mut()[0].power_cycle(0x55);
        sim.run(ms(20));
        assert_eq!(sim.modules()[0].eeprom()[..3], left);
    }
}

#[test]
fn it_starts_from_the_elf_and_lasts_in_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("eeprom");
    let body = "_delay_ms(2); eeprom_write_byte(&runs, eeprom_read_byte(&runs) + 1)";
    for runs in [41, 42] {
        let mut sim = start_with(TINY, "uint8_t EEMEM runs = 40;", body);
        sim.modules_mut()[0].load_eeprom(&path).unwrap();
        sim.run(ms(10));
        sim.modules()[0].save_eeprom(&path).unwrap();
        assert_eq!(std::fs::read(&path).unwrap()[..2], [runs, 0xff]);
    }
    std::fs::write(&path, [0; 129]).unwrap();
    let error = start_main(TINY, "").modules_mut()[0].load_eeprom(&path);
    assert!(error.unwrap_err().to_string().contains("128 bytes"));
}
