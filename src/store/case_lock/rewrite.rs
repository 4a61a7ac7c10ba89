//! Changes a final result. Every step leaves a record that vouches for the solution beside it, so a kill loses nothing.

use std::fs;

use super::{CaseLock, MIXED};
use crate::campaign::Case;
use crate::store::checkpoint::Checkpoint;
use crate::store::error::{At, warn};
use crate::store::names::{END, RESULT, SOLUTION};
use crate::store::record::FullRecord;
use crate::store::seal::seal;
use crate::store::{Measurement, StoreError, disk, format_1};

impl CaseLock {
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
    pub(in crate::store) fn final_record(&self) -> Result<Option<FullRecord>, StoreError> {
        let is_final = |full: &FullRecord| full.record.measurement.status.is_final();
        let verified = |full: FullRecord| self.folder.verify(&full.record).map(|()| full);
        self.folder
            .full_record()?
            .filter(is_final)
            .map(verified)
            .transpose()
    }

    /// Stores what `measure` concludes from the state after a finished case's last step, if its result
    /// `is_outdated` and that state is still there. All else about the case stays as it is.
    pub fn measure_again(
        &self,
        case: &Case,
        is_outdated: impl Fn(&Measurement) -> bool,
        measure: impl FnOnce(Vec<u8>) -> Option<Measurement>,
    ) -> Result<(), StoreError> {
        let Some(mut full) = self
            .final_record()?
            .filter(|full| is_outdated(&full.record.measurement))
        else {
            return Ok(());
        };
        let end = match Checkpoint::read(&self.folder.file(END), self.folder.id) {
            Err(error) if !error.is_general() => {
                warn(&format!("{error}; case {} cannot be checked", case.id));
                None
            }
            end => end?,
        };
        let Some(mut new) = end.and_then(|end| measure(end.state)) else {
            return Ok(());
        };
        let record = &mut full.record;
        let history = record
            .extends
            .map(|origin| origin.note(case))
            .into_iter()
            .chain([MIXED.to_owned()]);
        history
            .filter(|note| record.measurement.note.contains(note))
            .for_each(|note| new.add_note(&note));
        record.measurement = new;
        self.rewrite_record(&full)
    }

    pub(in crate::store) fn rewrite_record(&self, full: &FullRecord) -> Result<(), StoreError> {
        let path = self.folder.file(RESULT);
        format_1::files::keep_original(&self.folder)?;
        disk::replace(&path, &seal(full))
            .and_then(|()| disk::sync_folder(&self.folder.path))
            .at(&path)
    }

    /// Puts the staged solution in its place.
    pub(in crate::store) fn install_solution(&self) -> Result<(), StoreError> {
        let path = self.folder.file(SOLUTION);
        fs::rename(disk::with_suffix(&path, disk::PARTIAL), &path)
            .and_then(|()| disk::sync_folder(&self.folder.path))
            .at(&path)
    }
}
