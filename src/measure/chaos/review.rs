//! Holds a verdict against finer and longer runs from the final state.
//!
//! On a short domain, numerical error can keep a run moving, chaos can pause or end, and a slow
//! transient can pass for a torus. The runs here have a fixed amount of work, of under two seconds in
//! all, so every machine, every number of ranks and every front end comes to the same answer.

use std::sync::Arc;

use super::growth::{GrowthLog, Sampler};
use super::motion::{PAUSE, has_paused, is_lively, keeps_swinging, rests};
use super::regime::{Regime, Sample, zeros};
use crate::solver::{
    Accuracy, Boundary, Grid, Initial, Problem, Ranks, Rates, Request, Setup, Trajectory, cubic,
    evenly_spaced,
};
use crate::statistics::{mean, spread};
use crate::team::alone;

/// From this length on, chaos is not known to pause, and its error bars hold.
pub const SHORT: f64 = 80.0;

/// The accuracy and the scaled time of the first finer run, and how still its rests must be to be looked
/// into. Numerical error ends them if in the second they are so many times stiller, or this still.
const FINER: (f64, u64, f64) = (1e-5, 3000, 2e-3);
const FINEST: (f64, u64, f64) = (1e-8, 8000, 1e-6);
const STILLER: f64 = 5.0;

/// Pauses are looked for at this accuracy, over so many times the run's window, and this time at most.
const LONGER: (f64, f64, f64) = (1e-3, 20.0, 60_000.0);

/// Zero exponents are counted at this accuracy, over this time, among so many.
const COUNTING: (f64, u64, usize) = (1e-6, 6000, 5);

/// No run takes more points times steps than this. A tangent vector counts as a further state.
const MOST_WORK: u64 = 400_000_000;

/// The end of a run.
pub struct Review {
    problem: Problem,
    /// u at evenly spaced points.
    samples: Arc<Vec<f64>>,
    /// The mean squares of the first finer run.
    finer: Vec<f64>,
}

/// A verdict that has been reviewed.
#[derive(Clone, Copy)]
pub struct Reviewed {
    pub regime: Regime,
    pub caveat: Option<Caveat>,
}

#[derive(Clone, Copy)]
pub enum Caveat {
    /// A longer run shows that chaos pauses or ends here, which an error bar cannot allow for.
    Pauses,
    /// The finer run would have been too much work, or blew up.
    Unchecked,
}

impl Caveat {
    fn remark(self) -> &'static str {
        match self {
            Self::Pauses => {
                "chaos on this domain pauses or ends now and then, as a longer run shows; one run cannot know how \
                 often, so its error bars may be too small: pool many seeds"
            }
            Self::Unchecked => {
                "the verdict was not held against a finer run, since so large a u makes that too much work"
            }
        }
    }
}

impl Reviewed {
    /// What there is to say, where that is the same for every kind.
    pub fn remark(self) -> Option<String> {
        let remarks = [self.regime.remark(), self.caveat.map(Caveat::remark)];
        let remarks: Vec<_> = remarks.into_iter().flatten().collect();
        (!remarks.is_empty()).then(|| remarks.join("; "))
    }
}

impl Review {
    /// `state` gives u at any points.
    pub fn of(problem: &Problem, state: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let points = evenly_spaced((64.0 * problem.length()).clamp(256.0, 1e5) as usize);
        let mut samples = state(&points);
        if problem.boundary == Boundary::Periodic {
            // The equation is the same in the frame that moves with the mean, and the method errs less there.
            let drift = mean(&samples[1..]);
            samples.iter_mut().for_each(|u| *u -= drift);
        }
        let mut review = Self {
            problem: *problem,
            samples: Arc::new(samples),
            finer: Vec::new(),
        };
        if problem.length() < SHORT {
            review.finer = review.follow(FINER.0, FINER.1, |_| false);
        }
        review
    }

    fn lingers(&self) -> bool {
        let median = |rests: Vec<f64>, least: usize| {
            rests
                .get(rests.len() / 2)
                .copied()
                .filter(|_| rests.len() >= least)
        };
        median(rests(&self.finer), 1)
            .filter(|&change| change < FINER.2)
            .is_some_and(|change| {
                let finest = self.follow(FINEST.0, FINEST.1, |series| rests(series).len() >= 8);
                median(rests(&finest), 3)
                    .is_some_and(|finest| finest < FINEST.2.max(change / STILLER))
            })
    }

    /// Whether the finer run moves as chaos does.
    pub fn is_lively(&self) -> bool {
        is_lively(&self.problem, &self.finer[self.finer.len() / 3..])
    }

    /// About how long the review of a chaotic run takes, where it has one.
    pub fn seconds(setup: &Setup, window: f64, rates: &Rates) -> f64 {
        let (length, time) = (
            setup.problem.length(),
            3.0 * FINER.1 as f64 + (LONGER.1 * window).min(LONGER.2),
        );
        // Ten steps a unit on two points a unit, and as much again for the looks.
        let cheap = Setup {
            n: (2.0 * length) as usize,
            ..Setup::usual(setup.problem.nu)
        };
        f64::from(length < SHORT) * 20.0 * time * rates.step(&cheap)
    }

    /// `window` is the scaled time over which the run averaged.
    pub fn verdict(&self, regime: Regime, window: f64) -> Reviewed {
        let (problem, finer) = (&self.problem, &self.finer);

        let regime = match regime {
            _ if finer.len() < FINER.1 as usize => {
                return Reviewed {
                    regime,
                    caveat: (problem.length() < SHORT).then_some(Caveat::Unchecked),
                };
            }
            Regime::LeftChaos(_) => regime,
            _ if self.lingers() => Regime::Lingering,
            Regime::Chaotic if !self.is_lively() => Regime::Transient,
            regime => regime,
        };
        let (time, paused) = (
            (LONGER.1 * window).min(LONGER.2) as u64,
            |series: &[f64]| has_paused(problem, series),
        );
        Reviewed {
            regime,
            caveat: (regime == Regime::Chaotic && paused(&self.follow(LONGER.0, time, paused)))
                .then_some(Caveat::Pauses),
        }
    }

    /// How many exponents of a regular state are zero, if that can be told.
    ///
    /// A shift gives one to any state on a ring but the flat one, and time gives one to a cycle. A run
    /// that shows just those has settled. Any further one must stay zero in a finer and longer run.
    pub fn zeros(&self, samples: &[Sample], mean_squares: &[f64]) -> Option<usize> {
        let is_flat =
            spread(&self.samples).is_none_or(|spread| self.problem.scaled().u(spread) < 1e-6);
        let series = if self.finer.is_empty() {
            mean_squares
        } else {
            &self.finer
        };
        let demanded = usize::from(self.problem.boundary == Boundary::Periodic && !is_flat)
            + usize::from(keeps_swinging(series));
        let own = zeros(samples).filter(|&zeros| zeros >= demanded);
        if own == Some(demanded) && !is_lively(&self.problem, series) {
            return own;
        }
        // A run that is longer than the finer one can tell a slower decay.
        let is_long = samples[samples.len() - 1].0 - samples[0].0 > COUNTING.1 as f64;
        (self.finer_zeros().filter(|&zeros| zeros >= demanded)).or(own.filter(|_| is_long))
    }

    fn finer_zeros(&self) -> Option<usize> {
        let (setup, team) = (self.setup(COUNTING.0, COUNTING.1, COUNTING.2)?, alone());
        let grid = Grid::new(setup.operator, setup.n);
        let mut trajectory = Trajectory::start(&setup, &grid, Ranks::unstoppable(&*team)).ok()?;
        let (sampler, mut log) = (Sampler::new(&setup, 0.0), GrowthLog::default());
        while trajectory.step() < setup.steps_in(COUNTING.1 as f64) {
            trajectory.advance_to(sampler.due(trajectory.step() + 1));
            sampler.add(&mut log, trajectory.step(), trajectory.growth());
        }
        zeros(&log.samples(&setup))
    }

    /// `None` if a run of this time would be too much work.
    fn setup(&self, accuracy: f64, time: u64, tangents: usize) -> Option<Setup> {
        let samples = self.samples.clone();
        let initial = Initial::Function(Arc::new(move |x| cubic(&samples, x)));
        // The state has the small jumps of its own grid, which no finer one need hold.
        let request = Request {
            accuracy: Accuracy::new(accuracy),
            n: Some(0),
            ..Request::USUAL
        };
        let mut setup = request.applied_to(Setup {
            problem: self.problem,
            initial,
            tangents,
            ..Setup::usual(self.problem.nu)
        });
        setup.n = request.accuracy?.n_for_chaos(&setup);
        let work = setup.steps_in(time as f64) as f64 * (setup.n * (1 + tangents)) as f64;
        (work <= MOST_WORK as f64).then_some(setup)
    }

    /// The scaled mean of u² after each unit of time, until a test of them all passes. They are
    /// fewer than asked for if the run would be too much work, or blows up.
    fn follow(&self, accuracy: f64, time: u64, is_enough: impl Fn(&[f64]) -> bool) -> Vec<f64> {
        let (Some(setup), team, mut series) = (self.setup(accuracy, time, 0), alone(), Vec::new())
        else {
            return Vec::new();
        };
        let grid = Grid::new(setup.operator, setup.n);
        let mut trajectory = Trajectory::start(&setup, &grid, Ranks::unstoppable(&*team))
            .expect("`panels` is always built");
        for t in 1..=time {
            trajectory.advance_to(setup.steps_in(t as f64));
            if trajectory.share_blew_up() || (t % (PAUSE as u64 / 6) == 0 && is_enough(&series)) {
                break;
            }
            series.push(
                self.problem
                    .scaled()
                    .square(grid.mean_square(&trajectory.state())),
            );
        }
        series
    }
}
