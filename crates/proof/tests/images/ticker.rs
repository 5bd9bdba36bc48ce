//! The stand-alone ticker.

use std::time::Duration;

use ledmux_core::text::Columns;
use ledmux_proof::firmware;
use ledmux_sim::Light;

use crate::support::{Board, edited, ms};

const IMAGE: &str = "mega8515-ticker";
const STEP: Duration = ms(100);

/// The light in the middle of each step, for ever.
fn steps(board: &mut Board, step: Duration) -> impl Iterator<Item = Light> {
    (0..).map(move |number| {
        let middle = step * number + step / 2;
        let wait = middle - board.elapsed();
        board.run(wait);
        board.measure(ms(10).max(step / 3))
    })
}

/// The last column's pixels that are red at all, with the top row in bit 0.
fn red_in_last_column(light: &Light) -> u8 {
    (0..8)
        .map(|y| u8::from(light.pixel(7, y)[0].first_lit().is_some()) << y)
        .sum()
}

#[test]
fn it_shows_yellow_text_on_blue() {
    let mut board = Board::unpowered(IMAGE, 1, 1);
    steps(&mut board, STEP)
        .next()
        .unwrap()
        .assert_art(&"BBBBBBBB\n".repeat(8));
    board.run(STEP * 6 - ms(30));
    board.measure(ms(40)).assert_art(
        "BBYBBBYB
         BBYBBBYB
         BBYBBBYB
         BBYYYYYB
         BBYBBBYB
         BBYBBBYB
         BBYBBBYB
         BBBBBBBB",
    );
    board.assert_healthy();
}

/// Sampled ten times a second for ten seconds, an error of 0.5% in its speed would show.
#[test]
fn it_scrolls_its_message_at_ten_columns_a_second_and_starts_again() {
    let pass = || Columns::new("Hello from ledmux!".chars());
    let expected: Vec<u8> = [0]
        .into_iter()
        .chain(pass())
        .chain([0; 8])
        .chain(pass().take(10))
        .collect();
    let mut board = Board::unpowered(IMAGE, 1, 1);
    let seen: Vec<u8> = steps(&mut board, STEP)
        .take(expected.len())
        .map(|light| red_in_last_column(&light))
        .collect();
    assert_eq!(seen, expected);
    board.assert_healthy();
}

#[test]
fn a_message_of_200_characters_in_other_colours_costs_no_ram() {
    let message = "i.l!".repeat(49) + "end?";
    let elf = edited(
        IMAGE,
        &[
            ("MESSAGE", &format!("{message:?}")),
            ("INK", "Rgb::ORANGE"),
            ("PAPER", "Rgb::GREEN"),
            // Only so that the test ends sooner.
            ("COLUMNS_PER_SECOND", "20"),
        ],
    );
    let stock = firmware(IMAGE);
    let [long, short] = [elf, stock].map(|elf| ledmux_sim::Firmware::load(elf).unwrap());
    assert!(long.flash_size() > short.flash_size() + 180);
    assert_eq!(long.static_ram(), short.static_ram());

    let mut board = Board::around(
        IMAGE,
        ledmux_sim::Simulator::new(ledmux_sim::Board::Mega8515Decoder, &long).unwrap(),
    );
    let expected: Vec<u8> = [0]
        .into_iter()
        .chain(Columns::new(message.chars()))
        .collect();
    let lights: Vec<Light> = steps(&mut board, STEP / 2).take(expected.len()).collect();
    assert_eq!(
        lights.iter().map(red_in_last_column).collect::<Vec<u8>>(),
        expected
    );
    board.assert_healthy();

    let (step, column) = expected
        .iter()
        .enumerate()
        .find(|(_, column)| **column != 0)
        .unwrap();
    let flashes = |x, y| {
        lights[step]
            .pixel(x, y)
            .iter()
            .map(|led| led.longest_flash().as_secs_f64())
            .collect::<Vec<_>>()
    };
    let (ink, paper) = (flashes(7, column.trailing_zeros() as usize), flashes(0, 0));
    let level = |flash: &f64| (flash / paper[1] * 255.0).round() as u8;
    assert_eq!(paper.iter().map(level).collect::<Vec<u8>>(), [0, 255, 0]);
    assert_eq!(ink.iter().map(level).collect::<Vec<u8>>(), [255, 64, 0]);
}
