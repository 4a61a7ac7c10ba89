//! What a folder already holds of some cases, and so what is left to do.

use super::extension::{Extension, HalfDone, ShorterRuns};
use super::machine::Machine;
use super::queue::{self, QueuedCase, Task};
use crate::campaign::Case;
use crate::kinds::needs_check;
use crate::solver::Rates;
use crate::store::{Batch, CaseState, Folder, Record, Status, StoreError};
use crate::wording::count;

/// `plan --json` has the rest.
const MOST_REASONS: usize = 5;

/// How one case stands.
pub struct CaseSurvey {
    pub status: Status,
    /// The part of its own work that is stored.
    pub fraction: f64,
    /// Only for a case that has no final result.
    pub extension: Option<Extension>,
}

pub struct Survey {
    /// In the order of the cases.
    pub cases: Vec<CaseSurvey>,
    /// For one rank each, until they are arranged.
    pub queue: Vec<QueuedCase>,
    /// The places of the finished cases that `upkeep` has work on.
    pub upkeep: Vec<usize>,
    /// They are in the queue too, with the places that follow those of the cases.
    pub half_done: Vec<HalfDone>,
}

impl Survey {
    /// Writes nothing. With `restore`, a case whose solution was removed is queued too.
    pub fn of(
        cases: &[&Case],
        folder: &Folder,
        rates: &Rates,
        restore: bool,
    ) -> Result<Self, StoreError> {
        let (mut states, mut upkeep, mut unfinished) = (Vec::new(), Vec::new(), Vec::new());
        for (index, case) in cases.iter().enumerate() {
            let stored = folder.case(case.id);
            let mut state = stored.state()?;
            // The records of many cases would fill the memory.
            let is_outdated = state
                .record
                .take()
                .is_some_and(|Record { measurement, .. }| {
                    !measurement.revised
                        || (needs_check(case, &measurement) && stored.has_end_state())
                });
            if !state.status.is_final() {
                unfinished.push(*case);
            } else if is_outdated || (!state.lacks_solution && stored.is_under_way()) {
                upkeep.push(index);
            }
            states.push(state);
        }
        let (shorter, batch) = (
            ShorterRuns::find(folder, cases, &unfinished)?,
            Batch::of(cases),
        );
        let (mut surveys, mut queue) = (Vec::new(), Vec::new());
        let mut half_done = Vec::<HalfDone>::new();
        for (index, (case, state)) in cases.iter().zip(states).enumerate() {
            let CaseState {
                status, fraction, ..
            } = state;
            let has_begun = status.is_unfinished() && fraction > 0.0;
            let extension = (!status.is_final())
                .then(|| shorter.extension(case, has_begun))
                .flatten();
            let origin = match extension {
                Some(Extension::From(origin)) => Some(origin),
                _ => None,
            };
            let first = origin.and_then(|origin| shorter.half_done(origin, cases, index));
            let after = first.map(|run| {
                let known = half_done.iter().position(|known| known.id == run.id);
                cases.len()
                    + known.unwrap_or_else(|| {
                        half_done.push(run);
                        half_done.len() - 1
                    })
            });
            let task = Task {
                batch,
                origin,
                after,
                restores: restore && state.lacks_solution,
            };
            if !status.is_final() || task.restores {
                let stored = match (has_begun, origin) {
                    (true, _) => fraction,
                    (false, origin) => origin.map_or(0.0, |origin| origin.fraction_of(case)),
                };
                queue.push(QueuedCase::new(
                    index,
                    case,
                    task,
                    state.attempts,
                    stored,
                    rates,
                ));
            }
            surveys.push(CaseSurvey {
                status,
                fraction,
                extension,
            });
        }
        for (index, run) in (cases.len()..).zip(&half_done) {
            let (case, attempts) = (run.case(cases), folder.case(run.id).state()?.attempts);
            // In a batch of its own, it stays a run that the campaign's cases may go on from.
            let task = Task::plain(Batch::of(&[&case]));
            queue.push(QueuedCase::new(
                index, &case, task, attempts, run.saved, rates,
            ));
        }
        Ok(Self {
            half_done,
            cases: surveys,
            queue,
            upkeep,
        })
    }

    /// Puts the queue in order, and gives each case its ranks.
    pub fn arrange(&mut self, cases: &[&Case], machine: &Machine) {
        let shorter: Vec<Case> = self.half_done.iter().map(|run| run.case(cases)).collect();
        let all: Vec<&Case> = cases.iter().copied().chain(&shorter).collect();
        queue::arrange(&mut self.queue, &all, machine);
    }

    /// Which of the cases that have yet to start go on from a shorter run, and why others cannot.
    pub fn notes(&self) -> Vec<String> {
        let (mut extended, mut reasons) = (0, Vec::<(&str, usize)>::new());
        let unstarted = self.cases.iter().filter(|case| case.fraction == 0.0);
        for extension in unstarted.filter_map(|case| case.extension.as_ref()) {
            let Extension::Impossible(reason) = extension else {
                extended += 1;
                continue;
            };
            match reasons.iter_mut().find(|(known, _)| known == reason) {
                Some((_, cases)) => *cases += 1,
                None => reasons.push((reason, 1)),
            }
        }
        let mut notes = Vec::new();
        if extended > 0 {
            notes.push(format!(
                "{} will be extended from the end of a shorter run",
                count(extended, "case")
            ));
        }
        if !self.half_done.is_empty() {
            notes.push(format!(
                "{} will first be finished from a checkpoint, so that no work is lost",
                count(self.half_done.len(), "shorter run")
            ));
        }
        let start_again = |cases| {
            format!(
                "{} will start again from t = 0, though a shorter run is stored",
                count(cases, "case")
            )
        };
        let (listed, rest) = reasons.split_at(reasons.len().min(MOST_REASONS));
        notes.extend(
            listed
                .iter()
                .map(|&(reason, cases)| format!("{}: {reason}", start_again(cases))),
        );
        if !rest.is_empty() {
            let cases = rest.iter().map(|(_, cases)| cases).sum();
            notes.push(format!(
                "a further {}; `ksweep plan --json` says why",
                start_again(cases)
            ));
        }
        notes
    }
}
