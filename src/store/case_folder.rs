//! One case's folder, as anyone may read it at any time.

use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use super::error::{At, damaged};
use super::record::{Progress, Stamp};
use super::seal::unseal;
use super::{Lock, Record, Solution, Status, StoreError, disk, old_locks};
use crate::campaign::CaseId;

pub const LOCK: &str = "claim.lock";
pub const RESULT: &str = "result.json";
pub const PROGRESS: &str = "progress.json";
pub const SOLUTION: &str = "solution.h5";

/// A larger solution is read through only if its size or its time of modification has changed.
const ALWAYS_READ: u64 = 64 << 20;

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
    /// Why a stored result does not count.
    pub damage: Option<String>,
}

impl CaseFolder {
    pub(super) fn new(id: CaseId, path: PathBuf) -> Self {
        Self { id, path }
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

    /// Checks that the solution is the one that the record vouches for.
    pub fn verify(&self, record: &Record) -> Result<(), StoreError> {
        let (Some(stamp), path) = (record.solution, self.file(SOLUTION)) else {
            return Ok(());
        };
        let Some(file) = disk::open(&path).at(&path)? else {
            return damaged(&path, "it is missing");
        };
        let metadata = file.metadata().at(&path)?;
        if metadata.len() != stamp.bytes {
            return damaged(&path, "its length is wrong");
        }
        let untouched = stamp.bytes > ALWAYS_READ
            && (metadata.mtime(), metadata.mtime_nsec()) == stamp.modified;
        if !untouched && disk::checksum(file).at(&path)?.1 != stamp.crc32 {
            return damaged(&path, "its checksum is wrong");
        }
        Ok(())
    }

    pub(super) fn stamp(&self) -> Result<Stamp, StoreError> {
        let path = self.file(SOLUTION);
        let file = std::fs::File::open(&path).at(&path)?;
        let metadata = file.metadata().at(&path)?;
        let (bytes, crc32) = disk::checksum(file).at(&path)?;
        Ok(Stamp {
            bytes,
            crc32,
            modified: (metadata.mtime(), metadata.mtime_nsec()),
        })
    }

    /// Whether an attempt has begun and not been cleared away.
    pub fn is_under_way(&self) -> bool {
        self.file(PROGRESS).exists()
    }

    /// Whether someone is working on it.
    pub fn is_claimed(&self) -> bool {
        Lock::is_held(&self.file(LOCK)) || old_locks::is_claimed(&self.path)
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
        if self.has_ended() {
            return 1.0;
        }
        self.progress().map_or(0.0, |progress| progress.saved)
    }

    fn progress(&self) -> Option<Progress> {
        unseal(&self.file(PROGRESS)).ok().flatten()
    }

    /// How the case stands, with its files checked. A damaged result never counts.
    pub fn state(&self) -> Result<CaseState, StoreError> {
        disk::refresh(&self.path);
        // In this order, a case that ends meanwhile is seen as running or as ended, never as pending.
        let progress = self.progress();
        let running = progress.is_some() && self.is_claimed();
        let checked = self.record().and_then(|record| {
            record
                .map(|record| self.verify(&record).map(|()| record))
                .transpose()
        });
        let damage = match checked {
            Ok(Some(record)) => {
                let (status, attempts) = (record.measurement.status, record.attempts.len());
                return Ok(CaseState {
                    status,
                    fraction: 1.0,
                    attempts,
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
            damage,
        })
    }

    pub fn has_solution(&self) -> bool {
        self.file(SOLUTION).exists()
    }

    pub fn solution(&self) -> Result<Solution, StoreError> {
        Solution::open(self.file(SOLUTION))
    }
}
