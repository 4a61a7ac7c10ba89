//! What the files of format 1 lack, and the copy that is kept of a result.

use crate::store::error::At;
use crate::store::names::RESULT;
use crate::store::record::{FullRecord, StoredSettings};
use crate::store::seal::format_of;
use crate::store::{CaseFolder, Solution, StoreError, disk};

impl Solution {
    /// The case's settings, with those that format 1 left unsaid.
    pub fn settings(&self) -> Result<StoredSettings, StoreError> {
        let mut settings = self.attributes()?;
        for (name, value) in [("units", "paper"), ("boundary", "walls")] {
            settings.entry(name.to_owned()).or_insert(value.into());
        }
        Ok(settings)
    }
}

/// The settings in a record. Format 1 kept them only in the solution.
pub fn settings_in(folder: &CaseFolder, full: FullRecord) -> Option<StoredSettings> {
    let own = Some(full.settings).filter(|settings| !settings.is_empty());
    own.or_else(|| settings_of(&folder.solution().ok()?).ok())
}

pub fn settings_of(solution: &Solution) -> Result<StoredSettings, StoreError> {
    let mut settings = solution.attributes()?;
    settings.remove("L");
    Ok(settings)
}

/// Copies a `result.json` of format 1 that is about to be rewritten.
pub fn keep_original(folder: &CaseFolder) -> Result<(), StoreError> {
    let [path, original] = [RESULT, "result.format-1.json"].map(|name| folder.file(name));
    let stored = std::fs::read(&path).at(&path)?;
    match format_of(&stored) {
        Some(1) => disk::replace(&original, &stored).at(&original),
        _ => Ok(()),
    }
}
