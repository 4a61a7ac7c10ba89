//! How many ranks each case gets, and in which order cases start.

use serde::{Deserialize, Serialize};

use super::machine::{FreeMemory, Machine};
use super::width;
use crate::campaign::Case;
use crate::kinds::kind_of;
use crate::solver::{Operator, Rates};
use crate::store::{Batch, Origin, Shortage};
use crate::wording::{bytes, count};

/// What an attempt must know besides its case.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Task {
    pub batch: Batch,
    /// The shorter run to go on from, unless the case has a checkpoint of its own.
    pub origin: Option<Origin>,
    /// Whether the case has its result, and is run only for its solution.
    pub restores: bool,
    /// The place of the origin among the cases, if this job must first finish it.
    pub after: Option<usize>,
}

impl Task {
    /// From the case's own checkpoint, or else from t = 0.
    pub fn plain(batch: Batch) -> Self {
        Self {
            batch,
            origin: None,
            restores: false,
            after: None,
        }
    }
}

/// A case that is still to run.
#[derive(Clone, Serialize, Deserialize)]
pub struct QueuedCase {
    /// Its place in the list of cases.
    pub index: usize,
    pub task: Task,
    /// How many attempts it had when this run began.
    pub attempts: usize,
    /// The work left, on one core.
    pub seconds: f64,
    /// The ranks that it should have, and the fewest that it may.
    pub width: usize,
    pub least: usize,
    /// Whether nothing may run beside it: it is timed, or needs the memory.
    pub alone: bool,
    /// Why this machine cannot run it.
    pub refusal: Option<(Shortage, String)>,
}

impl QueuedCase {
    /// `stored` is the fraction that is done. It is for one rank until `arrange` says otherwise.
    pub fn new(
        index: usize,
        case: &Case,
        task: Task,
        attempts: usize,
        stored: f64,
        rates: &Rates,
    ) -> Self {
        let for_files = 2e-3 + 3e-9 * case.disk_bytes();
        Self {
            index,
            task,
            attempts,
            seconds: (1.0 - stored) * ((kind_of(case.kind).seconds)(case, rates) + for_files),
            width: 1,
            least: 1,
            alone: false,
            refusal: None,
        }
    }

    /// The first round that it can run in, from 0.
    fn round(&self) -> usize {
        usize::from(self.task.after.is_some())
    }

    /// Sets what does not depend on the other cases.
    fn fit(&mut self, case: &Case, machine: &Machine) {
        let (setup, asked) = (&case.setup, case.ranks.unwrap_or(1));
        self.width = if setup.operator == Operator::Chebyshev {
            1
        } else {
            asked.min(machine.ranks)
        };
        let bytes_per_rank = setup.bytes_per_rank(self.width);
        let crowded = machine
            .memory
            .iter()
            .any(|memory| bytes_per_rank > memory.share());
        if crowded && setup.operator == Operator::Dense && !case.kind.timed {
            self.width = machine.ranks;
        }
        (self.least, self.alone) = (self.width, crowded || case.kind.timed);
        let width = self.width;
        let need =
            |memory: &FreeMemory| setup.bytes_per_rank(width) * width.min(memory.sharers) as f64;
        self.refusal = if case.kind.timed && asked > machine.ranks {
            Some((
                Shortage::Ranks,
                format!(
                    "it needs {}, and this run has {}",
                    count(asked, "rank"),
                    machine.ranks
                ),
            ))
        } else if let Some(memory) = machine
            .memory
            .iter()
            .find(|memory| need(memory) > memory.bytes)
        {
            let cure = match setup.operator {
                Operator::Dense => "`operator: chebyshev` is the same operator in O(n) memory",
                _ => "use a smaller n, or a larger machine",
            };
            Some((
                Shortage::Memory,
                format!(
                    "it needs {} of memory {}, and {} are free; {cure}",
                    bytes(need(memory)),
                    memory.place,
                    bytes(memory.bytes)
                ),
            ))
        } else {
            None
        };
        if self.refusal.is_some() {
            (self.width, self.least, self.alone, self.seconds) = (1, 1, false, 0.0);
        }
    }
}

/// Gives each case ranks in proportion to its share of the work, as far as they pay, and puts the widest and then the
/// longest first. A team that finds only narrower cases can then split for good.
pub fn arrange(queue: &mut [QueuedCase], cases: &[&Case], machine: &Machine) {
    for queued in &mut *queue {
        queued.fit(cases[queued.index], machine);
    }
    let mut totals = [0.0; 2];
    for queued in queue.iter().filter(|case| !case.alone) {
        totals[queued.round()] += queued.seconds;
    }
    for queued in queue.iter_mut().filter(|queued| {
        !queued.alone && queued.seconds > 0.0 && cases[queued.index].ranks.is_none()
    }) {
        // Sharing costs messages, so a case slightly over a whole share stays with that.
        let share = queued.seconds / totals[queued.round()];
        let fair = (share * machine.ranks as f64 - 0.15).ceil() as usize;
        (queued.least, queued.width) =
            width::choose(cases[queued.index], queued.seconds, fair, machine);
    }
    queue.sort_by(|a, b| {
        (b.alone, b.width)
            .cmp(&(a.alone, a.width))
            .then(b.seconds.total_cmp(&a.seconds))
    });
}

/// About how long arranged cases take together.
pub fn wall_seconds(queue: &[QueuedCase], ranks: usize) -> f64 {
    let own = |queued: &QueuedCase| queued.seconds / queued.width as f64;
    let of_round = |round| {
        let cases = queue.iter().filter(|case| case.round() == round);
        let (alone, together): (Vec<_>, Vec<_>) = cases.partition(|case| case.alone);
        let even = together.iter().fold(0.0, |sum, case| sum + case.seconds) / ranks as f64;
        alone.into_iter().map(own).sum::<f64>() + together.into_iter().map(own).fold(even, f64::max)
    };
    of_round(0) + of_round(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::campaign::Campaign;
    use crate::team::Link;

    fn arranged(study: &str, ranks: usize) -> Vec<QueuedCase> {
        arranged_on(study, ranks, ranks, Link::NOMINAL)
    }

    fn arranged_on(study: &str, ranks: usize, parallel: usize, link: Link) -> Vec<QueuedCase> {
        let text = format!("studies: {{a: {{t_end: 100 * nu, {study}}}}}");
        let campaign =
            Campaign::parse(text.into_bytes(), "a.yaml".as_ref(), &crate::kinds::specs()).unwrap();
        let cases = campaign.cases();
        let task = Task::plain(Batch::of(&cases));
        let mut queue: Vec<QueuedCase> = (0..cases.len())
            .map(|i| QueuedCase::new(i, cases[i], task, 0, 0.0, &Rates::NOMINAL))
            .collect();
        arrange(
            &mut queue,
            &cases,
            &Machine {
                ranks,
                memory: [FreeMemory {
                    bytes: 1e9,
                    sharers: ranks,
                    place: "here",
                }; 2],
                link,
                parallel,
            },
        );
        queue
    }

    #[test]
    fn a_large_case_is_shared_and_small_ones_go_side_by_side_longest_first() {
        let shape = |queue: Vec<QueuedCase>| {
            Vec::from_iter(queue.iter().map(|case| (case.index, case.width)))
        };
        assert_eq!(
            shape(arranged("matrix: {nu: [1e-3, 1e-7, 1e-4]}", 2)),
            [(1, 2), (2, 1), (0, 1)]
        );
        assert_eq!(
            shape(arranged("nu: 1e-7, matrix: {seed: [1, 2]}", 8)),
            [(0, 4), (1, 4)]
        );
        assert_eq!(
            shape(arranged("nu: 1e-7, operator: chebyshev", 8)),
            [(0, 1)]
        );
    }

    #[test]
    fn a_case_is_shared_only_where_that_pays() {
        let link = |message, per_double| Link {
            message,
            per_double,
        };
        let (memory, ethernet) = (Link::NOMINAL, link(1e-4, 7e-8));
        for (study, parallel, link, width) in [
            ("nu: 1e-6", 2, memory, 2),
            ("nu: 1e-6", 2, link(1e-2, 1e-9), 1),
            ("nu: 1e-6", 1, memory, 1),
            ("nu: 1e-6, output: {every: h, points: 9}", 2, ethernet, 1),
            ("nu: 1e-6, ranks: 2", 1, ethernet, 2),
            ("nu: 1e-2", 2, ethernet, 1),
            ("nu: 1e-3, operator: dense", 2, memory, 2),
            ("nu: 1e-3, operator: dense", 2, ethernet, 1),
        ] {
            let queue = arranged_on(study, 2, parallel, link);
            assert_eq!(queue[0].width, width, "{study} on {link:?}");
        }
    }

    #[test]
    fn a_case_that_needs_the_memory_runs_alone_or_not_at_all() {
        let queue = arranged("nu: 1e-4, operator: dense, matrix: {n: [7000, 9000]}", 4);
        assert!(queue[0].alone && queue[0].width == 4 && queue[0].refusal.is_none());
        assert!(queue[1].refusal.as_ref().unwrap().1.contains("chebyshev"));
    }
}
