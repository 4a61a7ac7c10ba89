//! A finished run as the start of a longer one.

use serde::{Deserialize, Serialize};

use super::case_folder::{END, RESULT};
use super::checkpoint::Checkpoint;
use super::error::damaged;
use super::frames::FrameLog;
use super::record::FullRecord;
use super::{Attempt, Batch, CaseFolder, Status, StoreError, StoredSettings, frame_time};
use crate::campaign::{Case, CaseId, Units};
use crate::rounding::rounded_to;
use crate::wording::exact;

const EXTENDED: &str = "extended from t =";

/// Whether one part of a result's note only says that the run was extended.
pub fn is_extension_note(part: &str) -> bool {
    part.starts_with(EXTENDED)
}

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

    pub fn has_end_state(&self) -> bool {
        self.file(END).exists()
    }
}

/// The shorter run that a case goes on from, with the steps at which it has frames.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Origin {
    pub id: CaseId,
    pub steps: u64,
    pub from: u64,
    pub to: u64,
    pub every: u64,
}

impl Origin {
    /// Which of its frames is at a step.
    fn frame_at(&self, step: u64) -> Option<u64> {
        if (self.from..=self.to).contains(&step) && (step - self.from).is_multiple_of(self.every) {
            Some((step - self.from) / self.every)
        } else {
            (step == self.steps).then(|| (self.to - self.from) / self.every + 1)
        }
    }

    /// The steps up to its end at which the longer case has frames.
    fn wanted(&self, case: &Case) -> impl DoubleEndedIterator<Item = u64> + Clone {
        let output = case.output;
        let span = output.to.min(self.steps).checked_sub(output.from);
        let count = span.map_or(0, |span| span / output.every + 1);
        (0..count).map(move |index| output.from + index * output.every)
    }

    /// Whether the longer case takes any frame from its solution.
    pub fn gives_frames_to(&self, case: &Case) -> bool {
        self.wanted(case).next().is_some()
    }

    pub fn has_frames_for(&self, case: &Case) -> bool {
        // Both are evenly spaced but for a last frame, so two at each end stand for all.
        let wanted = self.wanted(case);
        let mut ends = wanted.clone().take(2).chain(wanted.rev().take(2));
        ends.all(|step| self.frame_at(step).is_some())
    }

    /// How much of the longer case it has done.
    pub fn fraction_of(&self, case: &Case) -> f64 {
        self.steps as f64 / case.steps as f64
    }

    pub(super) fn note(&self, case: &Case) -> String {
        let t = shown_time(case, self.steps as f64);
        format!("{EXTENDED} {t}, where case {} ended", self.id)
    }

    /// Appends its frames to the longer case's. Returns its end as that case's checkpoint, and its
    /// attempts. Its own folder is only read.
    pub(super) fn hand_over(
        self,
        folder: &CaseFolder,
        case: &Case,
        frames: &mut FrameLog,
    ) -> Result<(Checkpoint, Vec<Attempt>), StoreError> {
        let Some(record) = folder.record()? else {
            return damaged(&folder.file(RESULT), "it is missing");
        };
        let Some(end) = Checkpoint::read(&folder.file(END), self.id)? else {
            return damaged(&folder.file(END), "it is missing");
        };
        if self.gives_frames_to(case) {
            folder.verify(&record)?;
            let solution = folder.solution()?;
            for step in self.wanted(case) {
                let index = self.frame_at(step).expect("an origin has the frames");
                frames.append(frame_time(case, step), &solution.frame(index as usize)?)?;
            }
        }
        let checkpoint = Checkpoint {
            seconds: 0.0,
            fraction: self.fraction_of(case),
            extends: Some(self),
            ..end
        };
        Ok((checkpoint, record.attempts))
    }
}

/// So many of a case's steps, as a time that could stand in its study.
pub fn shown_time(case: &Case, steps: f64) -> String {
    let scaled = exact(rounded_to(steps * case.setup.h / case.setup.problem.nu, 10));
    match case.units {
        Units::Paper => format!("{scaled} * nu"),
        Units::Scaled => scaled,
    }
}
