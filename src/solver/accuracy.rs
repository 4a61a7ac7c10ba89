//! The step and the grid for a wanted error.
//!
//! The error is the relative rms error after 10 scaled time units of chaos, at order 4 on `panels`.
//! Its parts in time and in space add as squares. `benches/calibrate.py` holds the fits below
//! against an independent solver. All in this file is in scaled units, but for the h it returns.
//!
//! The answers are part of a case's identity, so a change here would orphan stored results. For the
//! same reason powers come from `libm`, which has the same bits on every machine.

use std::ops::RangeInclusive;

use libm::{cbrt, pow};

use super::math::NODES;
use super::{Boundary, Grid, Initial, Setup, Startup, evenly_spaced, max_abs};

/// The part of the error that the step may take. The grid's part falls much faster with the work.
const TIME_SHARE: f64 = 0.87;

/// The coarsest step and grid. With half the steps, long runs on long domains blow up.
const FEWEST_STEPS: f64 = 10.0;
const FEWEST_POINTS: f64 = 1.75;

/// A wanted error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy(f64);

impl Accuracy {
    pub const RANGE: RangeInclusive<f64> = 1e-10..=1e-2;

    pub fn new(error: f64) -> Option<Self> {
        Self::RANGE.contains(&error).then_some(Self(error))
    }

    pub fn get(self) -> f64 {
        self.0
    }

    /// About what `n: auto` keeps in space.
    #[cfg(feature = "python")]
    pub const OF_AUTO_N: Self = Self(1e-7);

    /// A share of this error, which may be below `RANGE`, but not at round-off.
    #[cfg(feature = "python")]
    pub fn times(self, share: f64) -> Self {
        Self((self.0 * share).max(1e-13))
    }

    /// The step, which divides ν. It depends on the problem and the initial state.
    pub fn h(self, setup: &Setup) -> f64 {
        setup.problem.nu / self.steps_a_unit(&Difficulty::of(setup))
    }

    fn steps_a_unit(self, difficulty: &Difficulty) -> f64 {
        let accurate = pow(difficulty.time_constant() / (TIME_SHARE * self.0), 0.25);
        // Advection is explicit, and its fastest undamped wave has a frequency of speed^(4/3).
        let stable = FEWEST_STEPS + 3.5 * pow(difficulty.speed, 4.0 / 3.0);
        accurate.max(stable).ceil()
    }

    /// The grid order. It grows for an initial state that needs it, or if `setup` has a tiny step.
    pub fn n(self, setup: &Setup) -> usize {
        let difficulty = Difficulty::of(setup);
        let in_time = difficulty.time_constant() / pow(self.steps_a_unit(&difficulty), 4.0);
        let in_space = (self.0 * self.0 - in_time * in_time).sqrt();
        let points = difficulty.points_a_unit(in_space) * difficulty.length;
        let n = setup.convenient(points.max(setup.least_n(setup.h / 4.0)));
        setup.refined_until(n, |grid, u| misfit(setup, grid, u) <= self.0)
    }

    /// The start-up that keeps the order from any state.
    pub fn startup(initial: &Initial) -> Startup {
        match initial {
            Initial::Soliton(_) => Startup::Exact,
            _ => Startup::Graded,
        }
    }

    /// The error that a grid adds, if it leaves this `Grid::tail`.
    pub fn estimate(tail: f64) -> f64 {
        tail * (0.0025 + 0.35 * pow(tail, 0.36))
    }

    /// The grid order to try after this one left such a tail.
    pub fn n_to_try(self, setup: &Setup, tail: f64) -> usize {
        let factor = pow(4.0 * Self::estimate(tail) / self.0, 0.1).clamp(1.1, 4.0);
        setup.convenient(factor * setup.n as f64).max(self.n(setup))
    }
}

/// What makes a problem harder than plain chaos on a long domain.
struct Difficulty {
    length: f64,
    /// The speed at which the walls or the initial state carry the pattern along.
    drift: f64,
    /// The same, with the layers at the walls, which stand still.
    speed: f64,
    /// How many times narrower than those of chaos its fronts are.
    steepness: f64,
    /// The largest |u| of a clamped wall, next to which the first steps err most.
    clamped: f64,
}

impl Difficulty {
    fn of(setup: &Setup) -> Self {
        let root_nu = setup.problem.nu.sqrt();
        let (mut wall_drift, mut wall_speed, mut clamped) = (0f64, 0f64, 0f64);
        for wall in setup.problem.walls() {
            // Where u u_x balances u_xxxx, a wavenumber k goes with u = k³, u_x = k⁴ and u_xx = k⁵.
            let (order, value) = wall.derivative();
            let (order, u) = (f64::from(order), wall.u().abs() * root_nu);
            let driven = pow(value.abs() * pow(root_nu, order + 1.0), 3.0 / (3.0 + order));
            wall_drift = wall_drift.max(u).max(driven / 2.0);
            wall_speed = wall_speed.max(u).max(driven);
            clamped = clamped.max(if order == 1.0 { u } else { 0.0 });
        }
        let state = StateSize::of(setup);
        // Chaos has long waves and peaks of its own, which the fits include.
        let excess = (0.75 * (state.long_waves - 0.6)).max(0.5 * (state.peak - 3.5));
        let front = (0.3 + 0.4 * wall_speed).max(state.peak / 5.0);
        let drift = wall_drift.max(state.mean + excess.max(0.0));
        Self {
            length: setup.problem.length(),
            drift,
            speed: drift.max(wall_speed),
            steepness: cbrt(front).clamp(1.0, 64.0),
            clamped,
        }
    }

    /// The error in time over h⁴. It is about 1 for most states. On a short domain, one unlucky
    /// event is a large part of the whole, so this is what 99 states of 100 stay below.
    fn time_constant(&self) -> f64 {
        let at_rest = (1.2 + 64.0 / self.length.sqrt()).min(self.length / 9.0);
        // The error goes with the fifth power of the frequencies, to which a drift adds.
        pow(pow(at_rest.clamp(1.0, 5.5), 0.2) + 0.93 * self.drift, 5.0)
    }

    /// The density of points that keeps the error in space below `error`, for unlucky states too.
    fn points_a_unit(&self, error: f64) -> f64 {
        let allowed = error / (1.1 + 12.0 / self.length.sqrt()).min(3.0);
        // Most states have an error of 1/(1.65 d¹² + 0.0048 d¹⁶), which this iteration inverts.
        let for_chaos = (0..20).fold(2.0, |d: f64, _| {
            pow(allowed * (1.65 + 0.0048 * pow(d, 4.0)), -1.0 / 12.0)
        });
        let for_start = pow(1.5e-4 * self.clamped / error, 1.0 / 6.0);
        (self.steepness * for_chaos.max(FEWEST_POINTS)).max(for_start)
    }
}

/// Three magnitudes of the initial state. The last two leave out the first.
struct StateSize {
    /// The mean on a ring, which lasts for ever. Between walls it is 0.
    mean: f64,
    /// The means of u over two cells of chaos, in a norm that favours the largest.
    long_waves: f64,
    peak: f64,
}

impl StateSize {
    fn of(setup: &Setup) -> Self {
        let problem = &setup.problem;
        if let Some(rms) = setup.initial.random_rms() {
            return Self {
                mean: 0.0,
                long_waves: rms,
                peak: 3.0 * rms,
            };
        }
        let intervals = (4.0 * problem.length()).clamp(256.0, 1e6) as usize;
        let mut u = setup.initial.sample(problem, &evenly_spaced(intervals + 1));
        let mean = match problem.boundary {
            Boundary::Periodic => u[1..].iter().sum::<f64>() / intervals as f64,
            Boundary::Walls => 0.0,
        };
        let root_nu = problem.nu.sqrt();
        u.iter_mut().for_each(|u| *u = (*u - mean) * root_nu);

        let half = ((8.0 / problem.length() * intervals as f64) as usize).clamp(1, intervals / 2);
        let hat_mean = |window: &[f64]| {
            let weighted = |(i, u): (usize, &f64)| (half - i.abs_diff(half)) as f64 * u;
            window.iter().enumerate().map(weighted).sum::<f64>() / (half * half) as f64
        };
        let windows = u.windows(2 * half + 1).step_by(half.div_ceil(4));
        let powers: Vec<f64> = windows.map(|window| pow(hat_mean(window), 8.0)).collect();
        Self {
            mean: mean.abs() * root_nu,
            long_waves: pow(powers.iter().sum::<f64>() / powers.len() as f64, 0.125),
            peak: max_abs(&u),
        }
    }
}

/// The relative rms distance of the initial state from its interpolant through `u`.
fn misfit(setup: &Setup, grid: &Grid, u: &[f64]) -> f64 {
    let points = evenly_spaced((u.len() + u.len() / NODES + 2).max(4000));
    let exact = setup.initial.sample(&setup.problem, &points);
    let (mut distance, mut size) = (0.0, f64::MIN_POSITIVE);
    for (u, exact) in grid.interpolate(u, &points).iter().zip(exact) {
        distance += (u - exact) * (u - exact);
        size += exact * exact;
    }
    (distance / size).sqrt()
}
