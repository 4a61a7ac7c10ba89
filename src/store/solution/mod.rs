//! `solution.h5`: `x[points]`, `t[frames]` and `u[frames, points]`, readable as netCDF-4.

mod coordinates;
mod layout;
mod read;
mod terminated;
mod write;

pub use coordinates::{final_positions, frame_positions, frame_time};
pub use layout::Contents;
pub use read::Solution;
pub use write::{Take, stage};
