//! The changes that are made to a final result: an upgrade, a revision, and a restored solution.
//!
//! Every step leaves a record that vouches for the solution beside it, so a kill loses nothing.

use std::fs;

use super::CaseLock;
use crate::campaign::Case;
use crate::store::error::{At, warn};
use crate::store::names::{ORIGINAL, RESULT, SOLUTION};
use crate::store::record::{FullRecord, stored_settings};
use crate::store::seal::{format_of, seal};
use crate::store::stamp::Stamp;
use crate::store::{FORMAT, Measurement, StoreError, disk, solution};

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
            let staged = solution::stage(&path, &old.upgraded(self.folder.id)?, copy_frames, true)?;
            let record = &mut full.record;
            // After a kill, the former stamp is already that of the old file.
            record.former_solution = record.former_solution.or(record.solution);
            record.solution = Some(Stamp::of(&staged)?);
            full.settings = old.format_1_settings()?;
            self.rewrite_record(&full)?;
            self.install_solution()?;
        }
        if full.record.former_solution.take().is_some() {
            self.rewrite_record(&full)?;
        }
        Ok(outdated)
    }

    /// Ends the attempt that computed a removed solution again. The old numbers stay, unless the
    /// new solution is another file than the one that they came with.
    pub(super) fn restore(&self, mut old: FullRecord, new: FullRecord) -> Result<(), StoreError> {
        let content =
            |full: &FullRecord| full.record.solution.map(|stamp| (stamp.bytes, stamp.crc32));
        if new.record.solution.is_none() {
            let (id, note) = (self.folder.id, &new.record.measurement.note);
            warn(&format!(
                "the solution of case {id} is not restored: {note}"
            ));
            old.record.attempts = new.record.attempts;
            return self.rewrite_record(&old);
        }
        if content(&old) == content(&new) {
            (old.record.attempts, old.record.solution) = (new.record.attempts, new.record.solution);
            self.rewrite_record(&old)?;
        } else {
            self.rewrite_record(&new)?;
        }
        self.install_solution()
    }

    /// A damaged result is an error here, and is left for a run to set aside.
    fn final_record(&self) -> Result<Option<FullRecord>, StoreError> {
        let is_final = |full: &FullRecord| full.record.measurement.status.is_final();
        let verified = |full: FullRecord| self.folder.verify(&full.record).map(|()| full);
        self.folder
            .full_record()?
            .filter(is_final)
            .map(verified)
            .transpose()
    }

    fn rewrite_record(&self, full: &FullRecord) -> Result<(), StoreError> {
        let [path, original] = [RESULT, ORIGINAL].map(|name| self.folder.file(name));
        let stored = fs::read(&path).at(&path)?;
        if format_of(&stored) == Some(1) {
            disk::replace(&original, &stored).at(&original)?;
        }
        disk::replace(&path, &seal(full))
            .and_then(|()| disk::sync_folder(&self.folder.path))
            .at(&path)
    }

    /// Puts the staged solution in its place.
    fn install_solution(&self) -> Result<(), StoreError> {
        let path = self.folder.file(SOLUTION);
        fs::rename(disk::with_suffix(&path, disk::PARTIAL), &path)
            .and_then(|()| disk::sync_folder(&self.folder.path))
            .at(&path)
    }
}
