//! The Green's-function time stepper. It knows nothing of YAML, files or MPI.

mod initial;
mod problem;
mod setup;

pub use initial::{Initial, Soliton};
pub use problem::{Problem, Wall};
pub use setup::{LocalGrids, Operator, Order, Setup, Startup};
