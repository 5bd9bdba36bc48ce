//! A picture as it was sent, and how far the light is from it.

use std::ops::Deref;

use ledmux_sim::{Led, Light};

/// The level of each LED, in the order of [`Light::leds`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Levels(Vec<u8>);

impl Levels {
    /// The worst distance of an LED's share of the brightest light from its share of the highest
    /// level.
    pub fn error(&self, light: &Light) -> f64 {
        let top = f64::from(self.highest().max(1));
        let distances = self
            .shares(light)
            .map(|(level, share)| (share - f64::from(level) / top).abs());
        distances.fold(0.0, f64::max)
    }

    /// The brightest LED that should be dark, as a share of the brightest of all.
    pub fn ghost(&self, light: &Light) -> f64 {
        let ghosts = self.shares(light).filter(|&(level, _)| level == 0);
        ghosts.map(|(_, share)| share).fold(0.0, f64::max)
    }

    /// The highest level in the picture.
    pub fn highest(&self) -> u8 {
        self.iter().copied().max().unwrap_or(0)
    }

    fn shares(&self, light: &Light) -> impl Iterator<Item = (u8, f64)> {
        assert_eq!(
            self.len(),
            light.leds().len(),
            "the picture is not of this display"
        );
        let peak = light
            .leds()
            .iter()
            .map(Led::duty)
            .fold(f64::MIN_POSITIVE, f64::max);
        self.iter()
            .copied()
            .zip(light.leds().iter().map(move |led| led.duty() / peak))
    }
}

impl Deref for Levels {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl FromIterator<u8> for Levels {
    fn from_iter<I: IntoIterator<Item = u8>>(levels: I) -> Self {
        Self(levels.into_iter().collect())
    }
}
