//! A finished run as the start of a longer one.

use serde::{Deserialize, Serialize};

use crate::campaign::{Case, CaseId};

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
    pub(super) fn frame_at(&self, step: u64) -> Option<u64> {
        if (self.from..=self.to).contains(&step) && (step - self.from).is_multiple_of(self.every) {
            Some((step - self.from) / self.every)
        } else {
            (step == self.steps).then(|| (self.to - self.from) / self.every + 1)
        }
    }

    /// The steps up to its end at which the longer case has frames.
    pub(super) fn wanted(&self, case: &Case) -> impl DoubleEndedIterator<Item = u64> + Clone {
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

    pub fn note(&self, case: &Case) -> String {
        let t = case.steps_as_input(self.steps as f64);
        format!("extended from t = {t}, where case {} ended", self.id)
    }
}
