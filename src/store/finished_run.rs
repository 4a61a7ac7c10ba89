//! The settings that a stored case was run with, whether or not a campaign still has it.

use super::record::FullRecord;
use super::{Batch, CaseFolder, Status, StoredSettings};

/// A stored case that is `done`.
pub struct FinishedRun {
    pub settings: StoredSettings,
    /// `None` if format 1 stored it.
    pub batch: Option<Batch>,
}

impl CaseFolder {
    /// `None` unless the case is done. It does not look whether the solution is whole.
    pub fn finished_run(&self) -> Option<FinishedRun> {
        let full = self.full_record().ok().flatten()?;
        (full.record.measurement.status == Status::Done).then_some(())?;
        Some(FinishedRun {
            batch: full.batch,
            settings: self.settings_in(full)?,
        })
    }

    /// The settings of a case that has ended, if they were stored.
    pub fn settings(&self) -> Option<StoredSettings> {
        self.settings_in(self.full_record().ok().flatten()?)
    }

    fn settings_in(&self, full: FullRecord) -> Option<StoredSettings> {
        if full.settings.is_empty() {
            self.solution()
                .and_then(|file| file.format_1_settings())
                .ok()
        } else {
            Some(full.settings)
        }
    }
}
