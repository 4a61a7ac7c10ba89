//! A solution on its way through time.

use serde::{Deserialize, Serialize};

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
    /// The step of the newest state, which a start-up may have put ahead of `step`.
    newest: u64,
    /// The magnitude that counts as a blow-up.
    limit: f64,
    /// Whole states, newest first.
    history: Vec<Vec<f64>>,
}

/// Every rank must make the same calls.
pub struct Trajectory<'a> {
    stepper: Box<dyn Stepper + 'a>,
    order: usize,
    step: u64,
    newest: u64,
    limit: f64,
}

impl<'a> Trajectory<'a> {
    /// Needs `0 < S < 1`.
    pub fn start(setup: &Setup, grid: &Grid, ranks: Ranks<'a>) -> Result<Self, Unbuilt> {
        let (history, newest) = startup::history(setup, grid, ranks)?;
        let size = max_abs(&history[newest as usize]).max(1.0 / setup.problem.nu.sqrt());
        Self::resume(
            setup,
            &Snapshot {
                step: 0,
                newest,
                limit: BLOW_UP * size,
                history,
            },
            ranks,
        )
    }

    pub fn resume(setup: &Setup, snapshot: &Snapshot, ranks: Ranks<'a>) -> Result<Self, Unbuilt> {
        let mut stepper = build(
            setup,
            Scheme::sbdf(&setup.problem, setup.order, setup.h),
            ranks,
        )?;
        stepper.load(&snapshot.history);
        let &Snapshot {
            step,
            newest,
            limit,
            ..
        } = snapshot;
        Ok(Self {
            stepper,
            order: setup.order.get(),
            step,
            newest,
            limit,
        })
    }

    pub fn step(&self) -> u64 {
        self.step
    }

    pub fn advance_to(&mut self, step: u64) {
        self.stepper.advance(step.saturating_sub(self.newest));
        self.newest = self.newest.max(step);
        self.step = step;
    }

    /// u on the nodes, on every rank.
    pub fn state(&self) -> Vec<f64> {
        self.stepper.gather((self.newest - self.step) as usize)
    }

    /// Whether this rank's share has blown up. One rank may call it alone.
    pub fn share_blew_up(&self) -> bool {
        let size = self.stepper.max_abs();
        size.is_nan() || size > self.limit
    }

    pub fn snapshot(&self) -> Snapshot {
        let history = (0..self.order)
            .map(|age| self.stepper.gather(age))
            .collect();
        Snapshot {
            step: self.step,
            newest: self.newest,
            limit: self.limit,
            history,
        }
    }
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
