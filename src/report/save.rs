//! Writes a report's files, each whole or not at all.

use std::fs;
use std::path::Path;

use super::ReportError;

pub fn create_folder(path: &Path) -> Result<(), ReportError> {
    fs::create_dir_all(path).map_err(|cause| ReportError::Write {
        path: path.to_owned(),
        cause,
    })
}

/// Replaces a file whole. One that already has these bytes is left, which saves a sync.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), ReportError> {
    if fs::read(path).is_ok_and(|present| present == bytes) {
        return Ok(());
    }
    crate::store::replace(path, bytes).map_err(|cause| ReportError::Write {
        path: path.to_owned(),
        cause,
    })
}
