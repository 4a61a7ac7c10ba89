//! One job of a chain, from the look at the job before it to its own record.

use std::ffi::OsString;
use std::time::{Duration, SystemTime};

use super::SlurmError;
use super::record::{End, MOST_TRIES, Record};
use super::scheduler::{self, Fate, JobId};
use super::submission::Submission;
use super::supervision::{Signals, Supervised};
use crate::runner::progress::log;
use crate::store::Folder;

pub struct Job<'a> {
    pub folder: &'a Folder,
    pub submission: &'a Submission,
    pub id: JobId,
    /// The job that queued this one.
    pub after: Option<JobId>,
    /// `ksweep run`, with its launcher and its arguments.
    pub command: &'a [OsString],
    pub launch_within: Duration,
}

impl Job<'_> {
    /// Returns the job's exit status: the run's, but 0 if that stopped in good order and a job follows.
    pub fn run(&self) -> Result<u8, SlurmError> {
        let signals = Signals::catch().map_err(SlurmError::NotStarted)?;
        let Some(mut record) = self.begin()? else {
            return Ok(0);
        };
        // No job is queued without a record, since the records are what limits the tries.
        self.submission.save(&record)?;
        let is_followed = record.next.is_some() || self.queue_next(&mut record);

        let stem = self.submission.record_path(&self.id);
        let mut run = Supervised::start(self.command, &stem, self.launch_within)
            .map_err(SlurmError::NotStarted)?;
        let status = run.wait(&signals, |run| {
            record.end = record.end.or_else(|| self.end_by_slurm(run));
            match record.end {
                Some(end @ End::BySlurm(Fate::Cancelled)) => self.close(&mut record, end),
                _ => self.save(&record),
            }
        });
        let status = status.map_err(SlurmError::NotStarted)?;
        let own_end = run.end(status, &self.folder.root().join("report.html"));
        let end = match own_end {
            End::Finished => own_end,
            _ => (record.end.or_else(|| self.end_by_slurm(&run))).unwrap_or(own_end),
        };
        drop(run);
        self.close(&mut record, end);

        if end == End::Finished {
            return Ok(status);
        }
        if record.is_last || !(is_followed || self.queue_next(&mut record) || self.requeue()) {
            self.say_why_last(&record);
            return Ok(status);
        }
        log(&format!("This job {end}, and leaves the work to the next"));
        if let tries @ 1.. = record.tries_with_it(self.stored()) {
            log(&format!(
                "Jobs in a row that have saved nothing: {tries}; {MOST_TRIES} end the chain"
            ));
        }
        match end {
            End::Stopped { .. } => Ok(0),
            _ => Ok(status),
        }
    }

    /// This job's first record, or `None` if it has no place in the chain.
    fn begin(&self) -> Result<Option<Record>, SlurmError> {
        let since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let mut record = Record {
            job: self.id.clone(),
            began: since_1970.as_millis(),
            stored: self.stored(),
            tries: 0,
            next: None,
            end: None,
            is_last: false,
        };
        let own = self.submission.record(&self.id);
        let before = match own.filter(|_| scheduler::restarts() > 0) {
            // Someone has put it back into the queue, after the chain had ended.
            Some(own) if own.is_last => None,
            Some(mut own) => {
                record.next.clone_from(&own.next);
                let end = own.end.unwrap_or(End::BySlurm(Fate::Other));
                self.close(&mut own, end);
                Some(own)
            }
            None => match &self.after {
                Some(job) => self.take_over_from(job, record.stored)?,
                None => None,
            },
        };
        let Some(before) = before else {
            return Ok(Some(record));
        };
        if before.is_last {
            self.say_why_last(&before);
            return Ok(None);
        }
        if before.job != self.id && before.next.as_ref() != Some(&self.id) {
            log(&format!(
                "Another job follows job {}, so this one is not needed",
                before.job
            ));
            return Ok(None);
        }
        record.tries = before.tries_with_it(record.stored);
        Ok(Some(record))
    }

    /// Completes the record of the job before, which may have had no chance to.
    fn take_over_from(&self, job: &JobId, stored: f64) -> Result<Option<Record>, SlurmError> {
        // `sbatch` can fail and yet queue the job. Then two may start here at once, and the record names neither.
        let is_unnamed = (self.submission.record(job)).is_some_and(|before| before.next.is_none());
        let _lock = is_unnamed.then(|| self.submission.lock()).transpose()?;
        let Some(mut before) = self.submission.record(job) else {
            return Ok(None);
        };
        if !before.is_last && *before.next.get_or_insert(self.id.clone()) == self.id {
            let end = match scheduler::final_fate(job).unwrap_or(Fate::Other) {
                Fate::Cancelled => End::BySlurm(Fate::Cancelled),
                fate => before.end.unwrap_or(End::BySlurm(fate)),
            };
            before.close(end, || stored);
            self.submission.save(&before)?;
        }
        Ok(Some(before))
    }

    /// The next job starts when this one has ended in any way, and gets this one's number as its argument.
    fn queue_next(&self, record: &mut Record) -> bool {
        let mut dependency = format!("--dependency=afterany:{}", self.id);
        if self.submission.option("dependency").as_deref() == Some("singleton") {
            dependency += ",singleton";
        }
        let for_one_job = ["SBATCH_ARRAY_INX", "SBATCH_WAIT"].map(String::from);
        let script = self.submission.script();
        match scheduler::sbatch(&[dependency], &script, Some(&self.id), &for_one_job) {
            Ok(next) => record.next = next,
            Err(_) => {
                log("warning: `sbatch` did not take the next job");
                return false;
            }
        }
        self.save(record);
        // So a chain has one job in the queue, which one `scancel` ends. Where this is refused, `begin` copes.
        _ = scheduler::forbid_requeue(&self.id);
        true
    }

    /// The last resort, as where a user may have only one job in the queue.
    fn requeue(&self) -> bool {
        scheduler::requeue(&self.id)
            .inspect_err(|error| log(&format!("warning: this job was not requeued: {error}")))
            .is_ok()
    }

    /// What Slurm is doing to this job, if anything.
    fn end_by_slurm(&self, run: &Supervised) -> Option<End> {
        match scheduler::own_fate(&self.id)? {
            Fate::Other => None,
            Fate::TimedOut if !run.has_launched() => Some(End::NotLaunched),
            fate => Some(End::BySlurm(fate)),
        }
    }

    /// Records how this job ended, and takes the next out of the queue if the chain ends too.
    fn close(&self, record: &mut Record, end: End) {
        record.close(end, || self.stored());
        self.save(record);
        if let Some(next) = record.next.as_ref().filter(|_| record.is_last) {
            // If this fails, that job reads the record and ends at once.
            _ = scheduler::cancel(next);
        }
    }

    fn save(&self, record: &Record) {
        if let Err(error) = self.submission.save(record) {
            log(&format!("warning: {error}"));
        }
    }

    fn say_why_last(&self, record: &Record) {
        match record.end {
            Some(End::Finished) => log("The campaign is finished"),
            _ => log(&self.submission.end_after(Some(record)).to_string()),
        }
    }

    /// The work that would outlast a kill, in cases.
    fn stored(&self) -> f64 {
        let mut cases = self.folder.stored_cases().unwrap_or_default();
        cases.sort();
        (cases.iter().map(|&id| self.folder.case(id).stored())).sum()
    }
}
