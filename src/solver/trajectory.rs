//! A solution on its way through time.

use serde::{Deserialize, Serialize};

use super::grading::Grading;
use super::sbdf::Scheme;
use super::simd::max_abs;
use super::stepper::{Build, Stepper};
use super::stopping::Stopper;
use super::tangents::Tangents;
use super::{Grid, Ranks, Setup, Unbuilt, startup};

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
    /// What `Tangents::save` gives comes last, if there are tangent vectors.
    pub(super) history: Vec<Vec<f64>>,
}

/// Every rank must make the same calls.
pub struct Trajectory<'a, B = Ranks<'a>> {
    setup: Setup,
    builder: B,
    grading: Grading,
    stepper: Box<dyn Stepper + 'a>,
    /// Every other state towards the end of a level, oldest first: the next level's history.
    kept: Vec<Vec<f64>>,
    tangents: Option<Tangents>,
    step: u64,
    newest: u64,
    limit: f64,
}

impl<'a, B: Build<'a>> Trajectory<'a, B> {
    /// Needs `0 < S < 1`.
    pub fn start(setup: &Setup, grid: &Grid, builder: B) -> Result<Self, Unbuilt> {
        builder.stopper().check(setup.startup_operations())?;
        match startup::known_history(setup, grid) {
            Some(history) => Self::with_history(setup, history, 0, builder),
            None => {
                let u = setup.initial.sample(&setup.problem, grid.nodes());
                builder.stopper().check(setup.startup_operations())?;
                Self::from_values(setup, u, builder)
            }
        }
    }

    /// Starts from `u` on the nodes, in place of the set-up's initial state.
    pub fn from_values(setup: &Setup, u: Vec<f64>, builder: B) -> Result<Self, Unbuilt> {
        let first = setup.at_level(Grading::of(setup).top());
        let history = startup::computed_history(&first, u, builder)?;
        Self::with_history(setup, history, setup.order.get() - 1, builder)
    }

    /// `history[initial]` is the state at t = 0.
    fn with_history(
        setup: &Setup,
        mut history: Vec<Vec<f64>>,
        initial: usize,
        builder: B,
    ) -> Result<Self, Unbuilt> {
        let limit = setup.blow_up_limit(&history[initial]);
        if setup.tangents > 0 {
            history.extend(Tangents::new(setup, builder.stopper())?.save());
        }
        let snapshot = Snapshot {
            step: 0,
            newest: initial as u64,
            limit,
            history,
        };
        Self::resume(setup, &snapshot, builder)
    }

    pub fn resume(setup: &Setup, snapshot: &Snapshot, builder: B) -> Result<Self, Unbuilt> {
        builder.stopper().check(setup.startup_operations())?;
        let grading = Grading::of(setup);
        let (history, mut kept) = snapshot.history.split_at(setup.order.get());
        let tangents = (setup.tangents > 0)
            .then(|| kept.split_off(kept.len() - history.len() - 1..))
            .flatten();
        Ok(Self {
            stepper: loaded(setup, grading.level(snapshot.newest), history, builder)?,
            setup: setup.clone(),
            builder,
            grading,
            kept: kept.to_vec(),
            tangents: tangents.map(|saved| Tangents::resume(setup, saved)),
            step: snapshot.step,
            newest: snapshot.newest,
            limit: snapshot.limit,
        })
    }

    pub fn step(&self) -> u64 {
        self.step
    }

    pub fn advance_to(&mut self, step: u64) {
        self.advance_unless_stopped(step, Stopper(None))
            .expect("nothing stops it");
    }

    /// After an error the trajectory is of no further use.
    fn advance_unless_stopped(&mut self, step: u64, stopper: Stopper) -> Result<(), Unbuilt> {
        let from = match self.tangents {
            Some(_) => self.setup.tangents_from().clamp(self.step, step),
            None => step,
        };
        self.advance_solution(from);
        if let Some(tangents) = self.tangents.as_mut().filter(|_| from < step) {
            tangents.follow(&mut *self.stepper, from..step, stopper)?;
            (self.step, self.newest) = (step, step << self.grading.top());
        }
        Ok(())
    }

    /// For each tangent vector, the sum of its `log R_ii` from `Setup::tangents_from` to the last
    /// multiple of `Setup::qr_every`. It is NaN once the vectors have blown up.
    pub fn growth(&self) -> &[f64] {
        self.tangents
            .as_ref()
            .map_or(&[], |tangents| &tangents.growth)
    }

    fn advance_solution(&mut self, step: u64) {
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
                self.stepper = loaded(&self.setup, level - 1, &history, self.builder)
                    .expect("only `panels` has levels, and it is always built");
            }
        }
        self.step = step;
    }

    /// Advances to `step` with a look at this rank's share there and every `watch_every` steps.
    /// Returns the first step at which the share had blown up.
    pub fn advance_watching(&mut self, step: u64) -> Result<Option<u64>, Unbuilt> {
        let (watch, mut first) = (self.setup.watch_every(), None);
        loop {
            let next = step.min((self.step + 1).next_multiple_of(watch));
            self.advance_unless_stopped(next, self.builder.stopper())?;
            first = first.or_else(|| self.share_blew_up().then_some(self.step));
            if self.step == step {
                return Ok(first);
            }
        }
    }

    /// u on the nodes, on every rank.
    pub fn state(&self) -> Vec<f64> {
        let age = self.newest - (self.step << self.grading.top());
        self.stepper.gather(age as usize)
    }

    /// Whether this rank's share has blown up. One rank may call it alone.
    pub fn share_blew_up(&self) -> bool {
        let size = self.share_max_abs();
        size.is_nan() || size > self.limit
    }

    pub(super) fn share_max_abs(&self) -> f64 {
        self.stepper.max_abs()
    }

    pub fn snapshot(&self) -> Snapshot {
        let ages = 0..self.setup.order.get();
        let mut history: Vec<_> = ages.map(|age| self.stepper.gather(age)).collect();
        history.extend_from_slice(&self.kept);
        history.extend(self.tangents.iter().flat_map(Tangents::save));
        Snapshot {
            step: self.step,
            newest: self.newest,
            limit: self.limit,
            history,
        }
    }
}

/// The stepper of a level, with its history.
fn loaded<'a>(
    setup: &Setup,
    level: u32,
    history: &[Vec<f64>],
    builder: impl Build<'a>,
) -> Result<Box<dyn Stepper + 'a>, Unbuilt> {
    let scheme = Scheme::sbdf(&setup.problem, setup.order, setup.at_level(level).h);
    let mut stepper = builder.build(setup, scheme)?;
    stepper.load(history);
    Ok(stepper)
}

impl Setup {
    /// The magnitude that counts as a blow-up, in a run from this state.
    pub fn blow_up_limit(&self, initial: &[f64]) -> f64 {
        BLOW_UP * max_abs(initial).max(self.problem.scaled().paper_u(1.0))
    }

    /// About how many operations go into starting or resuming a run.
    pub(super) fn startup_operations(&self) -> f64 {
        self.n as f64 * (500.0 + 100.0 * self.tangents as f64)
    }

    /// The step from which every step is the formula's own, with the whole h.
    pub(super) fn startup_steps(&self) -> u64 {
        let grading = Grading::of(self);
        grading
            .end(1)
            .map_or(self.order.get() as u64 - 1, |tick| tick >> grading.top())
    }
}
