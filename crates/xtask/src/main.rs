//! `cargo xtask`: sets up the tools, and builds, flashes and checks ledmux.

mod commands;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.split_first() {
        Some((command, names)) if command == "firmware" => commands::firmware::main(names),
        _ => anyhow::bail!("usage: cargo xtask firmware [NAME...]"),
    }
}
