//! All that the store knows of format 1: what its files lack, how they are upgraded, and its jobs' locks.

pub mod locks;

use super::error::At;
use super::names::{RESULT, SOLUTION};
use super::record::{FullRecord, StoredSettings, stored_settings};
use super::seal::format_of;
use super::stamp::Stamp;
use super::{CaseFolder, CaseLock, FORMAT, Measurement, Solution, StoreError, disk, solution};
use crate::campaign::Case;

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

fn settings_of(solution: &Solution) -> Result<StoredSettings, StoreError> {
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

impl CaseLock {
    /// Stores what `revise` makes of a final result that format 1 measured. Returns whether there was one.
    pub fn revise(
        &self,
        case: &Case,
        revise: impl FnOnce(&mut Measurement),
    ) -> Result<bool, StoreError> {
        let outdated = |full: &FullRecord| !full.record.measurement.revised;
        let Some(mut full) = self.final_record()?.filter(outdated) else {
            return Ok(false);
        };
        revise(&mut full.record.measurement);
        full.settings = stored_settings(case);
        self.rewrite_record(&full).map(|()| true)
    }

    /// Writes a solution of format 1 again in today's, with the same values. Returns whether there was one.
    pub fn upgrade_solution(&self) -> Result<bool, StoreError> {
        let stamped = |full: &FullRecord| full.record.solution.is_some();
        let full = self.final_record()?.filter(stamped);
        let Some(mut full) = full.filter(|_| self.folder.has_solution()) else {
            return Ok(false);
        };
        let (path, old) = (self.folder.file(SOLUTION), self.folder.solution()?);
        let outdated = old.format()? < FORMAT;
        if outdated {
            let copy_frames = |take: solution::Take| {
                old.t.iter().enumerate().try_for_each(|(index, t)| {
                    take(&t.to_le_bytes(), &disk::little_endian(&old.frame(index)?))
                })
            };
            let contents = solution::Contents {
                id: self.folder.id,
                attributes: old.settings()?,
                frames: old.t.len(),
                x: old.x()?,
                last: old.last()?,
            };
            let staged = solution::stage(&path, &contents, copy_frames, true)?;
            let record = &mut full.record;
            // After a kill, the former stamp is already that of the old file.
            record.former_solution = record.former_solution.or(record.solution);
            record.solution = Some(Stamp::of(&staged)?);
            full.settings = settings_of(&old)?;
            self.rewrite_record(&full)?;
            self.install_solution()?;
        }
        if full.record.former_solution.take().is_some() {
            self.rewrite_record(&full)?;
        }
        Ok(outdated)
    }
}
