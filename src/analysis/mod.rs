//! Once cases have run: stored records become Polars frames, and those become fits, figures and verdicts.

mod attention;
pub mod columns;
mod ensemble;
mod error;
pub mod figure;
pub mod fit;
pub mod frame;
mod gather;
pub mod identity;
mod legend;
pub mod pictures;
mod plots;
mod records;
pub mod results;
mod smoothing;
mod study;
mod summary;
mod verdict;

pub use error::{GatherError, Result};
pub use gather::{Rules, gather};

pub use study::{Analysis, MOST_CURVES};
