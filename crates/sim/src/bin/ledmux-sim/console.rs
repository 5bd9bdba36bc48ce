//! Standard output, which a reader may close at any time.

use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result};
use ledmux_sim::{Light, TerminalView};

pub struct Console {
    view: Option<TerminalView>,
    closed: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self {
            view: (!quiet).then(TerminalView::stdout),
            closed: false,
        }
    }

    pub fn is_live(&self) -> bool {
        self.view.as_ref().is_some_and(TerminalView::is_live)
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn draw(&mut self, light: &Light, caption: &str) -> Result<()> {
        let drawn = self.view.as_mut().map(|view| view.draw(light, caption));
        self.check(drawn.unwrap_or(Ok(())))
    }

    pub fn print(&mut self, text: &str) -> Result<()> {
        self.check(io::stdout().write_all(text.as_bytes()))
    }

    fn check(&mut self, result: io::Result<()>) -> Result<()> {
        match result {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.closed = true,
            other => other.context("standard output")?,
        }
        Ok(())
    }
}
