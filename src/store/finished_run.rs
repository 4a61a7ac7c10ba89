//! The settings that a stored case was run with, whether or not a campaign still has it.

use super::{Batch, CaseFolder, Status, StoredSettings, format_1};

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
        let (batch, settings) = (full.batch, format_1::settings_in(self, full)?);
        Some(FinishedRun { settings, batch })
    }

    /// The settings of a case that has ended, if they were stored.
    pub fn settings(&self) -> Option<StoredSettings> {
        format_1::settings_in(self, self.full_record().ok().flatten()?)
    }
}
