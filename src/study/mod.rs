//! What each kind of study measures, and the tables and figures that it makes of it.

pub mod figure;
pub mod findings;
mod kinds;
mod measure;
mod statistics;
mod tabulate;
pub mod wording;

pub use kinds::{kind_of, specs};
pub use measure::session::{Halt, Session};
pub use tabulate::gather::{GatherError, gather};
pub use tabulate::pictures::profile;
pub use tabulate::table::Table;

/// From this scaled time on, chaos may have blown a rounding error up to the size of the solution's
/// own errors, so a run is judged by its statistics.
pub const LONG_RUN: f64 = 100.0;
