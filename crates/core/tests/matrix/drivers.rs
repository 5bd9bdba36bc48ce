//! Every driver lights the right LEDs in either polarity, and passes errors on.

use std::fmt::Debug;

use ledmux_core::display::{Display, Levels, SetupError, Timing};
use ledmux_core::driver::Drive::{High, Low};
use ledmux_core::driver::*;
use ledmux_core::frame::{Canvas, GreyFrame, MonoFrame, Pages, Rgb, RgbFrame};
use ledmux_core::layout::{PinMap, View};
use ledmux_core::scan::{ColumnDriver, DriverError, RowDriver};

use crate::bench::{Bench, Broken, CLOCK_HZ, SPI_CLOCK, SPI_DATA};
use crate::circuit::{COLUMNS, Circuit, ENABLE, LATCH, Light, Switches, lit};

const SPOTS: [(usize, usize); 6] = [(0, 0), (1, 0), (9, 1), (4, 3), (7, 6), (15, 7)];

fn spots() -> MonoFrame<16, 8, 2> {
    let mut frame = MonoFrame::new();
    SPOTS.iter().for_each(|&(x, y)| frame.set_pixel(x, y, true));
    frame
}

pub fn shine<D>(bench: &Bench, driver: D, frame: impl Levels, circuit: &Circuit) -> Light
where
    D: RowDriver<Error: Debug> + ColumnDriver<Level = bool>,
{
    let mut display = Display::new(driver, bench.clone(), frame, Timing::new(CLOCK_HZ)).unwrap();
    let start = bench.now_ns();
    bench.refresh(&mut display, 1);
    circuit.light(bench, start)
}

/// Pairs the column driver with every row driver. No other LED may get more than `ghost`.
#[track_caller]
fn assert_shows_spots<C>(columns: impl Fn(&Bench) -> C, model: Switches, ghost: f64)
where
    C: ColumnDriver<Level = bool, Error: Debug>,
{
    macro_rules! with_rows {
        ($rows:expr, $row_model:expr) => {
            let bench = Bench::new(200);
            let driver = (($rows as fn(&Bench) -> _)(&bench), columns(&bench));
            let light = shine(&bench, driver, spots(), &Circuit::new($row_model, model));
            assert_eq!(lit(&light, ghost), SPOTS);
            assert_eq!(lit(&light, 0.98), SPOTS);
        };
    }
    with_rows!(
        |b| RowPins::new(b.pins::<8>(0), ActiveHigh),
        Switches::rows(8, High)
    );
    with_rows!(
        |b| RowPins::new(b.pins::<8>(0), ActiveLow),
        Switches::rows(8, Low)
    );
    with_rows!(|b| RowDecoder::new(b.pins::<3>(0)), Switches::Decoder);
}

fn in_polarity(polarity: impl Polarity, on: Drive) {
    let count = 16;
    assert_shows_spots(
        |b| ColumnPins::new(b.pins::<16>(COLUMNS), polarity),
        Switches::columns(count, on),
        0.0,
    );
    assert_shows_spots(
        |b| Hc595::new(b.clone(), b.pin(LATCH), b.pin(ENABLE), polarity).chained::<2>(),
        Switches::Hc595 { count, on },
        0.0,
    );
    assert_shows_spots(
        |b| Hc595::always_enabled(b.clone(), b.pin(LATCH), polarity).chained::<2>(),
        Switches::Hc595 { count, on },
        0.0,
    );
    // With no latch, the shifting itself is seen.
    assert_shows_spots(
        |b| Hc164::new(ShiftPins::new(b.pin(SPI_DATA), b.pin(SPI_CLOCK)), polarity).chained::<2>(),
        Switches::Hc164 { count, on },
        0.002,
    );
}

#[test]
fn active_high_columns_pair_with_any_rows() {
    in_polarity(ActiveHigh, High);
}

#[test]
fn active_low_columns_pair_with_any_rows() {
    in_polarity(ActiveLow, Low);
}

#[test]
fn inverted_address_lines_move_the_row() {
    let bench = Bench::new(0);
    RowDecoder::new(bench.pins::<4>(0))
        .inverted::<7>()
        .select(9)
        .unwrap();
    assert_eq!(
        bench.log(),
        [(0, 0, Low), (0, 1, High), (0, 2, High), (0, 3, High)]
    );
}

#[test]
fn charlieplexing_lights_one_ordered_pair_for_each_pixel() {
    fn check(polarity: impl Polarity, row_level: Drive, column_level: Drive) {
        let circuit = Circuit::new(
            Switches::rows(4, row_level),
            Switches::rows(4, column_level),
        );
        let pairs = (0..4).flat_map(|row| (0..4).map(move |other| (row, other)));
        for (row, other) in pairs.filter(|(row, other)| row != other) {
            let bench = Bench::new(200);
            let mut view = View::new(
                GreyFrame::<3, 4>::new(),
                PinMap::new((1, 1), |_, _| Some((row, other))),
            );
            view.set_pixel(0, 0, 255);
            let light = shine(
                &bench,
                Charlieplex::new(bench.pins::<4>(0), polarity),
                view,
                &circuit,
            );
            assert_eq!(lit(&light, 0.0), [(other.into(), row.into())]);
        }
    }
    check(ActiveHigh, High, Low);
    check(ActiveLow, Low, High);
}

#[test]
fn colours_take_three_columns_in_any_order() {
    let mut frame = RgbFrame::<4, 8>::new();
    frame.set_pixel(1, 2, Rgb::new(255, 0, 85));
    let circuit = Circuit::new(Switches::Decoder, Switches::columns(12, Low));
    let straight: fn(usize) -> usize = |output| output;
    for (order, red, blue) in [
        (straight, 3, 5),
        (|output| output % 4 * 3 + output / 4, 1, 9),
    ] {
        let bench = Bench::new(200);
        let columns = Reordered::new(ColumnPins::new(bench.pins::<12>(COLUMNS), ActiveLow), order);
        let light = shine(
            &bench,
            (RowDecoder::new(bench.pins::<3>(0)), columns),
            frame.clone(),
            &circuit,
        );
        assert_eq!(lit(&light, 0.0), [(red, 2), (blue, 2)]);
        assert!((light[2][red] as f64 / light[2][blue] as f64 - 3.0).abs() < 0.02);
    }
}

#[test]
fn the_page_being_written_is_not_shown() {
    let mut pages = Pages::new([spots(), MonoFrame::new()]);
    pages.flip(0, 1);
    pages.written_mut().fill(true);
    let bench = Bench::new(200);
    let driver = (
        RowDecoder::new(bench.pins::<3>(0)),
        ColumnPins::new(bench.pins::<16>(COLUMNS), ActiveLow),
    );
    let circuit = Circuit::new(Switches::Decoder, Switches::columns(16, Low));
    assert_eq!(lit(&shine(&bench, driver, pages, &circuit), 0.0), SPOTS);
}

/// Breaks `line` in mid-scan. Gives the error, having checked that the scan goes on after a repair.
fn error_from<D>(bench: &Bench, driver: D, line: usize) -> D::Error
where
    D: RowDriver<Error: Debug> + ColumnDriver<Level = bool>,
{
    let mut display = Display::new(driver, bench.clone(), spots(), Timing::new(CLOCK_HZ)).unwrap();
    bench.break_line(Some(line));
    let error = (0..100_000)
        .find_map(|_| display.step().err())
        .expect("no error came");
    bench.break_line(None);
    bench.refresh(&mut display, 1);
    error
}

#[test]
fn errors_are_passed_on() {
    use DriverError::{Columns, Rows};
    let b = Bench::new(200);
    let rows = || RowPins::new(b.pins::<8>(0), ActiveHigh);
    let pins = || ColumnPins::new(b.pins::<8>(COLUMNS), ActiveLow);
    let hc595 = || Hc595::new(b.clone(), b.pin(LATCH), b.pin(ENABLE), ActiveLow);
    let hc164 = || Hc164::new(ShiftPins::new(b.pin(SPI_DATA), b.pin(SPI_CLOCK)), ActiveLow);

    assert_eq!(error_from(&b, (rows(), pins()), 5), Rows(Broken(5)));
    assert_eq!(
        error_from(&b, (RowDecoder::new(b.pins::<3>(0)), pins()), 2),
        Rows(Broken(2))
    );
    assert_eq!(error_from(&b, (rows(), pins()), 20), Columns(Broken(20)));
    assert_eq!(
        error_from(&b, Charlieplex::new(b.pins::<9>(0), ActiveHigh), 4),
        Broken(4)
    );
    for line in [SPI_DATA, SPI_CLOCK] {
        assert_eq!(
            error_from(&b, (rows(), hc164()), line),
            Columns(Broken(line))
        );
        assert_eq!(
            error_from(&b, (rows(), hc595()), line),
            Columns(BusError::Spi(Broken(line)))
        );
    }
    for line in [LATCH, ENABLE] {
        assert_eq!(
            error_from(&b, (rows(), hc595()), line),
            Columns(BusError::Pin(Broken(line)))
        );
    }
    b.break_line(Some(3));
    let refused = Display::new((rows(), pins()), b.clone(), spots(), Timing::new(CLOCK_HZ));
    assert_eq!(refused.err(), Some(SetupError::Driver(Rows(Broken(3)))));
}

#[test]
fn a_broken_column_does_not_keep_the_others_lit() {
    let bench = Bench::new(200);
    let driver = (
        RowDecoder::new(bench.pins::<3>(0)),
        ColumnPins::new(bench.pins::<8>(COLUMNS), ActiveLow),
    );
    let frame = MonoFrame::<8, 8>::from_rows([[0xff]; 8]);
    let mut display = Display::new(driver, bench.clone(), frame, Timing::new(CLOCK_HZ)).unwrap();
    display.step().unwrap();
    bench.break_line(Some(COLUMNS + 2));
    bench.pass(2_000_000);
    display.step().unwrap_err();
    let start = bench.now_ns();
    bench.pass(1_000);
    let light = Circuit::new(Switches::Decoder, Switches::columns(8, Low)).light(&bench, start);
    assert_eq!(lit(&light, 0.0), [(2, 0)]);
}
