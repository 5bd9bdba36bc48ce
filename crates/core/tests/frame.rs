//! Frames keep what is drawn on them, and shrug off what falls outside.

use std::fmt::Debug;

use ledmux_core::frame::{Canvas, GreyFrame, MonoFrame, Rgb, RgbFrame};

fn check_every_pixel_stands_alone<F: Canvas<Pixel: Debug> + Default + PartialEq + Debug>(
    ink: F::Pixel,
) {
    let (width, height) = (F::default().width(), F::default().height());
    let around = || (0..height + 2).flat_map(|y| (0..width + 2).map(move |x| (x, y)));
    for (x, y) in around() {
        let mut frame = F::default();
        frame.set_pixel(x, y, ink);
        let lit: Vec<_> = around()
            .filter(|&(x, y)| frame.pixel(x, y) == ink)
            .collect();
        assert_eq!(
            lit,
            if x < width && y < height {
                vec![(x, y)]
            } else {
                vec![]
            }
        );
        frame.fill(F::Pixel::default());
        assert_eq!(frame, F::default());
    }
}

#[test]
fn every_pixel_stands_alone() {
    check_every_pixel_stands_alone::<MonoFrame<11, 3, 2>>(true);
    check_every_pixel_stands_alone::<GreyFrame<5, 3>>(9);
    check_every_pixel_stands_alone::<RgbFrame<3, 5>>(Rgb::new(1, 2, 3));
}

#[test]
fn bits_beyond_the_width_are_dropped() {
    assert_eq!(
        MonoFrame::<11, 1, 2>::from_rows([[0xff, 0xff]]).rows(),
        &[[0xff, 0xe0]]
    );
}
