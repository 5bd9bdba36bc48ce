//! The RGB 4x4 protocol, and the image's build-time settings.

use ledmux_proof::{Levels, build_with};

use crate::support::patch::{self, Program};
use crate::support::{Board, longest_flash, ms, us};

const IMAGE: &str = "rgb4x4";

const CBK: u8 = 0x80;
const CLS: u8 = 0x81;
const BCL_OFF: u8 = 0x82;
const BCL_ON: u8 = 0x8a;
const BSW: u8 = 0x83;

fn boot_with_pictures() -> (Board, Levels, Levels) {
    let board = Board::boot(IMAGE);
    let [first, second] = [1, 2].map(|seed| board.subject.random_picture(seed));
    (board, first, second)
}

#[test]
fn the_cursor_steps_through_colours_then_across_then_down() {
    let mut board = Board::boot(IMAGE);
    board.send(&[127, 0, 0, 0, 127, 0, 0, 0, 127, 127, 127, 127, 127, 127, 0]);
    board.look().assert_art("RGBW\n Y...\n ....\n ....");
    board.assert_healthy();
}

#[test]
fn the_cursor_wraps_after_exactly_48_values() {
    let mut board = Board::boot(IMAGE);
    board.send(&[0; 47]);
    board.send(&[127, 127]);
    assert_eq!(board.glance(), [0, 47]);
}

#[test]
fn cbk_bcl_and_bsw_move_the_cursor_to_the_start() {
    for command in [CBK, BCL_OFF, BSW, CBK | 0x78, BSW | 0x78] {
        let mut board = Board::boot(IMAGE);
        board.send(&[0, 0, 0, 127, command, 127]);
        assert_eq!(board.glance(), [0, 3], "after {command:#x}");
    }
}

#[test]
fn cls_clears_and_leaves_the_cursor() {
    for command in [CLS, CLS | 0x78] {
        let mut board = Board::boot(IMAGE);
        board.send(&[127; 48 + 5]);
        board.send(&[command, 127]);
        assert_eq!(board.glance(), [5], "after {command:#x}");
    }
}

#[test]
fn commands_4_to_7_are_ignored() {
    let mut board = Board::boot(IMAGE);
    board.send(&[127]);
    board.send(
        &(0x80..=0xff)
            .filter(|byte| byte & 4 != 0)
            .collect::<Vec<u8>>(),
    );
    board.send(&[127]);
    assert_eq!(board.glance(), [0, 1]);
}

#[test]
fn double_buffering_shows_a_page_only_when_swapped() {
    for parameter in [1, 8, 15] {
        let (mut board, first, second) = boot_with_pictures();
        board.send(&[BCL_OFF | parameter << 3]);
        board.send(&first);
        board.assert_dark();
        board.send(&[BSW]);
        board.send(&second);
        board.assert_shows(&first);
        board.send(&[BSW]);
        board.assert_shows(&second);
        board.send(&[BSW, CLS]);
        board.assert_shows(&first);
        board.send(&[BSW]);
        board.assert_dark();
        board.assert_healthy();
    }
}

#[test]
fn turning_double_buffering_on_or_off_keeps_the_picture() {
    let (mut board, first, second) = boot_with_pictures();
    board.send(&first);
    board.send(&[BCL_ON]);
    board.assert_shows(&first);
    board.send(&[&second[..], &[BSW, BCL_OFF]].concat());
    board.assert_shows(&second);
    board.send(&first);
    board.assert_shows(&first);
}

/// The host writes the old page straight after each swap. Green is only ever in a page being
/// written, and is gone before that page is swapped in.
#[test]
fn a_page_being_written_is_never_shown() {
    let mut board = Board::boot(IMAGE);
    let page = |colour: [u8; 3]| colour.repeat(16);
    let round = |colour| [page([0, 127, 0]), page(colour), vec![BSW]].concat();
    board.send(&[BCL_ON]);
    board.repeat(&[round([127, 0, 0]), round([0, 0, 127])].concat());
    let light = board.measure(ms(3000));
    for (number, led) in light.leds().iter().enumerate() {
        assert_eq!(led.first_lit().is_some(), number % 3 != 1, "LED {number}");
    }
    board.assert_healthy();
}

/// Between 63 and 64 every bit changes, so planes taken from both would give 0 or 127.
#[test]
fn a_level_that_changes_is_shown_as_old_or_new() {
    let mut board = Board::boot(IMAGE);
    board.send(&[127; 48]);
    let full = longest_flash(&board.look());
    board.send(&[63; 48]);
    board.run(ms(10));
    board.repeat(&[[64; 48], [63; 48]].concat());
    let longest = longest_flash(&board.measure(ms(2000)));
    assert!(longest <= full.mul_f64(0.6), "{longest:?} of {full:?}");
}

/// It means to turn double buffering on with 0x93, which is really a swap.
#[test]
fn the_existing_player_works() {
    let (mut board, first, second) = boot_with_pictures();
    board.send(&[127; 20]);
    board.send(&[0x93, 0x80, 0x81]);
    board.assert_dark();
    for frame in [&first, &second, &first] {
        board.send(&[&[0x80], &frame[..], &[0x83]].concat());
        board.assert_shows(frame);
    }
    board.assert_healthy();
}

#[test]
fn runs_of_one_command_lose_no_byte_and_leave_the_light_alone() {
    for command in [CLS, CBK, BCL_ON, 0x87] {
        let (mut board, first, second) = boot_with_pictures();
        board.case = format!("a run of {command:#x}");
        board.send(&[&first[..], &[BCL_ON]].concat());
        board.repeat(&[command]);
        board.run(ms(500));
        board.assert_shows_under_traffic(&first);
        board.stop_repeating();
        board.send(&[&second[..], &[BSW]].concat());
        board.assert_shows(&second);
        board.assert_healthy();
    }
}

#[test]
fn a_byte_with_a_framing_error_is_dropped() {
    let (mut board, picture, _) = boot_with_pictures();
    for (&level, broken) in picture.iter().zip([127, CLS, CBK, 0].into_iter().cycle()) {
        board.queue(&[level]);
        board.queue_framing_error(broken);
    }
    board.flush();
    board.assert_shows(&picture);
    board.assert_healthy();
}

#[test]
fn it_recovers_from_noise() {
    let (mut board, picture, _) = boot_with_pictures();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5 {
        board.send(&(0..600).map(|_| random.u8(..)).collect::<Vec<u8>>());
        board.send(&[&[CBK], &picture[..], &[BSW]].concat());
        board.assert_shows(&picture);
    }
    board.assert_healthy();
}

#[test]
fn rows_are_5_microseconds_apart() {
    let mut board = Board::boot(IMAGE);
    board.repeat(&[[127; 48], [1; 48], [64; 48]].concat());
    board.run(ms(500));
    let dark = board.chip().shortest_dark_time().unwrap();
    assert!(dark >= us(5), "{dark:?}");
}

#[test]
fn the_baud_rate_is_a_build_time_setting() {
    // 300 needs the divisor's high byte.
    for baud in [300, 9600, 38_400] {
        let elf = build_with(IMAGE, &[("LEDMUX_BAUD", &baud.to_string())]).unwrap();
        let mut board = Board::boot_from(IMAGE, &elf);
        board.case = format!("{baud} baud");
        let picture = board.subject.random_picture(1);
        board.set_bit_rate(baud).unwrap();
        board.send(&vec![CLS; baud as usize / 50]);
        board.show(&picture);
        board.assert_shows(&picture);
        assert!(board.chip().baud_error().unwrap().abs() < 0.02);
        board.assert_healthy();
    }
}

#[test]
fn a_bad_setting_is_a_compile_error_that_names_the_cause() {
    for (setting, value, cause) in [
        ("LEDMUX_BAUD", "115200", "within 2%"),
        // This one is off by 2.1%.
        ("LEDMUX_BAUD", "57600", "within 2%"),
        ("LEDMUX_BAUD", "0", "within 2%"),
        ("LEDMUX_BAUD", "fast", "LEDMUX_BAUD must be"),
        ("LEDMUX_OSCCAL", "128", "LEDMUX_OSCCAL must be"),
    ] {
        let error = format!(
            "{:#}",
            build_with(IMAGE, &[(setting, value)]).expect_err(value)
        );
        let is_named = |line: &str| line.starts_with("error") && line.contains(cause);
        assert!(error.lines().any(is_named), "{setting}={value}: {error}");
    }
}

/// The simulated clock does not follow OSCCAL, so a patch copies the register to the EEPROM.
#[test]
fn the_oscillator_is_calibrated_only_on_request() {
    const OSCCAL: u16 = 0x31;
    const EECR: u16 = 0x1c;
    const IN_R16_OSCCAL: u16 = 0xb701;
    const OUT_EEDR_R16: u16 = 0xbb0d;

    let writes_osccal = |&word: &u16| patch::written_register(word) == Some(OSCCAL);
    assert!(!Program::of(IMAGE).words.iter().any(writes_osccal));

    let elf = build_with(IMAGE, &[("LEDMUX_OSCCAL", "80")]).unwrap();
    let program = Program::read(IMAGE, &elf);
    let in_the_scan = program
        .words
        .iter()
        .rposition(|&word| word == patch::WDR)
        .unwrap();
    let copy = [
        IN_R16_OSCCAL,
        OUT_EEDR_R16,
        patch::sbi(EECR, 2),
        patch::sbi(EECR, 1),
        patch::HANG,
    ];
    assert_eq!(
        program
            .insert_after(in_the_scan, &copy)
            .boot()
            .chip()
            .eeprom()[0],
        80
    );

    let mut board = Board::boot_from(IMAGE, &elf);
    let picture = board.subject.random_picture(1);
    board.show(&picture);
    board.assert_shows(&picture);
    board.assert_healthy();
}
