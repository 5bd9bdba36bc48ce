//! The TLC5940 driver, against a model of the chip that knows only its lines.

use ledmux_core::display::{Display, Timing};
use ledmux_core::driver::{BusError, Drive, RowDecoder, Tlc5940, Tlc5940Spi};
use ledmux_core::frame::GreyFrame;
use ledmux_core::scan::ColumnDriver;

use crate::bench::{Bench, Broken, CLOCK_HZ, LINES, Pin, SPI_CLOCK, SPI_DATA};

const XLAT: usize = 20;
const BLANK: usize = 21;
const VPRG: usize = 22;

fn driver(bench: &Bench) -> Tlc5940<Tlc5940Spi<Bench, Pin, Pin, Pin>> {
    Tlc5940::new(Tlc5940Spi::new(
        bench.clone(),
        bench.pin(XLAT),
        bench.pin(BLANK),
        bench.pin(VPRG),
    ))
}

#[derive(Default)]
struct Chips {
    /// The row and the grey counts at each fall of BLANK.
    shown: Vec<(usize, Vec<u16>)>,
    currents: Vec<u16>,
    lit: bool,
}

/// Replays the log, and panics where it breaks a rule of the chip.
fn replay(bench: &Bench, outputs: usize) -> Chips {
    let mut chips = Chips::default();
    let mut high = [false; LINES];
    let (mut bits, mut greys) = (Vec::<u16>::new(), Vec::new());
    let (mut after_correction, mut owes_clock) = (false, false);
    for (_, line, drive) in bench.log() {
        let was_high = std::mem::replace(&mut high[line], drive == Drive::High);
        let values = |width: usize| -> Vec<u16> {
            let value = |bits: &[u16]| bits.iter().fold(0, |value, bit| value << 1 | bit);
            bits.rchunks(width).take(outputs).map(value).collect()
        };
        match (line, was_high, high[line]) {
            (SPI_CLOCK, false, true) => {
                bits.push(high[SPI_DATA].into());
                owes_clock = false;
            }
            (XLAT, false, true) if high[VPRG] => {
                (chips.currents, after_correction) = (values(6), true)
            }
            (XLAT, false, true) => {
                assert!(high[BLANK], "grey data was latched while lit");
                (greys, owes_clock) = (values(12), std::mem::take(&mut after_correction));
            }
            (BLANK, true, false) => {
                assert!(!owes_clock, "the extra clock is missing");
                let row = (0..3).map(|bit| usize::from(high[bit]) << bit).sum();
                chips.shown.push((row, greys.clone()));
            }
            (0..3, ..) => assert!(high[BLANK], "the row changed while lit"),
            _ => {}
        }
        chips.lit = !high[BLANK];
    }
    chips
}

fn ramp(column: usize) -> u8 {
    (column * 37 + 255) as u8
}

fn greys(count: usize, factor: u16) -> Vec<u16> {
    (0..count)
        .map(|column| u16::from(ramp(column)) * factor)
        .collect()
}

#[test]
fn a_display_shows_each_row_once_with_its_levels() {
    let bench = Bench::new(100);
    let frame = GreyFrame::<16, 8>::from_rows(std::array::from_fn(|y| {
        std::array::from_fn(|x| ramp(y * 16 + x))
    }));
    let driver = (RowDecoder::new(bench.pins::<3>(0)), driver(&bench));
    let mut display = Display::new(driver, bench.clone(), frame, Timing::new(CLOCK_HZ)).unwrap();
    let dark_rows = replay(&bench, 16).shown.len();
    bench.refresh(&mut display, 1);
    let expected: Vec<_> = greys(128, 1)
        .chunks(16)
        .map(<[u16]>::to_vec)
        .enumerate()
        .collect();
    assert_eq!(replay(&bench, 16).shown[dark_rows..], expected);
}

#[test]
fn chains_and_wider_scales_keep_every_bit() {
    fn check<const SHIFT: u8>() {
        let bench = Bench::new(100);
        let mut chain = driver(&bench).chained::<2>().shifted::<SHIFT>();
        chain.set_dot_correction(|column| column as u8 * 3).unwrap();
        chain.load(ramp).unwrap();
        chain.light().unwrap();
        let chips = replay(&bench, 32);
        assert_eq!(chips.shown, [(0, greys(32, 1 << SHIFT))]);
        assert!(
            chips
                .currents
                .into_iter()
                .eq((0..32).map(|column| (column * 3).min(63)))
        );
    }
    check::<0>();
    check::<1>();
    check::<3>();
    check::<4>();
}

#[test]
fn dot_correction_leaves_the_light_on_and_never_spoils_a_pattern() {
    let bench = Bench::new(100);
    let mut chip = driver(&bench);
    chip.load(|_| 9).unwrap();
    chip.light().unwrap();
    chip.set_dot_correction(|_| 20).unwrap();
    chip.load(ramp).unwrap();
    assert!(replay(&bench, 16).lit);

    chip.set_dot_correction(|_| 30).unwrap();
    chip.light().unwrap();
    let chips = replay(&bench, 16);
    assert_eq!(chips.shown, [(0, vec![9; 16]), (0, greys(16, 1))]);
    assert_eq!(chips.currents, [30; 16]);
}

#[test]
fn a_failed_dot_correction_does_not_turn_levels_into_currents() {
    let bench = Bench::new(100);
    let mut chip = driver(&bench);
    bench.break_line(Some(SPI_CLOCK));
    assert_eq!(
        chip.set_dot_correction(|_| 1),
        Err(BusError::Spi(Broken(SPI_CLOCK)))
    );
    bench.break_line(None);
    chip.load(ramp).unwrap();
    chip.light().unwrap();
    let chips = replay(&bench, 16);
    assert_eq!(
        (chips.shown, chips.currents),
        (vec![(0, greys(16, 1))], vec![])
    );

    bench.break_line(Some(BLANK));
    assert_eq!(chip.blank(), Err(BusError::Pin(Broken(BLANK))));
}
