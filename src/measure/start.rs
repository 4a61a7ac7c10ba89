//! The error of a short run whose initial state is mostly short waves.
//!
//! They die within a fraction of a time unit, and what they leave may be so small that the step's
//! error is a large part of it. No rule foresees that, so it is measured against finer runs.

use super::LONG_RUN;
use crate::rounding::round_down;
use crate::solver::{Grid, Ranks, Setup, Trajectory, evenly_spaced};
use crate::statistics::mean;
use crate::team::alone;
use crate::wording::number;

/// The scaled time after which the accuracy is promised.
pub const PROMISED: f64 = 10.0;

/// No run takes more points times steps than this, which is under a second.
const MOST_WORK: f64 = 4e8;

/// A run that missed its accuracy.
pub struct Miss {
    time: f64,
    pub error: f64,
    /// The scaled step and the grid that were seen to keep it.
    pub cure: Option<(f64, usize)>,
}

/// The mean of k² over the waves of some evenly spaced samples. Chaos has about 0.5, and waves above 1 decay.
pub fn sharpness(samples: &[f64], length: f64) -> f64 {
    let (centre, spacing) = (mean(samples), length / samples.len() as f64);
    let slopes: f64 = samples
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).powi(2))
        .sum();
    let sizes: f64 = samples.iter().map(|u| (u - centre).powi(2)).sum();
    slopes / (spacing * spacing * sizes.max(f64::MIN_POSITIVE))
}

/// Whether a run of so many steps has an accuracy to keep, and starts from such a state.
pub fn is_doubtful(setup: &Setup, steps: u64) -> bool {
    let samples = || {
        setup
            .initial
            .sample(&setup.problem, &evenly_spaced(setup.n + 1))
    };
    setup.accuracy.is_some()
        && setup.initial.random_rms().is_none()
        && setup.time_of(steps) < LONG_RUN
        && sharpness(&samples(), setup.problem.length()) > 1.0
}

/// Holds the first 10 units of a doubtful run against ever finer ones.
pub fn miss(setup: &Setup, steps: u64) -> Option<Miss> {
    miss_from(setup, steps, |_| None)
}

/// The same, where `on_nodes` may give the initial state on a grid of each order, in place of its values there.
pub fn miss_from(
    setup: &Setup,
    steps: u64,
    on_nodes: impl Fn(usize) -> Option<Vec<f64>>,
) -> Option<Miss> {
    let wanted = setup.accuracy.filter(|_| is_doubtful(setup, steps))?.get();
    let steps = steps.min(setup.steps_in(PROMISED)).max(1);
    let (points, team) = (evenly_spaced(2 * setup.n + 1), alone());
    let ranks = Ranks::unstoppable(&*team);
    // Each level has a hundredth of the error of the one before.
    let level = |level: u32| {
        let (parts, mut finer) = (
            3u64.pow(level),
            Setup {
                tangents: 0,
                ..setup.clone()
            },
        );
        finer.h /= parts as f64;
        finer.n = (setup.operator).round_up(setup.n * parts as usize / (1 << level));
        if level > 0 {
            finer.n = finer.n.max(finer.chosen_n());
        }
        ((finer.n as u64 * parts * steps) as f64 <= MOST_WORK).then_some(())?;
        let grid = Grid::new(finer.operator, finer.n);
        let mut trajectory = match on_nodes(finer.n) {
            Some(u) => Trajectory::from_values(&finer, u, ranks),
            None => Trajectory::start(&finer, &grid, ranks),
        }
        .ok()?;
        trajectory.advance_to(parts * steps);
        Some((grid.interpolate(&trajectory.state(), &points), finer))
    };
    let mut runs = (0..5).map_while(level);
    let (mut coarse, mut errors) = (runs.next()?, Vec::new());
    let cure = runs.find_map(|fine| {
        let squares = |term: fn(f64, f64) -> f64| -> f64 {
            coarse
                .0
                .iter()
                .zip(&fine.0)
                .map(|(&u, &v)| term(u, v).powi(2))
                .sum()
        };
        let error = (squares(|u, v| u - v) / squares(|_, v| v).max(f64::MIN_POSITIVE)).sqrt();
        errors.push(error);
        let (_, tried) = std::mem::replace(&mut coarse, fine);
        (error <= wanted).then(|| (round_down(tried.time_of(1)), tried.n))
    });
    let error = errors.first().copied().filter(|&error| error > wanted)?;
    Some(Miss {
        time: setup.time_of(steps),
        error,
        cure,
    })
}

/// What went wrong, without the cure, which each front end words in its own units.
impl std::fmt::Display for Miss {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let error = number(crate::rounding::rounded_to(self.error, 2));
        write!(
            out,
            "misses the accuracy: against a finer run, its error after {} scaled time units is {error}, since its short waves decay fast",
            number(self.time)
        )
    }
}
