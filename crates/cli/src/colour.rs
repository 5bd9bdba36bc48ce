//! Colours as a screen shows them, which is how users give them.

use ledmux_core::frame::Rgb;

/// The gamma of screens, and so of picture files.
pub const SCREEN_GAMMA: f64 = 2.2;

/// At the default gamma these come out as the core's colours of the same names.
const NAMES: [(&str, Rgb); 10] = [
    ("black", Rgb::BLACK),
    ("red", Rgb::RED),
    ("orange", Rgb::new(255, 136, 0)),
    ("yellow", Rgb::YELLOW),
    ("green", Rgb::GREEN),
    ("cyan", Rgb::new(0, 255, 255)),
    ("blue", Rgb::BLUE),
    ("purple", Rgb::new(155, 0, 255)),
    ("magenta", Rgb::new(255, 0, 255)),
    ("white", Rgb::WHITE),
];

/// Reads a name, `#rrggbb` or `#rgb`. The `#` may be left out, since shells take it for a comment.
pub fn parse(text: &str) -> Result<Rgb, String> {
    let text = text.trim();
    if let Some((_, colour)) = NAMES.iter().find(|(n, _)| n.eq_ignore_ascii_case(text)) {
        return Ok(*colour);
    }
    let digits: Option<Vec<u8>> = (text.strip_prefix('#').unwrap_or(text).chars())
        .map(|digit| Some(digit.to_digit(16)? as u8))
        .collect();
    match digits.as_deref() {
        Some(&[r, g, b]) => Ok(Rgb::new(r * 17, g * 17, b * 17)),
        Some(&[r1, r0, g1, g0, b1, b0]) => Ok(Rgb::new(r1 << 4 | r0, g1 << 4 | g0, b1 << 4 | b0)),
        _ => Err(format!(
            "{text:?} is no colour; give hex digits, as in ff8800, or one of {}",
            NAMES.map(|(name, _)| name).join(", ")
        )),
    }
}

/// `rrggbb`.
pub fn hex(Rgb { r, g, b }: Rgb) -> String {
    format!("{r:02x}{g:02x}{b:02x}")
}

pub fn brightest_channel(Rgb { r, g, b }: Rgb) -> u8 {
    r.max(g).max(b)
}

/// `value / max` to the power of `gamma`, from 0 to 255. Only 0 gives 0.
pub fn curve(value: u8, max: u8, gamma: f64) -> u8 {
    let curved = (f64::from(value) / f64::from(max)).powf(gamma) * 255.0;
    (curved.round() as u8).max(value.min(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_hex_digits_are_read() {
        assert_eq!(parse("Red"), Ok(Rgb::RED));
        assert_eq!(parse("#0a1B2c"), Ok(Rgb::new(0x0a, 0x1b, 0x2c)));
        assert_eq!(parse("f80"), Ok(Rgb::new(255, 136, 0)));
        for bad in ["", "#12345", "+f0", "żółty", "ff00ff00"] {
            assert!(parse(bad).unwrap_err().contains("is no colour"), "{bad}");
        }
    }

    #[test]
    fn named_colours_reach_the_leds_as_the_cores() {
        for (name, light) in [("orange", Rgb::ORANGE), ("purple", Rgb::PURPLE)] {
            let channels = <[u8; 3]>::from(parse(name).unwrap());
            assert_eq!(
                Rgb::from(channels.map(|value| curve(value, 255, SCREEN_GAMMA))),
                light
            );
        }
    }
}
