//! What each kind of study measures, and the tables and figures that it makes of it.

mod analysis;
mod attention;
pub mod figure;
pub mod findings;
mod gather;
mod interface;
mod kinds;
mod march;
mod observer;
mod pictures;
mod row;
mod session;
mod spectrum;
mod statistics;
pub mod table;
mod verdict;
mod wall_layer;
pub mod wording;

pub use gather::{GatherError, gather};
pub use kinds::{kind_of, specs};
pub use pictures::profile;
pub use session::{Halt, Session};

/// From this scaled time on, chaos may have blown a rounding error up to the size of the solution's
/// own errors, so a run is judged by its statistics.
pub const LONG_RUN: f64 = 100.0;
