use std::io::Cursor;

use ledmux_sim::{Board, GifWriter, Light};

use crate::support::*;

const PITCH: usize = 20;

/// The place of an LED's centre in a picture `width` pixels wide.
fn centre(x: usize, y: usize, width: usize) -> usize {
    (y + 1) * PITCH * width + (x + 1) * PITCH
}

fn png_pixels(light: &Light) -> Vec<[u8; 3]> {
    let mut file = Vec::new();
    light.write_png(&mut file, PITCH as u32).unwrap();
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    assert_eq!(info.width as usize, (light.width() + 1) * PITCH);
    bytes.as_chunks().0.to_vec()
}

/// An RGB 4x4 whose second pixel is green for 100 ms, and then blue.
fn blinker() -> ledmux_sim::Simulator {
    let body =
        "DDRA = DDRB = DDRD = 0xff; PORTD = 4; PORTB = 0x80; _delay_ms(100); PORTB = 0; PORTA = 1";
    start_main(Board::Rgb4x4, body)
}

#[test]
fn a_png_has_round_leds_that_glow() {
    let pixels = png_pixels(&blinker().measure(ms(5)));
    let lit = centre(1, 0, 100);
    let [edge, halo, corner, unlit] =
        [lit + 6, lit + 9, lit + 606, centre(3, 3, 100)].map(|at| pixels[at]);
    assert!(edge[1] == 255 && edge[0] < 80, "{edge:?}");
    assert!(
        (50..170).contains(&halo[1]) && corner[1] < 170,
        "{halo:?} {corner:?}"
    );
    assert!(unlit.iter().all(|&part| part == unlit[0] && part < 50));
}

#[test]
fn dot_correction_scales_the_picture_but_not_the_duty() {
    let source = include_str!("fixtures/tenlol.c");
    let [corrected, full] = [
        source.to_owned(),
        source.replace("DDRB = PORTB = 1;", "DDRB = 1; cycles(1);"),
    ]
    .map(|source| start(Board::Tenlol, &source, &["-DHALF_PERIOD=4"]).measure(ms(50)));
    // The red of row 3 is on OUT12, whose correction is 1, or 63 while DCPRG is low.
    let duties = [&corrected, &full].map(|light| light.pixel(0, 3)[0].duty());
    assert!((duties[0] / duties[1] - 1.0).abs() < 1e-3);
    let reds = [&corrected, &full].map(|light| png_pixels(light)[centre(0, 3, 180) + 6][0]);
    assert!(reds[0] < reds[1] / 2, "{reds:?}");
}

#[test]
fn a_gif_merges_equal_frames_and_plays_back_as_the_pngs() {
    let (mut sim, mut gif) = (blinker(), GifWriter::new(Vec::new(), PITCH as u32));
    let mut stills = Vec::new();
    for frames in [3, 2] {
        let light = sim.measure(ms(5));
        (0..frames).for_each(|_| gif.push(&light, ms(33)).unwrap());
        stills.push(png_pixels(&light));
        sim.run(ms(100));
    }
    let mut decoder = gif::Decoder::new(Cursor::new(gif.finish().unwrap())).unwrap();
    let mut screen = vec![[0; 3]; 100 * 100];
    for (still, delay) in stills.iter().zip([10, 7]) {
        let frame = decoder.read_next_frame().unwrap().unwrap();
        assert_eq!(frame.delay, delay);
        let palette = frame.palette.as_ref().unwrap().as_chunks().0;
        for (pixel, &index) in screen.iter_mut().zip(&*frame.buffer) {
            if Some(index) != frame.transparent {
                *pixel = palette[usize::from(index)];
            }
        }
        let errors = screen.as_flattened().iter().zip(still.as_flattened());
        assert!(errors.map(|(a, b): (&u8, _)| a.abs_diff(*b)).max() < Some(12));
    }
    assert!(decoder.read_next_frame().unwrap().is_none());
}

#[test]
fn impossible_pictures_are_errors() {
    let light = blinker().measure(ms(1));
    for pitch in [0, 4000, u32::MAX] {
        assert!(light.write_png(Vec::new(), pitch).is_err());
    }
    assert!(GifWriter::new(Vec::new(), 8).finish().is_err());
    let mut gif = GifWriter::new(Vec::new(), 8);
    gif.push(&light, ms(20)).unwrap();
    assert!(
        gif.push(&start_main(TINY, "").measure(ms(1)), ms(20))
            .is_err()
    );
}
