use ledmux_sim::{Board, Error, Firmware, Simulator};

use crate::support::*;

fn refusal(board: Board, file: &[u8]) -> String {
    let simulator = Firmware::from_elf(file).and_then(|firmware| Simulator::new(board, &firmware));
    simulator.unwrap_err().to_string()
}

#[test]
fn the_wrong_chip_is_named() {
    let firmware = firmware(TINY, BUDAPEST, &[]);
    assert_eq!(firmware.chip(), Some("attiny2313"));
    let error = Simulator::new(Board::Tenlol, &firmware).unwrap_err();
    assert!(matches!(error, Error::WrongChip(_)));
    assert!(
        error
            .to_string()
            .contains("built for the attiny2313, but tenlol has an atmega328p")
    );
}

#[test]
fn without_a_device_note_the_family_and_the_size_tell() {
    let bare = |board, source: &str| elf(board, source, &["-nostartfiles"]);
    assert!(refusal(TINY, &bare(MEGA328, "void f(void) {}")).contains("avr5 family"));
    let large = bare(TINY, "const char table[3000] PROGMEM = {1};");
    assert!(refusal(TINY, &large).contains("needs 3000 bytes of flash"));
    let greedy = bare(TINY, "char table[200]; void f(void) {}");
    assert!(refusal(TINY, &greedy).contains("keeps its data at 0x60..0x128"));
}

#[test]
fn other_files_are_told_apart() {
    let mut arm = elf(TINY, BUDAPEST, &[]);
    arm[18] = 40;
    for (file, reason) in [
        (&b""[..], "is empty"),
        (b":100000000C94", "Intel HEX"),
        (b"hello", "not an ELF"),
        (&arm, "another processor"),
        (&elf(TINY, BUDAPEST, &["-c"]), "not a linked executable"),
    ] {
        assert!(refusal(TINY, file).contains(reason), "{reason}");
    }
    let missing = Firmware::load("no-such.elf").unwrap_err();
    assert!(missing.to_string().starts_with("no-such.elf: "));
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let file = elf(TINY, BUDAPEST, &[]);
    for length in 4..file.len() {
        assert!(
            refusal(TINY, &file[..length]).contains("truncated"),
            "{length}"
        );
    }
}

#[test]
fn a_damaged_file_is_refused_or_runs_but_never_crashes() {
    let file = elf(TINY, BUDAPEST, &["-s"]);
    let mut refused = 0;
    for (at, byte) in (0..file.len())
        .zip(noise(1))
        .chain((0..file.len()).zip(noise(2)))
    {
        let mut damaged = file.clone();
        damaged[at] = byte;
        match Firmware::from_elf(&damaged).and_then(|firmware| Simulator::new(TINY, &firmware)) {
            Ok(mut sim) => sim.run(ms(2)),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 50, "{refused}");
}
