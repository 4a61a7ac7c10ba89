//! What a run would cost, from a short measurement on this machine.

use std::collections::HashMap;

use super::extension::Extension;
use super::machine::Machine;
use super::queue;
use super::survey::{CaseSurvey, Survey};
use crate::campaign::{Case, CaseId};
use crate::kinds::kind_of;
use crate::solver::{Operator, Rates};
use crate::store::{Folder, Status, StoreError};

/// The program, its libraries, and the report of a few cases.
const BASE_MEMORY: f64 = 65e6;

/// What is left to do on one case.
pub struct CaseCost {
    pub status: Status,
    pub core_seconds: f64,
    pub ranks: usize,
    pub memory_bytes: f64,
    /// Why this machine would skip it.
    pub refusal: Option<String>,
    pub extension: Option<Extension>,
}

pub struct JobCost {
    pub cases: HashMap<CaseId, CaseCost>,
    /// On the cases for which a shorter run is stored.
    pub notes: Vec<String>,
    /// The sum over cases of the fraction that is stored.
    pub work_done: f64,
    pub seconds: f64,
    pub core_seconds: f64,
    /// At the peak, over all ranks.
    pub memory_bytes: f64,
    /// Of the finished folder.
    pub disk_bytes: f64,
}

impl JobCost {
    /// Writes nothing. With `restore`, it counts the cases whose solution was removed too.
    pub fn new(
        cases: &[&Case],
        folder: &Folder,
        ranks: usize,
        restore: bool,
    ) -> Result<Self, StoreError> {
        let used = |operator: &Operator| cases.iter().any(|case| case.setup.operator == *operator);
        let rates = Rates::measure(&Operator::ALL.into_iter().filter(used).collect::<Vec<_>>());
        let mut survey = Survey::of(cases, folder, &rates, restore)?;
        survey.arrange(cases, &Machine::here(ranks));
        let (notes, queue) = (survey.notes(), survey.queue);
        let fractions = survey.cases.iter().map(|case| case.fraction);
        let work_done = fractions
            .chain(survey.half_done.iter().map(|run| run.saved))
            .fold(0.0, |sum, part| sum + part);
        let nothing_left = |case: CaseSurvey| CaseCost {
            status: case.status,
            core_seconds: 0.0,
            ranks: 0,
            memory_bytes: 0.0,
            refusal: None,
            extension: case.extension,
        };
        let mut estimates: Vec<CaseCost> = survey.cases.into_iter().map(nothing_left).collect();
        let (mut alone, mut per_rank) = (0.0f64, Vec::new());
        for queued in &queue {
            if let Some(place) = queued.index.checked_sub(cases.len()) {
                estimates[survey.half_done[place].longer].core_seconds += queued.seconds;
                continue;
            }
            let bytes = cases[queued.index].setup.bytes_per_rank(queued.width);
            let (memory_bytes, estimate) =
                (bytes * queued.width as f64, &mut estimates[queued.index]);
            estimate.core_seconds += queued.seconds;
            estimate.ranks = queued.width;
            (estimate.memory_bytes, estimate.refusal) = (
                memory_bytes,
                queued.refusal.clone().map(|(_, reason)| reason),
            );
            if queued.alone {
                alone = alone.max(memory_bytes);
            } else if queued.refusal.is_none() {
                per_rank.extend(std::iter::repeat_n(bytes, queued.width));
            }
        }
        // At worst, the largest cases run at the same time.
        per_rank.sort_by(|a, b| b.total_cmp(a));
        let stored = cases
            .iter()
            .zip(&estimates)
            .filter(|(_, estimate)| estimate.refusal.is_none());
        let running = alone.max(per_rank.iter().take(ranks).sum());
        let reporting = cases
            .iter()
            .map(|case| (kind_of(case.kind).report_bytes)(case));
        Ok(Self {
            notes,
            work_done,
            seconds: queue::wall_seconds(&queue, ranks),
            core_seconds: queue.iter().fold(0.0, |sum, queued| sum + queued.seconds),
            memory_bytes: BASE_MEMORY + running.max(reporting.sum()),
            disk_bytes: stored.map(|(case, _)| case.disk_bytes()).sum(),
            cases: cases.iter().map(|case| case.id).zip(estimates).collect(),
        })
    }
}
