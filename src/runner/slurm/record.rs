//! What a job leaves for the next one and for `status`, and the rule by which a chain ends.

use serde::{Deserialize, Serialize};

use super::scheduler::{Fate, JobId};

/// A chain ends when so many jobs in a row have saved nothing.
pub const MOST_TRIES: usize = 4;

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub job: JobId,
    /// In milliseconds since 1970.
    pub began: u128,
    /// The work that the folder held then, in cases.
    pub stored: f64,
    /// How many jobs in a row had saved nothing by then.
    pub tries: usize,
    /// The one job that may follow it.
    pub next: Option<JobId>,
    /// `None` while it runs, and if it had no chance to say.
    pub end: Option<End>,
    /// Whether the chain ends with it.
    pub is_last: bool,
}

/// How a job ended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum End {
    /// Every case has ended, and the report is written.
    Finished,
    /// It stopped in good order with work left, after so long.
    Stopped {
        seconds: u64,
    },
    /// The ranks did not come together.
    NotLaunched,
    Failed {
        status: u8,
    },
    BySlurm(Fate),
}

impl Record {
    /// How many jobs in a row have saved nothing, if this one is over and the folder holds `stored`.
    /// A preempted job is not held against the chain, since Slurm may take any number of them.
    pub fn tries_with_it(&self, stored: f64) -> usize {
        match self.end {
            _ if stored > self.stored => 0,
            Some(End::BySlurm(Fate::Preempted)) => self.tries,
            _ => self.tries + 1,
        }
    }

    /// Notes how the job ended, and whether the chain ends too. A cancelled job has no time to look at every case.
    pub fn close(&mut self, end: End, stored: impl FnOnce() -> f64) {
        self.end = Some(end);
        self.is_last = matches!(end, End::Finished | End::BySlurm(Fate::Cancelled))
            || self.tries_with_it(stored()) >= MOST_TRIES;
    }
}
