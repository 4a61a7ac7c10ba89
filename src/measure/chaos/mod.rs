//! Whether a run is chaotic, and how much: one verdict for every kind, the library and Python.

mod exponents;
mod growth;
pub mod perturbation;
mod regime;

pub use exponents::{BATCH, Exponents, FEWEST_BATCHES, enough_exponents, lowest_exponent};
pub use growth::{GrowthLog, Sampler};
pub use regime::{Regime, Sample};
