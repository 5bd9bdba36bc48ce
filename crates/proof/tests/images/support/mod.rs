//! What the tests share.

mod board;
mod host;
pub mod patch;
mod variant;

use std::time::Duration;

use ledmux_sim::{Led, Light};

pub use board::Board;
pub use host::{CONNECT, DISCONNECT, Host};
pub use variant::edited;

/// Makes a test of each function, which takes an image's name, for each of the images.
macro_rules! for_images {
    ([$($image:ident),+]: $($test:ident),+ $(,)?) => {
        for_images!(@each [$($image)+] [$($test)+]);
    };
    (@each [$($image:ident)+] $tests:tt) => {
        $(mod $image {
            for_images!(@tests $image $tests);
        })+
    };
    (@tests $image:ident [$($test:ident)+]) => {
        $(#[test]
        fn $test() {
            super::$test(&stringify!($image).replace('_', "-"));
        })+
    };
}

pub fn longest_flash(light: &Light) -> Duration {
    light.leds().iter().map(Led::longest_flash).max().unwrap()
}

pub const fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

pub const fn us(microseconds: u64) -> Duration {
    Duration::from_micros(microseconds)
}
