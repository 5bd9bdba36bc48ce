use std::io;

use ledmux_sim::{Board, FaultKind, Simulator};

use crate::support::*;

fn ramp(half_period: u32, mistake: &str) -> Simulator {
    let flags = [
        format!("-DHALF_PERIOD={half_period}"),
        format!("-D{mistake}"),
    ];
    let source = include_str!("fixtures/tenlol.c");
    let mut sim = start(Board::Tenlol, source, &[&flags[0], &flags[1]]);
    sim.run(ms(9));
    sim
}

#[test]
fn each_led_is_on_for_its_cathodes_grey_value() {
    let red_cathodes = "33300000 66666633 99999999 cccccccc 00000000 33333333 96666666 cccc9999";
    let mut sim = ramp(8, "NOTHING");
    let light = sim.measure(ms(20));
    sim.assert_healthy();
    let cathodes = red_cathodes.chars().filter_map(|digit| digit.to_digit(16));
    for (pixel, red) in cathodes.enumerate() {
        for (colour, led) in light.pixel(pixel % 8, pixel / 8).iter().enumerate() {
            let grey = 10 * (u64::from(red) + colour as u64) + 1;
            assert_eq!(
                led.longest_flash(),
                us(grey),
                "pixel {pixel}, colour {colour}"
            );
        }
    }
    let dark = sim.modules()[0].shortest_dark_time().unwrap();
    assert!(dark > us(5) && dark < us(15), "{dark:?}");
}

#[test]
fn anodes_go_across_the_top_half_and_then_the_bottom() {
    let light = ramp(1, "NOTHING").measure(ms(10));
    let mut columns: Vec<_> = (0..16).collect();
    columns.sort_by_key(|&anode| light.pixel(anode % 8, anode / 8 * 4)[0].first_lit());
    assert!(
        columns.windows(2).all(|pair| pair[1] == (pair[0] + 1) % 16),
        "{columns:?}"
    );
}

#[test]
fn counting_the_grey_clock_in_one_go_equals_following_each_edge() {
    for half_period in [1, 2, 5] {
        let [counted, followed] = [false, true].map(|traced| {
            let mut sim = ramp(half_period, "NOTHING");
            if traced {
                sim.modules_mut()[0].start_vcd(io::sink());
            }
            sim.measure(ms(8))
        });
        assert!(counted.leds().iter().all(|led| led.duty() > 0.0));
        assert!(counted == followed, "half period {half_period}");
    }
}

#[test]
fn dot_correction_is_reported_and_lost_with_the_power() {
    let mut sim = ramp(1, "NOTHING");
    let correction = sim.modules()[0].dot_correction().unwrap();
    assert_eq!(correction[..], [1, 16, 32, 63].repeat(4));
    sim.modules_mut()[0].power_cycle(0);
    assert_eq!(
        sim.modules()[0].dot_correction(),
        Some([63; 16]),
        "DCPRG is low"
    );
}

#[test]
fn each_broken_rule_is_its_own_fault() {
    for (mistake, fault) in [
        ("SINK_ANODE", FaultKind::AnodeSunk),
        ("ANODE_LIT", FaultKind::AnodeChangedWhileLit),
        ("LATCH_LIT", FaultKind::LatchWhileLit),
        ("LATCH_EARLY", FaultKind::LatchWhileShifting),
        ("SHORT_DATA", FaultKind::ShortLatch),
        ("NO_EXTRA_CLOCK", FaultKind::MissingExtraClock),
        ("BLANK_LATE", FaultKind::BlankNotFirst),
    ] {
        let faults = fault_kinds(&ramp(1, mistake));
        assert!(faults.contains(&fault), "{mistake}: {faults:?}");
        // Latching the wrong bits has further consequences.
        let garbles = ["LATCH_EARLY", "SHORT_DATA"].contains(&mistake);
        assert!(garbles || faults.len() == 1, "{mistake}: {faults:?}");
    }
}
