//! The step and the grid for a wanted error.
//!
//! The error is the relative rms error after 10 scaled time units of chaos, on `panels`.
//! Its parts in time and in space add as squares. `benches/calibrate.py` holds the fits below
//! against an independent solver. All in this file is in scaled units, but for the h it returns.
//!
//! Every constant is in the ids of cases, so a change here would orphan stored results. For the
//! same reason powers come from `libm`, which has the same bits on every machine.

use libm::{cbrt, pow};

use super::math::NODES;
use super::order::StepRule;
use super::{Accuracy, Boundary, Grid, Problem, Setup, evenly_spaced, max_abs};
use crate::statistics::mean;

/// The part of the error that the step may take. The grid's part falls much faster with the work.
const TIME_SHARE: f64 = 0.87;

/// The coarsest grid, in points a unit.
const FEWEST_POINTS: f64 = 1.75;

/// Fitted to chaos on a ring: with d points a unit, most states have an error of `1/(a d¹² + b d¹⁶)`.
const IN_SPACE: [f64; 2] = [1.65, 0.0048];

/// Fitted to the worst state in 100: it errs `a + b/√L` times as much, and at most c times.
const UNLUCKY: [f64; 3] = [1.1, 12.0, 3.0];

/// Fitted to runs beside a clamped wall: the first steps leave this error times its |u|, over d⁶.
const AT_A_CLAMPED_WALL: f64 = 1.5e-4;

/// Fitted to steep states: the long waves and the peak that chaos has of itself, and the drift that
/// each unit beyond them is worth.
const LONG_WAVES: [f64; 2] = [0.6, 0.75];
const PEAK: [f64; 2] = [3.5, 0.5];

/// Fitted to the same: fronts narrow as the cube root of `a + b × (the walls' speed)`, or of the peak over c.
const FRONT: [f64; 3] = [0.3, 0.4, 5.0];

/// Fitted to coarse grids: a `Grid::tail` goes with an error of `tail (a + b tail^c)`. This one is in no id.
const OF_TAIL: [f64; 3] = [0.0025, 0.35, 0.36];

impl Accuracy {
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
        setup.problem.scaled().paper_time(1.0) / self.steps_a_unit(&Difficulty::of(setup))
    }

    fn steps_a_unit(self, difficulty: &Difficulty) -> f64 {
        let accurate = pow(
            difficulty.time_constant() / (TIME_SHARE * self.0),
            1.0 / difficulty.order,
        );
        // Advection is explicit, and its fastest undamped wave has a frequency of speed^(4/3).
        let [at_rest, in_motion] = difficulty.rule.stable;
        accurate
            .max(at_rest + in_motion * pow(difficulty.speed, 4.0 / 3.0))
            .ceil()
    }

    /// The grid order. It grows for an initial state that needs it, or if `setup` has a tiny step.
    pub fn n(self, setup: &Setup) -> usize {
        setup.refined_until(self.n_for_chaos(setup), |grid, u| {
            misfit(setup, grid, u) <= self.0
        })
    }

    /// The same, whatever detail the initial state has.
    pub fn n_for_chaos(self, setup: &Setup) -> usize {
        let difficulty = Difficulty::of(setup);
        let in_time =
            difficulty.time_constant() / pow(self.steps_a_unit(&difficulty), difficulty.order);
        let in_space = (self.0 * self.0 - in_time * in_time).sqrt();
        let points = difficulty.points_a_unit(in_space) * difficulty.length;
        setup.convenient(points.max(setup.least_n(setup.shortest_substep())))
    }

    /// The error that a grid adds, if it leaves this `Grid::tail`.
    pub fn estimate(tail: f64) -> f64 {
        let [a, b, c] = OF_TAIL;
        tail * (a + b * pow(tail, c))
    }
}

impl Setup {
    /// The speed at which the walls carry the pattern along.
    pub fn wall_drift(&self) -> f64 {
        of_walls(&self.problem)[0]
    }

    /// The size of the initial state's mean, which a ring keeps for ever. A random state has none of its own.
    pub fn initial_drift(&self) -> f64 {
        if self.initial.random_rms().is_some() {
            return 0.0;
        }
        let points = evenly_spaced(self.n.min(4096) + 1);
        self.problem
            .scaled()
            .u(mean(&self.initial.sample(&self.problem, &points[1..])))
            .abs()
    }

    /// A step at which chaos is stable, with these walls and from this state.
    pub fn stable_step(&self) -> f64 {
        Accuracy(*Accuracy::RANGE.end()).h(&Self {
            order: self.order.with_a_rule(),
            ..self.clone()
        })
    }
}

/// What makes a problem harder than plain chaos on a long domain.
struct Difficulty {
    order: f64,
    rule: StepRule,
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
        let [wall_drift, wall_speed, clamped] = of_walls(&setup.problem);
        let state = StateSize::of(setup);
        let beyond = |size: f64, [usual, worth]: [f64; 2]| worth * (size - usual);
        let excess = beyond(state.long_waves, LONG_WAVES).max(beyond(state.peak, PEAK));
        let front = (FRONT[0] + FRONT[1] * wall_speed).max(state.peak / FRONT[2]);
        let drift = wall_drift.max(state.mean + excess.max(0.0));
        Self {
            order: setup.order.get() as f64,
            rule: setup
                .order
                .formula()
                .step_rule
                .expect("only a calibrated order has an accuracy"),
            length: setup.problem.length(),
            drift,
            speed: drift.max(wall_speed),
            steepness: cbrt(front).clamp(1.0, 64.0),
            clamped,
        }
    }

    /// The error in time over h^p. It is about 1 for most states, but on a short domain one unlucky
    /// event is a large part of the whole.
    fn time_constant(&self) -> f64 {
        let StepRule {
            at_rest: [a, b, c],
            limits: [least, most],
            drift,
            ..
        } = self.rule;
        let (at_rest, power) = (
            (a + b / self.length.sqrt()).min(self.length / c),
            self.order + 1.0,
        );
        pow(
            pow(at_rest.clamp(least, most), 1.0 / power) + drift * self.drift,
            power,
        )
    }

    /// The density of points that keeps the error in space below `error`, for unlucky states too.
    fn points_a_unit(&self, error: f64) -> f64 {
        let allowed = error / (UNLUCKY[0] + UNLUCKY[1] / self.length.sqrt()).min(UNLUCKY[2]);
        // This iteration inverts the fit.
        let for_chaos = (0..20).fold(2.0, |d: f64, _| {
            pow(
                allowed * (IN_SPACE[0] + IN_SPACE[1] * pow(d, 4.0)),
                -1.0 / 12.0,
            )
        });
        let for_start = pow(AT_A_CLAMPED_WALL * self.clamped / error, 1.0 / 6.0);
        (self.steepness * for_chaos.max(FEWEST_POINTS)).max(for_start)
    }
}

/// What the walls drive: the drift, the speed with their layers, and the largest |u| of a clamped one.
fn of_walls(problem: &Problem) -> [f64; 3] {
    let (scaled, mut found) = (problem.scaled(), [0f64; 3]);
    for wall in problem.walls() {
        // Where u u_x balances u_xxxx, a wavenumber k goes with u = k³, u_x = k⁴ and u_xx = k⁵.
        let (order, value) = wall.derivative();
        let (order, u) = (f64::from(order), scaled.u(wall.u().abs()));
        let driven = pow(
            value.abs() * pow(scaled.u(1.0), order + 1.0),
            3.0 / (3.0 + order),
        );
        let own = [
            u.max(driven / 2.0),
            u.max(driven),
            if order == 1.0 { u } else { 0.0 },
        ];
        found = [0, 1, 2].map(|i| found[i].max(own[i]));
    }
    found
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
        let scaled = problem.scaled();
        u.iter_mut().for_each(|u| *u = scaled.u(*u - mean));

        let half = ((8.0 / problem.length() * intervals as f64) as usize).clamp(1, intervals / 2);
        let hat_mean = |window: &[f64]| {
            let weighted = |(i, u): (usize, &f64)| (half - i.abs_diff(half)) as f64 * u;
            window.iter().enumerate().map(weighted).sum::<f64>() / (half * half) as f64
        };
        let windows = u.windows(2 * half + 1).step_by(half.div_ceil(4));
        let powers: Vec<f64> = windows.map(|window| pow(hat_mean(window), 8.0)).collect();
        Self {
            mean: scaled.u(mean.abs()),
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
