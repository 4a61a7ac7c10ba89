//! What a folder already holds of some cases, and so what is left to do.

use super::extension::{Extension, ShorterRuns};
use super::queue::{QueuedCase, Task};
use crate::campaign::Case;
use crate::solver::Rates;
use crate::store::{Batch, CaseState, Folder, Status, StoreError};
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
            let revised = state
                .record
                .take()
                .is_some_and(|record| record.measurement.revised);
            if !state.status.is_final() {
                unfinished.push(*case);
            } else if !revised || (!state.lacks_solution && stored.is_under_way()) {
                upkeep.push(index);
            }
            states.push(state);
        }
        let (shorter, batch) = (
            ShorterRuns::find(folder, cases, &unfinished)?,
            Batch::of(cases),
        );
        let (mut surveys, mut queue) = (Vec::new(), Vec::new());
        for (index, (case, state)) in cases.iter().zip(states).enumerate() {
            let CaseState {
                status, fraction, ..
            } = state;
            let extension = (!status.is_final())
                .then(|| shorter.extension(case))
                .flatten();
            let task = Task {
                batch,
                origin: match extension {
                    Some(Extension::From(origin)) => Some(origin),
                    _ => None,
                },
                restores: restore && state.lacks_solution,
            };
            if !status.is_final() || task.restores {
                let stored = match (status.is_unfinished() && fraction > 0.0, task.origin) {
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
        Ok(Self {
            cases: surveys,
            queue,
            upkeep,
        })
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
