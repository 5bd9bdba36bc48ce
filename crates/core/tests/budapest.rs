//! The Budapest protocol, both ways.

mod common;

use ledmux_core::protocol::budapest::{Frame, decode, encode, encode_changes};
use proptest::prelude::*;

fn frame(rows: [u8; 8]) -> Frame {
    Frame::from_rows(rows.map(|row| [row]))
}

fn decoded(mut frame: Frame, bytes: impl IntoIterator<Item = u8>) -> Frame {
    bytes.into_iter().for_each(|byte| decode(byte, &mut frame));
    frame
}

#[test]
fn documented_bytes_both_ways() {
    for (byte, rows) in [
        (0x4b, [0, 0, 0b1011_0000, 0, 0, 0, 0, 0]),
        (0xff, [0, 0, 0, 0, 0, 0, 0, 0b1111]),
    ] {
        assert_eq!(decoded(Frame::new(), [byte]), frame(rows));
        assert!(encode_changes(&Frame::new(), &frame(rows)).eq([byte]));
    }
}

#[test]
fn the_existing_clients_opening_clears_the_display() {
    let opening = [
        0x00, 0x10, 0x20, 0x30, 0x40, 0x50, 0x60, 0x70, 0x80, 0x90, 0xa0, 0xb0, 0xc0, 0xd0, 0xe0,
        0xf0,
    ];
    assert_eq!(decoded(frame([0xff; 8]), opening), Frame::new());
    assert!(encode(&Frame::new()).eq(opening));
}

#[test]
fn a_byte_leaves_the_other_sixty_pixels() {
    let expected = frame([0xff, 0xff, 0b1011_1111, 0xff, 0xff, 0xff, 0xff, 0xff]);
    assert_eq!(decoded(frame([0xff; 8]), [0x4b]), expected);
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn a_frame_comes_back_after_any_noise(noise: Vec<u8>, rows: [u8; 8]) {
        prop_assert_eq!(decoded(decoded(Frame::new(), noise), encode(&frame(rows))), frame(rows));
    }

    #[test]
    fn changes_turn_the_old_frame_into_the_new(old: [u8; 8], new: [u8; 8]) {
        let (old, new) = (frame(old), frame(new));
        prop_assert_eq!(&decoded(old.clone(), encode_changes(&old, &new)), &new);
    }
}
