//! While a case runs: stepping, checkpoints, and the observers that sample on the way.

pub mod chaos;

pub mod interface;
pub mod observer;

pub mod outflow;
pub mod resolution;
pub mod sampling;
mod saved;
pub mod segment;
mod session;
pub mod spectrum;
pub mod start;
pub mod wall_layer;

pub use saved::SavedSegment;
pub use session::{Halt, Session};

/// The stored flag of a result that has been held against finer and longer runs, where it needs that.
pub const CHECKED: &str = "case.checked";

/// From this scaled time on, chaos may have blown a rounding error up to the size of the solution's
/// own errors, so a run is judged by its statistics.
pub const LONG_RUN: f64 = 100.0;
