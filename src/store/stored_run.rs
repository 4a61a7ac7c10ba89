//! The settings that a stored case was run with, whether or not a campaign still has it.

use super::{Batch, CaseFolder, Status, StoredSettings, format_1};

/// A stored case that a longer one might go on from.
pub struct StoredRun {
    /// Empty for a half-done one that an older ksweep began.
    pub settings: StoredSettings,
    pub stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// In this batch; `None` if format 1 stored it.
    Done(Option<Batch>),
    /// Its checkpoint holds this fraction.
    HalfDone(f64),
}

impl CaseFolder {
    /// `None` unless the case is done or has a checkpoint. It does not look whether the files are whole.
    pub fn stored_run(&self) -> Option<StoredRun> {
        let full = self.full_record().ok().flatten();
        let (stage, settings) = match full.filter(|full| full.record.measurement.status.is_final())
        {
            Some(full) if full.record.measurement.status != Status::Done => return None,
            Some(full) => (
                Stage::Done(full.batch),
                format_1::files::settings_in(self, full)?,
            ),
            None => {
                let progress = self.progress().filter(|progress| progress.saved > 0.0)?;
                (Stage::HalfDone(progress.saved), progress.settings)
            }
        };
        Some(StoredRun { settings, stage })
    }

    /// The settings of a case that has begun, if they were stored.
    pub fn settings(&self) -> Option<StoredSettings> {
        match self.full_record().ok().flatten() {
            Some(full) => format_1::files::settings_in(self, full),
            None => Some(self.progress()?.settings).filter(|settings| !settings.is_empty()),
        }
    }
}
