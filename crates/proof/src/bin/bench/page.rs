//! The part of docs/figures.md that the bench writes.

use anyhow::{Context, Result};

const START: &str = "<!-- `cargo xtask bench --write` writes from here -->\n";
const END: &str = "<!-- to here -->\n";

/// How the page stands to a measurement.
#[derive(Debug, PartialEq, Eq)]
pub enum Standing {
    Same,
    Different,
    /// Another compiler makes slightly different code, so the two cannot be compared.
    OtherCompiler,
}

pub struct Page<'a> {
    before: &'a str,
    generated: &'a str,
    after: &'a str,
}

impl<'a> Page<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let split = |text: &'a str, mark: &str| {
            text.split_once(mark)
                .with_context(|| format!("the page lacks the line {}", mark.trim()))
        };
        let (before, rest) = split(text, START)?;
        let (generated, after) = split(rest, END)?;
        Ok(Self {
            before,
            generated,
            after,
        })
    }

    pub fn compare(&self, compiler: &str, tables: &str) -> Standing {
        match self.generated.strip_prefix(&preface(compiler)) {
            Some(on_page) if on_page == tables => Standing::Same,
            None if self.generated.starts_with(BUILT_WITH) => Standing::OtherCompiler,
            _ => Standing::Different,
        }
    }

    pub fn with(&self, compiler: &str, tables: &str) -> String {
        [
            self.before,
            START,
            &preface(compiler),
            tables,
            END,
            self.after,
        ]
        .concat()
    }
}

const BUILT_WITH: &str = "\nBuilt with ";

fn preface(compiler: &str) -> String {
    format!("{BUILT_WITH}{compiler}.\n\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_compared_only_for_the_compiler_named() {
        let empty = format!("head\n{START}{END}tail\n");
        let empty = Page::parse(&empty).unwrap();
        assert_eq!(empty.compare("rustc 1", "250 Hz\n"), Standing::Different);

        let text = empty.with("rustc 1", "250 Hz\n");
        assert!(text.starts_with("head\n") && text.ends_with("tail\n"));
        let page = Page::parse(&text).unwrap();
        assert_eq!(page.compare("rustc 1", "250 Hz\n"), Standing::Same);
        assert_eq!(page.compare("rustc 1", "251 Hz\n"), Standing::Different);
        assert_eq!(page.compare("rustc 2", "251 Hz\n"), Standing::OtherCompiler);
    }
}
