//! The cases and submissions that a folder holds, whichever campaign they came from, and their removal.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::error::At;
use super::names::{CASES, JOBS};
use super::{CaseFolder, CaseLock, Folder, StoreError, disk};
use crate::campaign::{CaseId, FROZEN};

/// Ends the name of a case's folder while it is removed, so that no half of a case is ever seen.
const REMOVED: &str = "removed";

/// In the folder of a submission that is over. Without it, one whose cases were removed would look unfinished.
const ENDED: &str = "ended";

impl Folder {
    /// In order of their ids.
    pub fn stored_cases(&self) -> Result<Vec<CaseId>, StoreError> {
        let folders = entries(&self.root().join(CASES))?;
        Ok(folders
            .iter()
            .filter_map(|path| id_in(path.file_name()?))
            .collect())
    }

    /// The folder of each submission that is not known to be over.
    pub fn submissions(&self) -> Result<Vec<PathBuf>, StoreError> {
        let mut jobs = entries(&self.root().join(JOBS))?;
        jobs.retain(|job| job.join(FROZEN).exists() && !job.join(ENDED).exists());
        Ok(jobs)
    }

    /// If the folder's campaign is that of a submission, the submissions that were made after it.
    /// A job that waited in the queue can put an older campaign back.
    pub fn later_submissions(&self) -> Result<Vec<PathBuf>, StoreError> {
        let number = |job: &PathBuf| job.file_name()?.to_str()?.parse::<usize>().ok();
        let campaign_in = |folder: &Path| disk::read(&folder.join(FROZEN)).at(folder);
        let (mut jobs, current) = (entries(&self.root().join(JOBS))?, campaign_in(self.root())?);
        jobs.retain(|job| job.join(FROZEN).exists());
        jobs.sort_by_key(number);
        for place in (0..jobs.len()).rev() {
            if campaign_in(&jobs[place])? == current {
                return Ok(jobs.split_off(place + 1));
            }
        }
        Ok(Vec::new())
    }

    pub fn mark_as_ended(&self, submission: &Path) -> Result<(), StoreError> {
        let path = submission.join(ENDED);
        disk::replace(&path, &[]).at(&path)
    }

    /// Removes a case, unless someone works on it. The caller must hold the folder's lock.
    pub fn remove_case(&self, id: CaseId) -> Result<bool, StoreError> {
        let path = self.case(id).path;
        let Some(lock) = CaseLock::try_take(self.case(id))? else {
            return Ok(false);
        };
        let removed = disk::with_suffix(&path, &format!(".{REMOVED}"));
        fs::rename(&path, &removed).at(&path)?;
        // NFS cannot remove a folder while a file in it is open.
        drop(lock);
        fs::remove_dir_all(&removed).at(&removed).map(|()| true)
    }

    /// Removes what a kill during `remove_case` left.
    pub fn finish_removals(&self) -> Result<(), StoreError> {
        for path in entries(&self.root().join(CASES))? {
            if path.extension() == Some(REMOVED.as_ref())
                && path.file_stem().and_then(id_in).is_some()
            {
                fs::remove_dir_all(&path).at(&path)?;
            }
        }
        Ok(())
    }
}

impl CaseFolder {
    /// The length of all its files.
    pub fn bytes(&self) -> u64 {
        fn under(path: &Path) -> u64 {
            match fs::symlink_metadata(path) {
                Ok(found) if found.is_dir() => {
                    entries(path).iter().flatten().map(|path| under(path)).sum()
                }
                found => found.map_or(0, |found| found.len()),
            }
        }
        under(&self.path)
    }
}

pub(super) fn id_in(name: &std::ffi::OsStr) -> Option<CaseId> {
    let name = name.to_str()?;
    CaseId::try_from(name.to_owned())
        .ok()
        .filter(|id| id.to_string() == name)
}

/// Sorted, and none if the folder is not there.
fn entries(folder: &Path) -> Result<Vec<PathBuf>, StoreError> {
    let mut paths = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        found => found.and_then(|found| {
            found
                .map(|entry| Ok(entry?.path()))
                .collect::<io::Result<_>>()
        }),
    }
    .at(folder)?;
    paths.sort();
    Ok(paths)
}
