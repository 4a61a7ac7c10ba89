//! A solution on its way through time.

use serde::{Deserialize, Serialize};

use super::grading::Grading;
use super::operators::build;
use super::sbdf::Scheme;
use super::simd::max_abs;
use super::stepper::Stepper;
use super::{Grid, Ranks, Rates, Setup, Unbuilt, startup};

/// A state this many times larger than the initial one, and than chaos, has blown up.
const BLOW_UP: f64 = 1e3;

/// All that is needed to go on with the same bits, on any number of ranks.
#[derive(Clone, Serialize, Deserialize)]
pub struct Snapshot {
    pub step: u64,
    /// The tick of the newest state, which a start-up may have put ahead of `step`.
    newest: u64,
    /// The magnitude that counts as a blow-up.
    limit: f64,
    /// Whole states, newest first, and then any that are kept for a graded start-up's next level.
    history: Vec<Vec<f64>>,
}

/// Every rank must make the same calls.
pub struct Trajectory<'a> {
    setup: Setup,
    ranks: Ranks<'a>,
    grading: Grading,
    stepper: Box<dyn Stepper + 'a>,
    /// Every other state towards the end of a level, oldest first: the next level's history.
    kept: Vec<Vec<f64>>,
    step: u64,
    newest: u64,
    limit: f64,
}

impl<'a> Trajectory<'a> {
    /// Needs `0 < S < 1`.
    pub fn start(setup: &Setup, grid: &Grid, ranks: Ranks<'a>) -> Result<Self, Unbuilt> {
        match startup::known_history(setup, grid) {
            Some(history) => Self::with_history(setup, history, 0, ranks),
            None => {
                let u = setup.initial.sample(&setup.problem, grid.nodes());
                Self::from_values(setup, u, ranks)
            }
        }
    }

    /// Starts from `u` on the nodes, in place of the set-up's initial state.
    pub fn from_values(setup: &Setup, u: Vec<f64>, ranks: Ranks<'a>) -> Result<Self, Unbuilt> {
        let first = setup.at_level(Grading::of(setup).top());
        let history = startup::computed_history(&first, u, ranks)?;
        Self::with_history(setup, history, setup.order.get() - 1, ranks)
    }

    /// `history[initial]` is the state at t = 0.
    fn with_history(
        setup: &Setup,
        history: Vec<Vec<f64>>,
        initial: usize,
        ranks: Ranks<'a>,
    ) -> Result<Self, Unbuilt> {
        let size = max_abs(&history[initial]).max(1.0 / setup.problem.nu.sqrt());
        let snapshot = Snapshot {
            step: 0,
            newest: initial as u64,
            limit: BLOW_UP * size,
            history,
        };
        Self::resume(setup, &snapshot, ranks)
    }

    pub fn resume(setup: &Setup, snapshot: &Snapshot, ranks: Ranks<'a>) -> Result<Self, Unbuilt> {
        let grading = Grading::of(setup);
        let (history, kept) = snapshot.history.split_at(setup.order.get());
        Ok(Self {
            stepper: loaded(setup, grading.level(snapshot.newest), history, ranks)?,
            setup: setup.clone(),
            ranks,
            grading,
            kept: kept.to_vec(),
            step: snapshot.step,
            newest: snapshot.newest,
            limit: snapshot.limit,
        })
    }

    pub fn step(&self) -> u64 {
        self.step
    }

    pub fn advance_to(&mut self, step: u64) {
        let (tick, order) = (step << self.grading.top(), self.setup.order.get());
        loop {
            let level = self.grading.level(self.newest);
            let stride = self.grading.stride(level);
            let still_to_keep = (order - 1 - self.kept.len()) as u64;
            let keep_at = (self.grading.end(level))
                .map(|end| end - 2 * stride * still_to_keep)
                .filter(|&keep_at| keep_at <= tick);
            let until = keep_at.unwrap_or(tick).max(self.newest);
            self.stepper.advance((until - self.newest) / stride);
            self.newest = until;
            if keep_at.is_none() {
                break;
            }
            self.kept.push(self.stepper.gather(0));
            if self.kept.len() == order {
                let history: Vec<_> = self.kept.drain(..).rev().collect();
                self.stepper = loaded(&self.setup, level - 1, &history, self.ranks)
                    .expect("only `panels` has levels, and it is always built");
            }
        }
        self.step = step;
    }

    /// u on the nodes, on every rank.
    pub fn state(&self) -> Vec<f64> {
        let age = self.newest - (self.step << self.grading.top());
        self.stepper.gather(age as usize)
    }

    /// Whether this rank's share has blown up. One rank may call it alone.
    pub fn share_blew_up(&self) -> bool {
        let size = self.stepper.max_abs();
        size.is_nan() || size > self.limit
    }

    pub fn snapshot(&self) -> Snapshot {
        let history = (0..self.setup.order.get()).map(|age| self.stepper.gather(age));
        Snapshot {
            step: self.step,
            newest: self.newest,
            limit: self.limit,
            history: history.chain(self.kept.iter().cloned()).collect(),
        }
    }
}

/// The stepper of a level, with its history.
fn loaded<'a>(
    setup: &Setup,
    level: u32,
    history: &[Vec<f64>],
    ranks: Ranks<'a>,
) -> Result<Box<dyn Stepper + 'a>, Unbuilt> {
    let scheme = Scheme::sbdf(&setup.problem, setup.order, setup.at_level(level).h);
    let mut stepper = build(setup, scheme, ranks)?;
    stepper.load(history);
    Ok(stepper)
}

impl Setup {
    /// The steps between looks for a blow-up or a wish to stop: at most one unit of scaled time,
    /// and about a tenth of a second of work. It depends on the case alone, so that the recorded
    /// time of a blow-up does too.
    pub fn watch_every(&self) -> u64 {
        let by_work = 0.1 / Rates::NOMINAL.step(self);
        (by_work.min(self.problem.nu / self.h * (1.0 + 1e-9)) as u64).clamp(1, 256)
    }
}
