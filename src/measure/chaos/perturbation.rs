//! Whether a state is chaotic: does a small perturbation of it keep growing?

use std::f64::consts::{PI, TAU};
use std::time::{Duration, Instant};

use super::regime::Regime;
use crate::campaign::Case;
use crate::measure::Halt;
use crate::solver::{
    Boundary, Grid, Initial, Problem, Ranks, Setup, Trajectory, cubic, max_abs, max_distance,
};
use crate::store::{CaseFolder, StoreError};
use crate::team::alone;

/// The perturbation, over the size of the state. It is far above round-off, and has far to grow.
const SIZE: f64 = 1e-11;

/// Chaos grows by this factor in about 200 units of scaled time. On a cycle or a torus, a
/// perturbation grows at most in proportion to the time.
const CHAOTIC: f64 = 1e8;

/// A state is regular if the growth stays under a factor, up to a scaled time. The second look is for
/// weak chaos, with exponents down to 0.01.
const REGULAR: [(f64, f64); 2] = [(1000.0, 1e3), (2000.0, 1e5)];

/// The step over ν, for a scaled u of up to 3, and the scaled time between looks.
const STEP: f64 = 0.05;
const LOOK_EVERY: f64 = 5.0;

/// The test keeps no checkpoint, so a wish to stop waits this long for it to end.
const GRACE: Duration = Duration::from_secs(2);

/// A cheap method for following a state whose largest magnitude is `size`.
pub fn cheap_setup(problem: &Problem, size: f64) -> Setup {
    let steepness = (problem.scaled().u(size) / 3.0).max(1.0);
    let mut setup = Setup {
        problem: *problem,
        initial: Initial::Random {
            amplitude: steepness,
            seed: 0,
        },
        ..Setup::usual(problem.nu)
    };
    // Where u u_x balances u_xxxx, times shrink as u to the power -4/3.
    setup.h = (problem.scaled().paper_time(STEP) / steepness.powf(4.0 / 3.0))
        .min(setup.largest_h() / 2.0);
    setup.n = setup.auto_n();
    setup
}

/// Follows a state and a perturbed copy. `sample` gives the state at any points, and `size` is its
/// largest magnitude. It is `Unclear` if the two blow up, or part too slowly to tell.
pub fn keeps_growing(
    problem: &Problem,
    size: f64,
    sample: impl FnOnce(&[f64]) -> Vec<f64>,
    ranks: Ranks,
) -> Result<Regime, Halt> {
    let setup = cheap_setup(problem, size);
    let grid = Grid::new(setup.operator, setup.n);
    let (u, start) = (
        sample(grid.nodes()),
        SIZE * size.max(problem.scaled().paper_u(1.0)),
    );
    let moved = u
        .iter()
        .zip(grid.nodes())
        .map(|(u, &x)| u + start * shape(problem, x));
    let mut pair = [
        Trajectory::from_values(&setup, moved.collect(), ranks)?,
        Trajectory::from_values(&setup, u, ranks)?,
    ];
    let (clock, mut growth, mut t) = (Instant::now(), 0.0f64, 0.0);
    for (until, bound) in REGULAR {
        while t < until {
            t += LOOK_EVERY;
            let [moved, u] = pair.each_mut().map(|trajectory| {
                trajectory.advance_to(setup.steps_in(t));
                trajectory.state()
            });
            let distance = max_distance(&moved, &u) / start;
            if !distance.is_finite() || max_abs(&u) > 100.0 * start / SIZE {
                return Ok(Regime::Unclear);
            }
            growth = growth.max(distance);
            if growth >= CHAOTIC {
                return Ok(Regime::Chaotic);
            }
            let stop = (ranks.stop)() && clock.elapsed() > GRACE;
            if ranks.team.any(stop) {
                return Err(Halt::Stopped);
            }
        }
        if growth < bound {
            return Ok(Regime::Regular);
        }
    }
    Ok(Regime::Unclear)
}

/// The same for a state at evenly spaced points, with both ends.
pub fn keeps_growing_from(problem: &Problem, u: &[f64]) -> Regime {
    let sample = |points: &[f64]| points.iter().map(|&x| cubic(u, x)).collect();
    keeps_growing(problem, max_abs(u), sample, Ranks::unstoppable(&*alone()))
        .unwrap_or(Regime::Unclear)
}

/// A finished case's final state in that form, in the paper's units.
pub fn stored_state(case: &Case, folder: &CaseFolder) -> Result<Vec<f64>, StoreError> {
    let mut u = folder.solution()?.final_state()?;
    u.iter_mut().for_each(|u| *u = case.scaling().paper_u(*u));
    if case.setup.problem.boundary == Boundary::Periodic {
        u.push(u[0]);
    }
    Ok(u)
}

/// Two waves near the fastest-growing one, with no symmetry, which keep the walls' values and a ring's mean.
fn shape(problem: &Problem, x: f64) -> f64 {
    let waves = (0.7 * problem.length() / TAU).round().max(1.0);
    let value = (waves * PI * x + 1.0).sin() + ((waves + 1.0) * PI * x + 2.0).sin();
    match problem.boundary {
        Boundary::Walls => value * (1.0 - x * x).powi(3),
        Boundary::Periodic => value,
    }
}
