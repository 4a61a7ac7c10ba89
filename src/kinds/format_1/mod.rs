//! All that the kinds must know of format 1: its results are judged anew, and its checkpoints converted.

mod checkpoint;
mod finite_size;
mod frames;
mod result;

pub use checkpoint::converted;
pub use result::revise;
