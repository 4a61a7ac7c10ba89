//! Locks that the kernel holds, so that a dead process holds none.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use super::StoreError;
use super::error::At;

/// Held until dropped. Lock files are empty and never removed, so everyone locks the same one.
pub struct Lock {
    file: File,
}

impl Lock {
    /// Takes the lock unless someone else is in the way.
    pub fn try_take(path: &Path, exclusive: bool) -> Result<Option<Self>, StoreError> {
        let file = open(path)?;
        match if exclusive {
            file.try_lock()
        } else {
            file.try_lock_shared()
        } {
            Ok(()) => Ok(Some(Self { file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(no_locks(path, &error)),
        }
    }

    /// Waits for the exclusive lock.
    pub fn take(path: &Path) -> Result<Self, StoreError> {
        let file = open(path)?;
        loop {
            match file.lock() {
                Ok(()) => return Ok(Self { file }),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(no_locks(path, &error)),
            }
        }
    }

    /// Whether someone holds it exclusively. Writes nothing.
    pub fn is_held(path: &Path) -> bool {
        File::open(path)
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing the file frees the lock too, so a failure here changes nothing.
        let _ = self.file.unlock();
    }
}

fn open(path: &Path) -> Result<File, StoreError> {
    File::options()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .at(path)
}

fn no_locks(path: &Path, error: &io::Error) -> StoreError {
    StoreError::NoLocks {
        path: path.to_owned(),
        reason: error.to_string(),
    }
}

/// Refuses a mount on which taking a lock succeeds without other nodes seeing it.
pub fn check_mount(folder: &Path) -> Result<(), StoreError> {
    let existing = std::path::absolute(folder).at(folder)?;
    let existing = existing
        .ancestors()
        .find_map(|path| path.canonicalize().ok());
    let mounts = fs::read_to_string("/proc/self/mounts").unwrap_or_default();
    match existing.and_then(|path| local_lock_option(&mounts, &path)) {
        Some(option) => Err(StoreError::NoLocks {
            path: folder.to_owned(),
            reason: format!("it is mounted with `{option}`"),
        }),
        None => Ok(()),
    }
}

fn local_lock_option<'a>(mounts: &'a str, path: &Path) -> Option<&'a str> {
    let over_path =
        mounts
            .lines()
            .filter_map(|line| match line.split(' ').collect::<Vec<_>>()[..] {
                [_, point, _, options, ..] if path.starts_with(point.replace("\\040", " ")) => {
                    Some((point.len(), options))
                }
                _ => None,
            });
    let (_, options) = over_path.max_by_key(|&(depth, _)| depth)?;
    let local = [
        "localflock",
        "noflock",
        "nolock",
        "local_lock=all",
        "local_lock=flock",
    ];
    options.split(',').find(|option| local.contains(option))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mounts_with_local_locks_are_recognised() {
        let mounts = "/dev/sda / ext4 rw 0 0\n\
            nas:/home /home nfs4 rw,local_lock=none 0 0\n\
            nas:/old /home/old\\040data nfs rw,nolock,local_lock=all 0 0\n\
            mds:/fs /scratch lustre rw,localflock 0 0\n\
            mds:/fs /scratch/shared lustre rw,flock 0 0\n";
        let option = |path| local_lock_option(mounts, Path::new(path));
        assert_eq!(option("/home/me"), None);
        assert_eq!(option("/home/old data/run"), Some("nolock"));
        assert_eq!(option("/scratch/run"), Some("localflock"));
        assert_eq!(option("/scratch/shared/run"), None);
        assert_eq!(option("/scratchpad"), None);
    }
}
