//! What each kind of study measures, and the tables and figures that it makes of it.

pub mod figure;
pub mod findings;
