//! Which LED sits between which two lines.

pub(crate) const LINES: usize = 16;

/// A pixel's red, green and blue cathodes are three neighbouring lines, starting at a multiple of
/// three. Line 15 is left over.
pub(crate) const TRIPLES: usize = 5;

/// Stands for a triple that has no pixel on an anode. It lies beyond the end of a frame.
const NO_PIXEL: u8 = 0xff;

/// The red cathode of each pixel, in rows from the top.
const RED_CATHODES: [[u8; 8]; 8] = [
    [3, 3, 3, 0, 0, 0, 0, 0],
    [6, 6, 6, 6, 6, 6, 3, 3],
    [9, 9, 9, 9, 9, 9, 9, 9],
    [12, 12, 12, 12, 12, 12, 12, 12],
    [0, 0, 0, 0, 0, 0, 0, 0],
    [3, 3, 3, 3, 3, 3, 3, 3],
    [9, 6, 6, 6, 6, 6, 6, 6],
    [12, 12, 12, 12, 9, 9, 9, 9],
];

/// For each anode and triple, where its pixel starts among a frame's levels. It is kept in
/// RAM, which is plentiful here and quicker to read than flash.
pub(crate) static PIXEL_OFFSETS: [[u8; TRIPLES]; LINES] = invert(RED_CATHODES);

/// Turns the wiring table inside out. As this runs in the compiler, a faulty table does not build.
const fn invert(red_cathodes: [[u8; 8]; 8]) -> [[u8; TRIPLES]; LINES] {
    let mut offsets: [[u8; TRIPLES]; LINES] = [[NO_PIXEL; TRIPLES]; LINES];
    let mut pixel: usize = 0;
    while pixel < 64 {
        let (x, y): (usize, usize) = (pixel % 8, pixel / 8);
        let anode: usize = if y < 4 { x } else { x + 8 };
        let red: usize = red_cathodes[y][x] as usize;
        let triple: usize = red / 3;
        assert!(
            red.is_multiple_of(3) && triple < TRIPLES,
            "a red cathode must be line 0, 3, 6, 9 or 12"
        );
        assert!(anode / 3 != triple, "a line would sink its own anode");
        assert!(
            offsets[anode][triple] == NO_PIXEL,
            "two pixels share their LEDs"
        );
        offsets[anode][triple] = pixel as u8 * 3;
        pixel += 1;
    }
    offsets
}

#[cfg(test)]
mod tests {
    use super::*;

    fn invert_with_top_left(red: u8) {
        let mut table = RED_CATHODES;
        table[0][0] = red;
        invert(table);
    }

    #[test]
    fn every_pixel_is_scanned_once() {
        let mut offsets = PIXEL_OFFSETS.as_flattened().to_vec();
        offsets.retain(|&offset| offset != NO_PIXEL);
        offsets.sort_unstable();
        assert!(offsets.into_iter().eq((0..192).step_by(3)));
    }

    #[test]
    #[should_panic(expected = "its own anode")]
    fn a_line_cannot_sink_its_own_anode() {
        invert_with_top_left(0);
    }

    #[test]
    #[should_panic(expected = "share their LEDs")]
    fn an_led_cannot_be_used_twice() {
        invert_with_top_left(6);
    }
}
