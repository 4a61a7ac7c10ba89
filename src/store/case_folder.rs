//! One case's folder, as anyone may read it at any time.

use std::path::PathBuf;

use super::error::damaged;
use super::names::{END, LOCK, PROGRESS, RESULT, SOLUTION};
use super::record::{FullRecord, ProgressFile};
use super::seal::unseal;
use super::stamp::Stamp;
use super::{Lock, Record, Solution, Status, StoreError, disk, format_1};
use crate::campaign::CaseId;

#[derive(Clone)]
pub struct CaseFolder {
    pub(super) id: CaseId,
    pub(super) path: PathBuf,
}

/// How a case stands.
pub struct CaseState {
    pub status: Status,
    /// The fraction of its work that is done; unless it is running, the fraction that is stored.
    pub fraction: f64,
    pub attempts: usize,
    pub record: Option<Record>,
    /// Whether it has a final result, whose solution was removed.
    pub lacks_solution: bool,
    /// Why a stored result does not count.
    pub damage: Option<String>,
}

impl CaseFolder {
    pub(super) fn new(id: CaseId, path: PathBuf) -> Self {
        Self { id, path }
    }

    pub(super) fn sibling(&self, id: CaseId) -> Self {
        Self::new(id, self.path.with_file_name(id.to_string()))
    }

    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// The case's record, without a look at its solution.
    pub fn record(&self) -> Result<Option<Record>, StoreError> {
        let path = self.file(RESULT);
        match unseal::<Record>(&path)? {
            Some(record) if record.id != self.id => damaged(&path, "it belongs to another case"),
            record => Ok(record),
        }
    }

    pub(super) fn full_record(&self) -> Result<Option<FullRecord>, StoreError> {
        let path = self.file(RESULT);
        match unseal::<FullRecord>(&path)? {
            Some(full) if full.record.id != self.id => damaged(&path, "it belongs to another case"),
            full => Ok(full),
        }
    }

    /// Checks that the solution is the one that the record vouches for, unless it was removed.
    pub fn verify(&self, record: &Record) -> Result<(), StoreError> {
        let path = self.file(SOLUTION);
        let check = |stamp: Option<Stamp>| stamp.map(|stamp| stamp.check(&path));
        // The former one goes first, so that a replacement between the two looks fails neither.
        match check(record.former_solution) {
            Some(Ok(())) => Ok(()),
            _ => check(record.solution).unwrap_or(Ok(())),
        }
    }

    /// The record, if the solution agrees with it.
    fn verified_record(&self) -> Result<Option<Record>, StoreError> {
        let look = || {
            let verified = |record| self.verify(&record).map(|()| record);
            self.record()?.map(verified).transpose()
        };
        // An upgrade may have replaced both files in the middle of the first look.
        look().or_else(|_| look())
    }

    pub(super) fn lacks_solution(&self, record: &Record) -> bool {
        record.measurement.status.is_final() && record.solution.is_some() && !self.has_solution()
    }

    /// Whether an attempt has begun and not been cleared away.
    pub fn is_under_way(&self) -> bool {
        self.file(PROGRESS).exists()
    }

    /// Whether someone is working on it.
    pub fn is_locked(&self) -> bool {
        Lock::is_held(&self.file(LOCK)) || format_1::locks::is_locked(&self.path)
    }

    /// Whether any attempt has come to an end. A cheap look, for progress bars.
    pub fn has_ended(&self) -> bool {
        self.file(RESULT).exists()
    }

    /// The fraction that the latest attempt has reached. A cheap look, for progress bars.
    pub fn reached(&self) -> Option<f64> {
        self.progress().map(|progress| progress.reached)
    }

    /// The fraction that would outlast a kill. A cheap look, which checks no file.
    pub fn stored(&self) -> f64 {
        disk::refresh(&self.path);
        let is_restoring =
            || matches!(self.record(), Ok(Some(record)) if self.lacks_solution(&record));
        match self.progress() {
            Some(progress) if !self.has_ended() || is_restoring() => progress.saved,
            _ => f64::from(self.has_ended()),
        }
    }

    pub(super) fn progress(&self) -> Option<ProgressFile> {
        unseal(&self.file(PROGRESS)).ok().flatten()
    }

    /// How the case stands, with its files checked. A damaged result never counts, but one whose
    /// solution was removed does.
    pub fn state(&self) -> Result<CaseState, StoreError> {
        disk::refresh(&self.path);
        // In this order, a case that ends meanwhile is seen as running or as ended, never as pending.
        let progress = self.progress();
        let running = progress.is_some() && self.is_locked();
        let damage = match self.verified_record() {
            Ok(Some(record)) => {
                let (status, attempts) = (record.measurement.status, record.attempts.len());
                return Ok(CaseState {
                    status,
                    fraction: 1.0,
                    attempts,
                    lacks_solution: self.lacks_solution(&record),
                    record: Some(record),
                    damage: None,
                });
            }
            Ok(None) => None,
            Err(error) if error.is_general() => return Err(error),
            Err(error) => Some(error.to_string()),
        };
        let (status, fraction) = match &progress {
            Some(progress) if running => (Status::Running, progress.reached),
            Some(progress) => (Status::Interrupted, progress.saved),
            None => (Status::Pending, 0.0),
        };
        let attempts = progress.map_or(0, |progress| progress.attempts.len());
        Ok(CaseState {
            status,
            fraction,
            attempts,
            record: None,
            lacks_solution: false,
            damage,
        })
    }

    pub fn has_end_state(&self) -> bool {
        self.file(END).exists()
    }

    pub fn has_solution(&self) -> bool {
        self.file(SOLUTION).exists()
    }

    pub fn solution(&self) -> Result<Solution, StoreError> {
        Solution::open(self.file(SOLUTION))
    }
}
