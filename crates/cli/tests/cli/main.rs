//! The built program, used as a user would. The tests on real firmware are in `ledmux-proof`.
#![cfg(unix)]

mod browser;
mod commands;
mod export;
mod pictures;
mod ports;
mod serve;
mod server;
mod support;
mod text;
mod wire_time;
