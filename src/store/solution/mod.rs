//! `solution.h5`: `x[points]`, `t[frames]` and `u[frames, points]`, readable as netCDF-4.

mod layout;
mod read;
mod sampling;
mod terminated;
mod write;

pub use layout::Contents;
pub use read::Solution;
pub use sampling::{final_positions, frame_positions, frame_time};
pub use write::{Take, stage};
