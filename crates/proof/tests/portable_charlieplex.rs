//! The portable display on an ATmega328P, charlieplexing twelve pins.

use std::time::Duration;

use ledmux_sim::{Board, Simulator};

#[test]
fn sixteen_greys_rise_in_order_with_no_ghost_or_flicker() {
    let mut sim = Simulator::boot(
        Board::Charlieplex12,
        ledmux_proof::firmware("charlieplex-328p"),
    )
    .unwrap();
    let light = sim.measure(Duration::from_millis(250));

    let mut by_level: [Vec<f64>; 16] = Default::default();
    for (n, led) in light.leds().iter().enumerate() {
        by_level[(n % 11 + n / 11) % 16].push(led.brightness());
    }
    let ranges = by_level.map(|leds| {
        leds.into_iter().fold((f64::MAX, 0.0), |(low, high), led| {
            (led.min(low), led.max(high))
        })
    });
    let (ghost, full) = (ranges[0].1, ranges[15].1);
    let error = ranges.iter().zip(0..).flat_map(|(&(low, high), level)| {
        [low, high].map(|led| (led / full - f64::from(level) / 15.0).abs())
    });
    let (error, refresh) = (error.fold(0.0, f64::max), light.refresh_hz().unwrap());
    let module = &sim.modules()[0];
    let (flash, ram) = (
        module.flash_size(),
        module.static_ram() + module.deepest_stack(),
    );
    println!(
        "{refresh:.1} Hz, brightness {full:.3}, error {error:.4}, asleep {:.2}, flash {flash}, RAM {ram}",
        light.asleep()
    );

    assert!(
        ranges.is_sorted_by(|darker, brighter| darker.1 < brighter.0),
        "{ranges:?}"
    );
    assert_eq!(ghost, 0.0);
    assert!(refresh >= 119.0);
    assert!(error < 0.01);
    assert!(full >= 0.55);
    assert!(light.asleep() >= 0.4);
    assert!(flash <= 5000 && ram <= 512);
    sim.assert_healthy();
}
