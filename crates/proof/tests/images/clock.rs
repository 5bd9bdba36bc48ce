//! The stand-alone binary clock.

use std::time::Duration;

use crate::support::{Board, edited, ms};

const IMAGE: &str = "mega8515-clock";

/// Hours, minutes and seconds, read from the light at this time after power-up.
fn read_at(board: &mut Board, time: Duration) -> [u8; 3] {
    let wait = time - board.elapsed();
    board.run(wait);
    let light = board.measure(ms(10));
    [0, 1, 2].map(|block| {
        let is_lit = |place: usize| {
            light.pixel(3 * block + place % 2, 2 + place / 2)[block]
                .first_lit()
                .is_some()
        };
        (0..6).fold(0, |value, place| value << 1 | u8::from(is_lit(place)))
    })
}

#[test]
fn it_shows_three_blocks_of_six_bits() {
    let mut board = Board::boot(IMAGE);
    board.run(ms(5300));
    board.look().assert_art(
        "........
         ........
         ........
         RR.....B
         .......B
         ........
         ........
         ........",
    );
    board.assert_healthy();
}

#[test]
fn it_counts_true_seconds_into_minutes() {
    let mut board = Board::boot(IMAGE);
    for second in 1..=61 {
        let time = |seconds: u8| [12, seconds / 60, seconds % 60];
        let tick = Duration::from_secs(second.into());
        // A change shows with the next scan, so this holds the clock to 12 ms in a minute.
        assert_eq!(read_at(&mut board, tick - ms(12)), time(second - 1));
        assert_eq!(read_at(&mut board, tick + ms(12)), time(second));
    }
    board.assert_healthy();
}

#[test]
fn it_starts_a_new_day_at_midnight() {
    let elf = edited(
        IMAGE,
        &[("START", "Time { hours: 23, minutes: 59, seconds: 58 }")],
    );
    let mut board = Board::boot_from(IMAGE, &elf);
    let times = [500, 1500, 2500, 3500].map(|time| read_at(&mut board, ms(time)));
    assert_eq!(times, [[23, 59, 58], [23, 59, 59], [0, 0, 0], [0, 0, 1]]);
    board.assert_healthy();
}
