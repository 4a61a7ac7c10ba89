//! Puts cases onto teams of ranks, shows their progress, and stops in good order.

mod attempt;
pub mod duration;
mod machine;
mod plan;
mod progress;
mod queue;
pub mod slurm;
mod stop;
mod sweep;

pub use plan::{Estimate, Plan};
pub use stop::Stop;
pub use sweep::{Ending, Sweep};
