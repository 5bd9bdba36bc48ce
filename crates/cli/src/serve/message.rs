//! The message and its style, and their form in JSON.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::bitmap::Size;
use crate::colour;
use crate::text::{self, Style};
use ledmux_core::frame::Rgb;

pub const MAX_CHARACTERS: usize = 1000;

#[derive(Clone)]
pub struct Message {
    pub text: String,
    pub style: Style,
}

/// What is left out stays as it is.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Change {
    pub text: Option<String>,
    #[serde(alias = "color")]
    pub colour: Option<String>,
    pub background: Option<String>,
    pub speed: Option<f64>,
}

impl Message {
    /// What shows until someone sets a message.
    pub fn greeting(display: Size) -> Self {
        let style = Style {
            colour: Rgb::WHITE,
            background: Rgb::BLACK,
            speed: text::default_speed(display),
        };
        Self {
            text: "Hello".into(),
            style,
        }
    }

    pub fn with(&self, change: Change) -> Result<Self, String> {
        let text = change.text.unwrap_or_else(|| self.text.clone());
        let length = text.chars().count();
        if length > MAX_CHARACTERS {
            return Err(format!(
                "the text has {length} characters; the limit is {MAX_CHARACTERS}"
            ));
        }
        let colour = |new: Option<String>, old| new.map_or(Ok(old), |new| colour::parse(&new));
        let style = Style {
            colour: colour(change.colour, self.style.colour)?,
            background: colour(change.background, self.style.background)?,
            speed: text::check_speed(change.speed.unwrap_or(self.style.speed))?,
        };
        Ok(Self { text, style })
    }

    pub fn to_json(&self) -> Value {
        json!({
            "text": self.text,
            "colour": format!("#{}", colour::hex(self.style.colour)),
            "background": format!("#{}", colour::hex(self.style.background)),
            "speed": self.style.speed,
        })
    }
}
