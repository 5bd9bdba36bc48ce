//! What is lit, in which order, and for how long.
//!
//! A matrix lights one *row* at a time, through its *columns*. Here both words mean wiring, not
//! what the viewer sees: a row is whatever shares a power switch, and an RGB pixel takes three
//! columns.
//!
//! - [`RowDriver`] and [`ColumnDriver`] describe the hardware.
//! - [`Scanner`] calls them in the one order that leaves no ghost.
//! - [`Bcm`] gets levels of brightness out of columns that can only be on or off.

mod bcm;
mod driver;
mod scanner;

pub use bcm::{Bcm, Plane};
pub use driver::{ColumnDriver, DriverError, ErrorType, RowDriver};
pub use scanner::Scanner;
