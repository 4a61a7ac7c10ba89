//! Writes a case of format 1 again in today's.

use super::files::settings_of;
use crate::campaign::Case;
use crate::store::names::SOLUTION;
use crate::store::record::{FullRecord, stored_settings};
use crate::store::stamp::Stamp;
use crate::store::{CaseLock, FORMAT, Measurement, StoreError, disk, solution};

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
