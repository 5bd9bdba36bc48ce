//! `ledmux text`.

use crate::support::Desk;

#[test]
fn a_single_pass_enters_a_column_a_frame_and_stays_lit() {
    let frames = Desk::new().preview("text H --colour red --background 008");
    let third_rows: Vec<&str> = frames.iter().map(|frame| &frame[27..35]).collect();
    assert_eq!(
        third_rows,
        [
            "BBBBBBBR", "BBBBBBRR", "BBBBBRRR", "BBBBRRRR", "BBBRRRRB", "BBRRRRBB"
        ]
    );
}

#[test]
fn on_off_leds_show_the_brighter_colour_however_dim() {
    let desk = Desk::new();
    let third_row = |colours| {
        desk.preview(&format!("text H --board budapest --speed 0 {colours}"))[0][27..35].to_owned()
    };
    assert_eq!(third_row("--colour 000020"), "..RRRR..");
    assert_eq!(third_row("--colour blue --background yellow"), "RR....RR");
}

#[test]
fn a_file_shows_as_the_same_message_does() {
    let desk = Desk::new();
    let expected = desk.preview("text 'Łódź Őz'");
    let windows: Vec<u8> = "\u{feff}Ło\u{301}dz\u{301}\r\nŐz\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    desk.write("unicode.txt", &windows);
    desk.write("stdin", &windows);
    desk.write("legacy.txt", b"\xa3\xf3d\x9f \xd5z\n");
    for options in ["unicode.txt", "-", "legacy.txt --encoding windows-1250"] {
        assert_eq!(
            desk.preview(&format!("text --file {options}")),
            expected,
            "{options}"
        );
    }
    desk.refuses(
        "text --file legacy.txt",
        &["legacy.txt", "encoding", "line 1"],
    );
    desk.refuses("text --file absent.txt", &["absent.txt"]);
}

#[test]
fn missing_glyphs_get_one_warning() {
    let notes = Desk::new().run("text 漢字漢").notes;
    assert_eq!(notes.lines().count(), 1);
    assert!(
        notes.contains("U+6F22") && notes.contains("U+5B57"),
        "{notes}"
    );
}
