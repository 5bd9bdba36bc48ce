//! Gamma and scaling, over every input.

use ledmux_core::gamma::{correct, scale};

#[test]
fn the_curve_follows_gamma_2_2_and_keeps_dim_values_lit() {
    assert!((0..=255).map(correct).is_sorted());
    for value in 0..=255 {
        let ideal = 255.0 * (f64::from(value) / 255.0).powf(2.2);
        assert!((f64::from(correct(value)) - ideal).abs() < 2.0, "{value}");
        assert_eq!(correct(value) == 0, value == 0);
    }
}

#[test]
fn scaling_reaches_every_level_and_keeps_dim_ones_lit() {
    for max in 1..=255 {
        let mut levels: Vec<u8> = (0..=255).map(|level| scale(level, max)).collect();
        assert_ne!(levels[1], 0);
        levels.dedup();
        assert!(levels.into_iter().eq(0..=max), "{max}");
    }
    assert_eq!(scale(255, 0), 0);
}
