//! Whether a run is chaotic, and how much: one verdict for every kind, the library and Python.

mod exponents;
mod growth;
mod lyapunov;
mod motion;
pub mod perturbation;
mod regime;
mod review;

pub use exponents::{BATCH, FEWEST_BATCHES, enough_exponents};
pub use growth::{GrowthLog, Sampler};
pub use lyapunov::Lyapunov;
pub use motion::is_lively;
pub use regime::{Regime, Sample};
pub use review::{Review, Reviewed, SHORT};
