//! The Green's-function time stepper. It knows nothing of YAML, files or MPI.

mod accuracy;
mod chebyshev;
mod choice;
mod cost;
mod dense;
#[cfg(any(test, feature = "python"))]
mod ensemble;
mod grading;
mod green;
mod grid;
mod initial;
mod math;
mod nodal;
mod operators;
mod order;
mod panels;
mod problem;
mod random;
mod ranks;
mod resolution;
mod roots;
#[cfg(any(test, feature = "python"))]
mod samples;
mod sbdf;
mod scaling;
mod schedule;
mod setup;
mod simd;
mod startup;
mod stepper;
mod stopping;
mod tangents;
#[cfg(test)]
mod tests;
mod trajectory;
mod walls;

pub use choice::{Choices, Obstacle, Request};
pub use cost::Rates;
#[cfg(any(test, feature = "python"))]
pub use ensemble::{Group, Operators};
pub use grid::Grid;
pub use initial::{Initial, Soliton};
pub use math::{FourierSeries, SineTransform, cubic, evenly_spaced};
pub use operators::solve_linear;
pub use order::Order;
pub use problem::{Boundary, Problem, Wall};
pub use random::ROUGHNESS;

pub use ranks::{Ranks, Unbuilt};
#[cfg(feature = "python")]
pub use samples::Projection;
pub use scaling::Scaling;
pub use setup::{Accuracy, LocalGrids, Operator, Setup, Startup};
pub use simd::{lanes, max_abs, max_distance, simd_path};
pub use tangents::kaplan_yorke;
pub use trajectory::{Snapshot, Trajectory};
