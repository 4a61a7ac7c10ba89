//! What can go wrong with a results folder.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::FORMAT;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("{path}: {source}{}", cure(source))]
    Io { path: PathBuf, source: io::Error },
    #[error("{path}: {source}")]
    Hdf5 { path: PathBuf, source: hdf5::Error },
    #[error("{path} is damaged ({reason})")]
    Damaged { path: PathBuf, reason: &'static str },
    #[error(
        "{path} holds other files, such as `{example}`, and no results; choose a new or empty folder with --out"
    )]
    Foreign { path: PathBuf, example: String },
    #[error("{path} is not a results folder; name one that `ksweep run` wrote")]
    NotResults { path: PathBuf },
    #[error(
        "{path} has no campaign yet: a run is starting in it, or a run or a submission failed before it could; \
         try again in a moment, or start that again"
    )]
    Starting { path: PathBuf },
    #[error("{path} has format {format}, and this ksweep reads up to {FORMAT}; use a newer ksweep")]
    Newer { path: PathBuf, format: u32 },
    #[error(
        "{path} cannot be locked ({reason}); ask for the file system's lock service to be started, \
         or choose another folder with --out"
    )]
    NoLocks { path: PathBuf, reason: String },
    #[error(
        "{path} is locked by an older ksweep, which cannot share a folder with this one; \
         let that job end or stop it, and run the same command again"
    )]
    OldJob { path: PathBuf },
    #[error(
        "a job on {host} is running in {path}, and locks on this file system do not reach across hosts, \
         so two jobs could run the same case; let that job end first, or choose another folder with --out"
    )]
    OtherJob { path: PathBuf, host: String },
    #[error(
        "{path} has gone, so another job may have taken this one for dead; run the same command again"
    )]
    Displaced { path: PathBuf },
}

fn is_full(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
    )
}

fn cure(error: &io::Error) -> &'static str {
    match error.kind() {
        _ if is_full(error) => {
            "; nothing stored is harmed: make room and run the same command again"
        }
        ErrorKind::ReadOnlyFilesystem | ErrorKind::PermissionDenied => {
            "; nothing stored is harmed: make the folder writable, or give `run` or `report` another with --out"
        }
        ErrorKind::NotADirectory => "; a file is in the way, so choose another folder with --out",
        _ => "",
    }
}

impl StoreError {
    /// Whether the disk is full or failing, as opposed to the user having named a folder that cannot serve.
    pub fn is_disk_fault(&self) -> bool {
        matches!(self, Self::Io { source, .. } if is_full(source) || source.raw_os_error() == Some(libc::EIO))
    }

    /// Whether every other case would meet it too, so that the run should end.
    pub fn is_general(&self) -> bool {
        match self {
            Self::Io { source, .. } => {
                source.kind() != ErrorKind::NotADirectory && !cure(source).is_empty()
            }
            Self::Hdf5 { .. } | Self::Damaged { .. } => false,
            _ => true,
        }
    }
}

/// Attaches the path at fault to an error.
pub trait At<T> {
    fn at(self, path: &Path) -> Result<T, StoreError>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, StoreError> {
        self.map_err(|source| StoreError::Io {
            path: path.to_owned(),
            source,
        })
    }
}

impl<T> At<T> for hdf5::Result<T> {
    fn at(self, path: &Path) -> Result<T, StoreError> {
        self.map_err(|source| StoreError::Hdf5 {
            path: path.to_owned(),
            source,
        })
    }
}

pub fn damaged<T>(path: &Path, reason: &'static str) -> Result<T, StoreError> {
    Err(StoreError::Damaged {
        path: path.to_owned(),
        reason,
    })
}

/// Refuses a file of a later release.
pub fn check_format(path: &Path, format: u32) -> Result<(), StoreError> {
    if format > FORMAT {
        Err(StoreError::Newer {
            path: path.to_owned(),
            format,
        })
    } else {
        Ok(())
    }
}

/// A log that cannot be written is no reason to stop computing.
pub fn warn(message: &str) {
    let _ = writeln!(io::stderr(), "warning: {message}");
}
