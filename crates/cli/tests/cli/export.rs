//! `ledmux export`: what it prints is compiled and run.

use std::process::Command;

use gif::DisposalMethod::Keep;

use crate::pictures::animation;
use crate::support::Desk;

/// Ends a comment, a line and a string in each way that either language has.
const AWKWARD: &str = "H */ \"\n#error x\r\u{202e}???/ \\";

/// What each program prints: a column of H, a green level, a row of bits, and a delay.
const EXPECTED: &str = "126 8 127 240 30 2";

fn export_all(desk: &Desk, language: &str) {
    desk.write(
        "a.gif",
        animation(&[(0, 4, 1, Keep, 1), (2, 2, 3, Keep, 3)]),
    );
    desk.write("half.gif", animation(&[(0, 2, 0, Keep, 1)]));
    for (file, subject) in [
        ("text", &*format!("text '{AWKWARD}'")),
        ("colour", "picture a.gif --board rgb4x4"),
        ("mono", "picture half.gif --board budapest --name logo"),
    ] {
        desk.write(
            file,
            desk.run(&format!("export {subject} --language {language}"))
                .bytes,
        );
    }
}

fn compile_and_run(desk: &Desk, compiler: &str, options: &str) -> String {
    let mut command = Command::new(compiler);
    command
        .args(options.split(' '))
        .args(["-o", "program"])
        .current_dir(desk.path());
    let compiled = command.output().unwrap();
    assert!(
        compiled.status.success(),
        "{}",
        String::from_utf8_lossy(&compiled.stderr)
    );
    String::from_utf8(
        Command::new(desk.path().join("program"))
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap()
}

#[test]
fn rust_compiles_without_a_warning_and_holds_the_pixels() {
    let desk = Desk::new();
    export_all(&desk, "rust");
    let main = r#"include!("text"); include!("colour"); include!("mono");
        fn main() {
            print!("{} {} {} {} {} {}", TEXT_COLUMNS[0], TEXT_HEIGHT, PICTURE_FRAMES[1][3][3][1],
                LOGO_FRAMES[0][7][0], PICTURE_DELAYS_MS[1], PICTURE_FRAME_COUNT);
        }"#;
    desk.write("main.rs", main);
    assert_eq!(
        compile_and_run(&desk, "rustc", "main.rs -Dwarnings -Adead_code"),
        EXPECTED
    );
}

#[test]
fn c_compiles_without_a_warning_and_holds_the_pixels() {
    let desk = Desk::new();
    export_all(&desk, "c");
    let main = r#"#include <stdio.h>
        #include "text"
        #include "colour"
        #include "mono"
        int main(void) {
            printf("%d %d %d %d %d %d", TEXT_COLUMNS[0], TEXT_HEIGHT, PICTURE_FRAMES[1][3][3][1],
                LOGO_FRAMES[0][7][0], (int)PICTURE_DELAYS_MS[1], PICTURE_FRAME_COUNT);
        }"#;
    desk.write("main.c", main);
    assert_eq!(
        compile_and_run(
            &desk,
            "cc",
            "main.c -std=c99 -pedantic -Wall -Wextra -Werror"
        ),
        EXPECTED
    );
}

#[test]
fn a_name_must_be_an_identifier() {
    Desk::new().refuses("export text Hi --name 'x; y'", &["letters, digits"]);
}
