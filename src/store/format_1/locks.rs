//! Keeps jobs of format 1 out of a folder. They lock other files, with `flock`, and never see the locks of today.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use crate::store::error::At;
use crate::store::names::{CASES, PROGRESS};
use crate::store::record::ProgressFile;
use crate::store::seal::unseal;
use crate::store::{StoreError, disk, host_name, lock};

/// Such a job holds this while it writes the campaign or the report.
pub const FOLDER_LOCK: &str = "ksweep.lock";

/// While it runs a case, it holds the lock of its host in this folder, and the case's own.
const HOSTS: &str = "hosts";
const CASE_LOCK: &str = "lock";

const RETIRED_HOSTS: &str = "hosts.retired";

/// No job of format 1 starts a case while this lives, unless on a host that has never run one here.
#[derive(Default)]
pub struct OldLocks {
    files: Vec<File>,
}

impl OldLocks {
    /// Fails if a job of format 1 is at work in the folder.
    pub fn take(root: &Path) -> Result<Self, StoreError> {
        let mut locks = Self::default();
        for path in [root.join(FOLDER_LOCK)]
            .into_iter()
            .chain(entries(&root.join(HOSTS)))
        {
            let file = lock::open(&path)?;
            // Any other error means a file system without `flock`, which those jobs refuse.
            if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
                return Err(StoreError::OldJob { path });
            }
            locks.files.push(file);
        }
        // A campaign may have more cases than a process can keep files open.
        let cases: Vec<PathBuf> = entries(&root.join(CASES)).collect();
        let locked = cases.iter().find(|case| is_locked(case));
        match locked.or_else(|| running_elsewhere(&cases)) {
            Some(case) => Err(StoreError::OldJob {
                path: case.join(CASE_LOCK),
            }),
            None => Ok(locks),
        }
    }

    /// Puts a plain file in place of the hosts' locks. A job that is between two cases holds no lock and does not
    /// read the format again, but with that file in its way it cannot start another.
    pub fn retire(&self, root: &Path) -> Result<(), StoreError> {
        let (hosts, retired) = (root.join(HOSTS), root.join(RETIRED_HOSTS));
        if hosts.is_dir() {
            fs::rename(&hosts, &retired).at(&hosts)?;
        }
        let note = "This file keeps a ksweep of format 1 from starting a case here.\n";
        disk::replace_unsynced(&hosts, note.as_bytes()).at(&hosts)?;
        // On NFS, a file that is still open keeps its folder from being removed. Nothing reads it again.
        let _ = fs::remove_dir_all(retired);
        Ok(())
    }
}

/// Whether a job of format 1 is working on the case in this folder. Writes nothing.
pub fn is_locked(case: &Path) -> bool {
    File::open(case.join(CASE_LOCK))
        .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// GPFS does not show another host's `flock`. But such a job rewrites the progress of its case twice a second.
fn running_elsewhere(cases: &[PathBuf]) -> Option<&PathBuf> {
    // Opening the file makes NFS ask its server.
    let modified = |case: &Path| {
        File::open(case.join(PROGRESS))
            .ok()?
            .metadata()
            .ok()?
            .modified()
            .ok()
    };
    let here = host_name();
    let suspects: Vec<_> = cases
        .iter()
        .filter_map(|case| {
            let time = modified(case).filter(|&time| disk::is_fresh(time))?;
            let progress: ProgressFile = unseal(&case.join(PROGRESS)).ok()??;
            (progress.attempts.last()?.host != here).then_some((case, time))
        })
        .collect();
    if !suspects.is_empty() {
        thread::sleep(Duration::from_millis(1500));
    }
    let moved = suspects
        .into_iter()
        .find(|&(case, time)| modified(case) != Some(time));
    moved.map(|(case, _)| case)
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    disk::entries(folder).into_iter().flatten()
}
