//! The wire protocols, each with its encoder and its decoder.
//!
//! All three run one way, from host to display. Decoders take a byte at a time, accept any stream
//! and never panic. Encoders give iterators of bytes and need no buffer.

pub mod budapest;
pub mod rgb4x4;
pub mod tenlol;
