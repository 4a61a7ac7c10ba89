//! Puts cases onto teams of ranks, shows their progress, and stops in good order.

mod admission;
mod attempt;
pub mod duration;
mod extension;
mod job;
mod job_end;
mod machine;
mod outcome;
mod plan;
mod progress;
mod queue;
mod rounds;
pub mod slurm;
mod stop;
mod survey;
pub mod unused;
pub mod upkeep;
mod width;
mod worker;

pub use admission::NotAdmitted;
pub use extension::{Extension, lengthens_any};
pub use job::Job;
#[cfg(feature = "python")]
pub use machine::Machine;
pub use plan::{CaseCost, JobCost};
pub use rounds::Ending;
pub use stop::Stop;
pub use survey::Survey;
