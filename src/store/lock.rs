//! Locks that the kernel holds, so that a dead process holds none.
//!
//! They are locks of an open file description (`F_OFD_SETLK`). GPFS shows those to every node, as it does not `flock`.
//! Unlike `F_SETLK`, they also outlast another thread's closing of the same file.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use libc::{F_OFD_GETLK, F_OFD_SETLK, F_OFD_SETLKW, F_RDLCK, F_UNLCK, F_WRLCK, c_int, c_short};
use log::debug;

use super::error::At;
use super::{StoreError, disk};

/// Held until dropped. Where the file system has no locks it keeps no one out, and the heartbeat does that instead.
pub struct Lock {
    file: File,
    /// If it is exclusive.
    path: Option<PathBuf>,
}

/// The exclusive locks of this process. It must not open their files again: BeeGFS's server knows a lock by its
/// process, and frees it when that closes the file.
fn own_locks() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static OWN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    OWN.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Lock {
    /// Takes the lock unless someone else is in the way.
    pub fn try_take(path: &Path, exclusive: bool) -> Result<Option<Self>, StoreError> {
        let kind = if exclusive { F_WRLCK } else { F_RDLCK };
        match Self::request(path, F_OFD_SETLK, kind as c_short)? {
            // It may have met the brief shared lock of `is_held`.
            None if !Self::is_seen(path) => Self::request(path, F_OFD_SETLK, kind as c_short),
            taken => Ok(taken),
        }
    }

    /// Waits for the exclusive lock.
    pub fn take(path: &Path) -> Result<Self, StoreError> {
        debug!("asking for the lock {}", path.display());
        loop {
            if let Some(lock) = Self::request(path, F_OFD_SETLKW, F_WRLCK as c_short)? {
                return Ok(lock);
            }
        }
    }

    /// Whether someone holds it exclusively. Writes nothing.
    pub fn is_held(path: &Path) -> bool {
        let own = own_locks().contains(path);
        own || Self::is_seen(path)
    }

    /// As `is_held`, but always by asking the file system.
    pub(super) fn is_seen(path: &Path) -> bool {
        let (Ok(file), shared) = (File::open(path), F_RDLCK as c_short) else {
            return false;
        };
        // BeeGFS answers the question for its own node only, so a lock that seems free is also tried.
        fcntl(&file, F_OFD_GETLK, shared).is_ok_and(|found| found == F_WRLCK as c_short)
            || fcntl(&file, F_OFD_SETLK, shared).is_err_and(|error| is_conflict(&error))
    }

    /// Writes over the start of the locked file, for every host to see. Fails if the file has been removed.
    pub(super) fn write(&self, text: &str) -> io::Result<()> {
        self.file.write_all_at(text.as_bytes(), 0)?;
        disk::sync(&self.file)?;
        self.path
            .as_ref()
            .map_or(Ok(()), |path| fs::metadata(path).map(drop))
    }

    fn request(path: &Path, command: c_int, kind: c_short) -> Result<Option<Self>, StoreError> {
        /// After one has been granted, others may count on this job's locks, so it must not go on without.
        static HAS_LOCKS: AtomicBool = AtomicBool::new(false);
        let file = open(path)?;
        match fcntl(&file, command, kind) {
            Err(error) if is_conflict(&error) || error.kind() == io::ErrorKind::Interrupted => {
                debug!("another holds the lock {}", path.display());
                Ok(None)
            }
            Err(error) if !disk::is_unsupported(&error) || HAS_LOCKS.load(Relaxed) => {
                Err(StoreError::NoLocks {
                    path: path.to_owned(),
                    reason: error.to_string(),
                })
            }
            // Its last holder may have removed the file, and a lock on that would keep no one out.
            _ if !is_at(&file, path) => Ok(None),
            answer => {
                HAS_LOCKS.fetch_or(answer.is_ok(), Relaxed);
                let is_exclusive = kind == F_WRLCK as c_short;
                match answer {
                    Ok(_) if is_exclusive => debug!("took the lock {}", path.display()),
                    Ok(_) => debug!("sharing the lock {}", path.display()),
                    Err(error) => debug!("going on without the lock {}: {error}", path.display()),
                }
                let path = is_exclusive.then(|| path.to_owned());
                own_locks().extend(path.clone());
                Ok(Some(Self { file, path }))
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some(path) = &self.path {
            own_locks().remove(path);
            debug!("freeing the lock {}", path.display());
        }
        // A child process shares the file between its fork and its exec, so closing it may not be enough.
        let _ = fcntl(&self.file, F_OFD_SETLK, F_UNLCK as c_short);
    }
}

/// Opens a lock file, and makes it if need be.
pub fn open(path: &Path) -> Result<File, StoreError> {
    File::options()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .at(path)
}

fn is_at(file: &File, path: &Path) -> bool {
    matches!((file.metadata(), fs::metadata(path)), (Ok(held), Ok(named)) if held.ino() == named.ino())
}

/// A request for a lock of this kind on the whole file. `F_OFD_GETLK` returns the kind that is in the way.
#[allow(unsafe_code)]
fn fcntl(file: &File, command: c_int, kind: c_short) -> io::Result<c_short> {
    // SAFETY: `flock` holds only integers. Zeros mean the whole file, and the pid that these commands require.
    let mut lock: libc::flock = unsafe { std::mem::zeroed() };
    lock.l_type = kind;
    // SAFETY: the descriptor is open, and each command used here takes a pointer to one `flock`.
    match unsafe { libc::fcntl(file.as_raw_fd(), command, &raw mut lock) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(lock.l_type),
    }
}

fn is_conflict(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EAGAIN | libc::EACCES))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_look_from_the_same_process_does_not_free_a_lock() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        let lock = Lock::take(&path).unwrap();
        for _ in 0..2 {
            assert!(Lock::is_held(&path) && Lock::is_seen(&path));
            assert!(Lock::try_take(&path, false).unwrap().is_none());
        }
        drop(lock);
        assert!(!Lock::is_held(&path));
    }

    #[test]
    fn shared_locks_keep_out_only_an_exclusive_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        let shared = [(); 2].map(|()| Lock::try_take(&path, false).unwrap().unwrap());
        assert!(Lock::try_take(&path, true).unwrap().is_none());
        drop(shared);
        assert!(Lock::try_take(&path, true).unwrap().is_some());
    }
}
