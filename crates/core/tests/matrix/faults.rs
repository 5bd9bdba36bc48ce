//! The faults that multiplexed displays are known for.

use ledmux_core::display::{Display, Levels, SetupError, Timing};
use ledmux_core::driver::Drive::{High, Low};
use ledmux_core::driver::{ActiveHigh, ActiveLow, ColumnPins, RowDecoder, RowPins};
use ledmux_core::frame::{Canvas, GreyFrame, MonoFrame};
use ledmux_core::gamma;
use ledmux_core::layout::{Order, Orientation, View, Wall};
use ledmux_core::scan::{ColumnDriver, ErrorType, RowDriver};

use crate::bench::{Bench, Broken, CLOCK_HZ, Pin};
use crate::circuit::{COLUMNS, Circuit, Light, Switches, lit};
use crate::drivers::shine;

type Pins = (RowPins<Pin, 8, ActiveHigh>, ColumnPins<Pin, 8, ActiveLow>);

pub const PINS: Circuit = Circuit::new(Switches::rows(8, High), Switches::columns(8, Low));

pub fn pins(bench: &Bench) -> Pins {
    (
        RowPins::new(bench.pins(0), ActiveHigh),
        ColumnPins::new(bench.pins(COLUMNS), ActiveLow),
    )
}

pub fn display<F: Levels>(bench: &Bench, frame: F, timing: Timing) -> Display<Pins, Bench, F> {
    Display::new(pins(bench), bench.clone(), frame, timing).unwrap()
}

fn diagonal() -> MonoFrame<8, 8> {
    MonoFrame::from_rows(std::array::from_fn(|y| [0x80 >> y]))
}

fn ghosts(light: &Light) -> usize {
    lit(light, 0.0).into_iter().filter(|(x, y)| x != y).count()
}

/// The light of each of `levels`, shown 64 at a time.
fn light_of<D>(
    bench: &Bench,
    display: &mut Display<D, Bench, GreyFrame<8, 8>>,
    levels: &[u8],
) -> Vec<u64>
where
    D: RowDriver<Error: std::fmt::Debug> + ColumnDriver<Level = bool>,
{
    let mut output = Vec::new();
    for batch in levels.chunks(64) {
        for (n, &level) in batch.iter().enumerate() {
            display.frame_mut().set_pixel(n % 8, n / 8, level);
        }
        let start = bench.now_ns();
        bench.refresh(display, 1);
        let light = PINS.light(bench, start);
        output.extend((0..batch.len()).map(|n| light[n / 8][n % 8]));
    }
    output
}

fn every_level(bits: u8) -> Vec<u8> {
    (0..=255).step_by(1 << (8 - bits)).collect()
}

#[track_caller]
fn assert_rises_from_dark(light: &[u64]) {
    assert_eq!(light[0], 0);
    assert!(light.is_sorted_by(|a, b| a < b), "{light:?}");
}

#[test]
fn slow_pin_writes_leave_no_ghost() {
    // The decoder passes through other rows while its address changes a bit at a time.
    let bench = Bench::new(5_000);
    let driver = (RowDecoder::new(bench.pins::<3>(0)), pins(&bench).1);
    let timing = Timing::new(CLOCK_HZ).with_dead_time_us(0);
    let mut display = Display::new(driver, bench.clone(), diagonal(), timing).unwrap();
    bench.refresh(&mut display, 2);
    let light = Circuit::new(Switches::Decoder, PINS.columns).light(&bench, 0);
    assert_eq!((lit(&light, 0.99).len(), ghosts(&light)), (8, 0));
}

#[test]
fn dead_time_outlasts_slow_transistors() {
    let ghosts_with = |dead_time_us: u16, lag_ns: (u64, u64)| {
        let bench = Bench::new(20);
        let timing = Timing::new(CLOCK_HZ).with_dead_time_us(dead_time_us);
        bench.refresh(&mut display(&bench, diagonal(), timing), 2);
        ghosts(&Circuit { lag_ns, ..PINS }.light(&bench, 0))
    };
    for lag_ns in [(30_000, 0), (0, 30_000)] {
        assert_eq!(ghosts_with(2, lag_ns), 8);
        assert_eq!(ghosts_with(30, lag_ns), 0);
    }
}

#[test]
fn all_256_levels_rise_though_planes_are_shorter_than_the_latency() {
    let bench = Bench::new(200);
    let mut display = display(&bench, GreyFrame::new(), Timing::new(CLOCK_HZ).with_bits(8));
    let light = light_of(&bench, &mut display, &every_level(8));
    assert_rises_from_dark(&light);
    assert!(
        light[1] < 5_000,
        "the shortest plane should be within the 9 µs that steps come late"
    );
    for (level, &ns) in light.iter().enumerate() {
        assert!(
            (ns as f64 / light[255] as f64 - level as f64 / 255.0).abs() < 0.001,
            "{level}"
        );
    }
}

/// A driver with a fixed overhead of its own in each call.
struct Sluggish {
    columns: ColumnPins<Pin, 8, ActiveLow>,
    bench: Bench,
    /// Before loading, lighting and blanking.
    ns: [u64; 3],
}

impl ErrorType for Sluggish {
    type Error = Broken;
}

impl ColumnDriver for Sluggish {
    type Level = bool;

    fn load(&mut self, level: impl Fn(usize) -> bool) -> Result<(), Broken> {
        self.bench.pass(self.ns[0]);
        self.columns.load(level)
    }

    fn light(&mut self) -> Result<(), Broken> {
        self.bench.pass(self.ns[1]);
        self.columns.light()
    }

    fn blank(&mut self) -> Result<(), Broken> {
        self.bench.pass(self.ns[2]);
        self.columns.blank()
    }
}

#[test]
fn no_overhead_puts_levels_out_of_order_even_at_the_dimmest() {
    for ns in [
        [50_000, 0, 0],
        [0, 6_000, 0],
        [0, 0, 6_000],
        [20_000, 3_000, 9_000],
    ] {
        let bench = Bench::new(100);
        let (rows, columns) = pins(&bench);
        let driver = (
            rows,
            Sluggish {
                columns,
                bench: bench.clone(),
                ns,
            },
        );
        let timing = Timing::new(CLOCK_HZ).with_bits(6);
        let mut display = Display::new(driver, bench.clone(), GreyFrame::new(), timing).unwrap();
        for brightness in [255, 128, 1] {
            display.set_brightness(brightness);
            assert_rises_from_dark(&light_of(&bench, &mut display, &every_level(6)));
        }
    }
}

#[test]
fn levels_that_cannot_be_kept_in_order_are_refused() {
    let bench = Bench::new(2_000);
    let timing = Timing::new(CLOCK_HZ).with_bits(8);
    let refused = Display::new(
        pins(&bench),
        bench.clone(),
        GreyFrame::<8, 8>::new(),
        timing,
    );
    assert_eq!(
        refused.err(),
        Some(SetupError::TooSlow { bits_that_fit: 6 })
    );
    let mut display = display(&bench, GreyFrame::new(), timing.with_bits(6));
    assert_rises_from_dark(&light_of(&bench, &mut display, &every_level(6)));
}

#[test]
fn dim_pixels_stay_lit_after_gamma_at_any_depth() {
    let levels: Vec<u8> = (0..64).map(gamma::correct).collect();
    for bits in 1..=8 {
        let bench = Bench::new(100);
        let mut display = display(
            &bench,
            GreyFrame::new(),
            Timing::new(CLOCK_HZ).with_bits(bits),
        );
        display.set_brightness(1);
        let light = light_of(&bench, &mut display, &levels);
        assert!(
            light[0] == 0 && !light[1..].contains(&0),
            "{bits} bits: {light:?}"
        );
    }
}

#[test]
fn dimming_keeps_every_step_of_a_gradient() {
    for bits in [4, 8] {
        let bench = Bench::new(50);
        let mut display = display(
            &bench,
            GreyFrame::new(),
            Timing::new(CLOCK_HZ).with_bits(bits),
        );
        let full = light_of(&bench, &mut display, &[255])[0] as f64;
        let dimmest = display.dimmest();
        assert!(dimmest <= if bits == 4 { 4 } else { 128 }, "{dimmest}");
        for brightness in [200, 128, 40, 8, 1] {
            display.set_brightness(brightness);
            let light = light_of(&bench, &mut display, &every_level(bits));
            assert_rises_from_dark(&light);
            let share = light[light.len() - 1] as f64 / full;
            let expected = f64::from(brightness.max(dimmest)) / 255.0;
            assert!(
                (share / expected - 1.0).abs() < 0.2,
                "{share} at {brightness}"
            );
        }
        display.set_brightness(0);
        assert_eq!(light_of(&bench, &mut display, &[255]), [0]);
    }
}

#[test]
fn turned_and_mirrored_modules_show_the_picture_upright() {
    // The LED that is seen at (1, 0) when an 8 x 8 module is mounted in each way.
    let wired = [
        (1, 0),
        (0, 6),
        (6, 7),
        (7, 1),
        (6, 0),
        (7, 6),
        (1, 7),
        (0, 1),
    ];
    for (orientation, led) in Orientation::ALL.into_iter().zip(wired) {
        let bench = Bench::new(100);
        let mut view = View::new(MonoFrame::<8, 8>::new(), orientation);
        view.set_pixel(1, 0, true);
        assert_eq!(
            lit(&shine(&bench, pins(&bench), view, &PINS), 0.0),
            [led],
            "{orientation:?}"
        );
    }
}

#[test]
fn a_serpentine_chain_is_scanned_as_one_matrix() {
    let wall = Wall::new((2, 2), (2, 8)).unwrap().with_order(Order::Folded);
    let mut view = View::new(MonoFrame::<8, 8>::new(), wall);
    view.set_pixel(2, 1, true);
    view.set_pixel(0, 8, true);
    let bench = Bench::new(100);
    assert_eq!(
        lit(&shine(&bench, pins(&bench), view, &PINS), 0.0),
        [(2, 1), (7, 7)]
    );
}
