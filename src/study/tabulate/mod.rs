//! Once cases have run: stored findings become rows, Polars tables, pictures and verdicts.

pub mod analysis;
mod attention;
pub mod ensemble;
pub mod gather;
pub mod pictures;
pub mod row;
pub mod table;
mod verdict;
