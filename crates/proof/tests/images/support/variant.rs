//! An example as a user would change it.

use std::fs;
use std::path::PathBuf;

use xtask::{Firmware, Image, Toolchain, output, root, write_atomically};

/// Builds a copy of the example `image` in which these constants have other values.
pub fn edited(image: &str, constants: &[(&str, &str)]) -> PathBuf {
    let image = Image::named(image).unwrap();
    let workspace = root()
        .join("target/proof")
        .join(format!("edited-{}", image.name));
    let copy = |file: &str, edit: &dyn Fn(String) -> String| {
        let text = edit(fs::read_to_string(root().join("examples").join(file)).unwrap());
        write_atomically(&workspace.join(file), text.as_bytes()).unwrap();
    };
    copy("Cargo.toml", &|text| {
        text.replace("\"../crates/", "\"../../../crates/")
    });
    copy("Cargo.lock", &|text| text);
    // With the same version, cargo would take this build for the real example's.
    copy(&format!("{}/Cargo.toml", image.name), &|text| {
        text.replace("[package]\n", "[package]\nversion = \"0.0.0-edited\"\n")
    });
    copy(&format!("{}/.cargo/config.toml", image.name), &|text| text);
    copy(&format!("{}/src/main.rs", image.name), &|text| {
        constants.iter().fold(text, set_constant)
    });

    let firmware = Firmware::build(&Toolchain::find().unwrap(), image, |cargo| {
        output(cargo.current_dir(workspace.join(image.name))).map(drop)
    });
    let elf = workspace.with_extension("elf");
    write_atomically(&elf, firmware.unwrap().elf()).unwrap();
    elf
}

fn set_constant(mut source: String, (name, value): &(&str, &str)) -> String {
    let after =
        |from: usize, mark: &str| from + source[from..].find(mark).expect(name) + mark.len();
    let start = after(after(0, &format!("const {name}:")), "=");
    source.replace_range(start..after(start, ";\n"), &format!(" {value};\n"));
    source
}
