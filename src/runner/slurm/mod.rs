//! A chain of Slurm jobs, which carries a campaign through time limits and failures.
//!
//! Each job queues the next before it starts on the work, so that nothing which happens to it later can break the chain.
//! A chain has to be ended on purpose: by the job that finds the cause, or else by the next, from the first one's record.

mod job;
mod options;
mod record;
pub mod scheduler;
mod script;
mod standing;
mod submission;
mod supervision;

use std::io;
use std::path::PathBuf;

pub use job::Job;
pub use script::Script;
pub use standing::Standing;
pub use submission::{Request, Submission};

#[derive(Debug, thiserror::Error)]
pub enum SlurmError {
    #[error(
        "{0:?} holds a line break or another character that a job script cannot carry; remove it"
    )]
    Unwritable(String),
    #[error("{0:?} is not an sbatch option; write each as `--name=value`")]
    NotAnOption(String),
    #[error("{path}: {problem}; correct the template, or leave out --template")]
    Template { path: PathBuf, problem: String },
    #[error("cannot run `sbatch`: {0}; submit from a login node, or see the script with --dry-run")]
    NoSbatch(io::Error),
    #[error("`sbatch` refused {0}; correct the options as it says above")]
    Refused(PathBuf),
    #[error("cannot write {0}: {1}")]
    NotSaved(PathBuf, io::Error),
    #[error("cannot start the run: {0}")]
    NotStarted(io::Error),
    #[error(transparent)]
    Store(#[from] crate::store::StoreError),
}
