//! Changes a final result. Every step leaves a record that vouches for the solution beside it, so a kill loses nothing.

use std::fs;

use super::CaseLock;
use crate::store::error::{At, warn};
use crate::store::names::{RESULT, SOLUTION};
use crate::store::record::FullRecord;
use crate::store::seal::seal;
use crate::store::{StoreError, disk, format_1};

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

    pub(in crate::store) fn rewrite_record(&self, full: &FullRecord) -> Result<(), StoreError> {
        let path = self.folder.file(RESULT);
        format_1::keep_original(&self.folder)?;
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
