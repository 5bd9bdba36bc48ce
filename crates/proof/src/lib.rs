//! Runs the built firmware in the simulator: what the demo, the bench and the tests share.

mod build;

pub use build::{build, build_with, firmware};
