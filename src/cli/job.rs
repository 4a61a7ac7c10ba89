//! `ksweep job`, which the script of `ksweep submit` calls.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::time::Duration;

use super::arguments::duration;
use super::outcome::{Exit, Failure};
use crate::runner::slurm::scheduler::JobId;
use crate::runner::slurm::{self, Submission};
use crate::store::Folder;

#[derive(clap::Args)]
pub struct Job {
    /// The submission's job.sh
    script: PathBuf,
    /// The job that queued this one, which the script gets as its argument
    #[arg(value_parser = JobId::parse)]
    after: Option<JobId>,
    /// The results folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// End the job if its ranks have not started after this long
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "10m")]
    launch_within: Duration,
    /// `ksweep run`, with its launcher and its arguments
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

impl Job {
    pub fn execute(self) -> Result<Exit, Failure> {
        // Outside Slurm there is no chain, and the script is just a run.
        let Some(id) = JobId::own() else {
            let error = Command::new(&self.command[0])
                .args(&self.command[1..])
                .exec();
            return Err(Failure::input(format!(
                "{}: {error}",
                self.command[0].display()
            )));
        };
        if self.command.iter().any(|word| word == "--verbose") {
            super::verbose::switch_on();
        }
        let job = slurm::Job {
            folder: &Folder::at(&self.out).map_err(Failure::input)?,
            submission: &Submission::at(self.script.parent().unwrap_or(Path::new(".")), &self.out),
            id,
            after: self.after,
            command: &self.command,
            launch_within: self.launch_within,
        };
        // The status may be any that a launcher gives.
        process::exit(job.run().map_err(Failure::other)?.into())
    }
}
