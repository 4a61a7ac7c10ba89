//! Once cases have run: stored records become Polars tables, fits, figures and verdicts.

mod attention;
pub mod ensemble;
pub mod figure;
mod gather;
pub mod pictures;
pub mod results;
pub mod row;
pub mod study;
pub mod table;
mod verdict;

pub use gather::{GatherError, gather};
pub use pictures::profile;
pub use table::Table;
