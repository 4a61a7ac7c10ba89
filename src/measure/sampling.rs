//! A number sampled at evenly spaced steps, for a time average.

use serde::{Deserialize, Serialize};

use crate::campaign::Case;
use crate::solver::{Problem, Scaling};
use crate::statistics::{Estimate, TimeMean, is_stationary, mean, spread};

/// A shorter window of scaled time spans about ten correlation times of chaos or fewer, and
/// an error bar from it would be too small too often.
pub const LEAST_WINDOW: f64 = 100.0;

/// The stored flag of a time mean that is not one of ordinary chaos. Fits and `compare` read it.
pub const QUIET: &str = "case.quiet";

/// Which steps are sampled. It is part of the checkpoint format.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SampledSteps {
    first: u64,
    every: u64,
    pub count: u64,
    /// The steps of the run that it was planned for.
    steps: u64,
}

impl SampledSteps {
    /// About one sample per unit of scaled time, which is well inside a correlation time, ending at the
    /// last step. They are 100 steps apart if that leaves enough, so that they cost little, and number 20,000 at most.
    pub fn new(case: &Case, from: f64) -> Self {
        let window = case.steps.saturating_sub(step_at(case, from));
        let unit = case.setup.steps_in(1.0);
        let every = unit
            .max(100)
            .min(window / 64)
            .max(window.div_ceil(20_000))
            .max(1);
        Self {
            first: case.steps - window / every * every,
            every,
            count: window / every + 1,
            steps: case.steps,
        }
    }

    pub fn next(&self, step: u64) -> Option<u64> {
        Some(self.first + step.saturating_sub(self.first).next_multiple_of(self.every))
    }

    /// Which sample a step is, from 0.
    pub fn index(&self, step: u64) -> u64 {
        (step - self.first) / self.every
    }

    /// The scaled time between samples.
    pub fn interval(&self, case: &Case) -> f64 {
        case.setup.time_of(self.every)
    }
}

fn step_at(case: &Case, t: f64) -> u64 {
    (t / case.setup.h).round() as u64
}

/// The samples so far. It is part of the checkpoint format.
#[derive(Default, Serialize, Deserialize)]
pub struct TimeSeries {
    sampling: Option<SampledSteps>,
    pub values: Vec<f64>,
}

impl TimeSeries {
    /// The steps to sample from the time `from` on.
    ///
    /// A run that goes on from a shorter one keeps those of its samples that lie in the new window, and
    /// thins them if they are too close for so long a run. It then also returns the weight that each
    /// earlier sample now has in any sum over them.
    pub fn plan(&mut self, case: &Case, from: f64) -> (SampledSteps, Option<f64>) {
        let fresh = SampledSteps::new(case, from);
        let (sampling, weight) = match self.sampling {
            None => (fresh, None),
            Some(earlier) if earlier.steps == case.steps => (earlier, None),
            Some(earlier) if earlier.steps < fresh.first => {
                self.values.clear();
                (fresh, Some(0.0))
            }
            Some(earlier) => {
                let thinning = (fresh.every / earlier.every).max(1);
                let (every, next) = (
                    thinning * earlier.every,
                    earlier.first + earlier.count * earlier.every,
                );
                let last = next - earlier.every;
                let in_window = last
                    .checked_sub(step_at(case, from))
                    .map_or(0, |span| span / every + 1);
                let kept = self
                    .values
                    .iter()
                    .rev()
                    .step_by(thinning as usize)
                    .take(in_window as usize);
                self.values = kept.rev().copied().collect();
                let kept = self.values.len() as u64;
                let first = last + every - kept * every;
                let sampling = SampledSteps {
                    first,
                    every,
                    count: (case.steps + every - first) / every,
                    steps: case.steps,
                };
                (sampling, Some(f64::from(kept > 1) / thinning as f64))
            }
        };
        self.sampling = Some(sampling);
        (sampling, weight)
    }
}

/// Whether a series of the mean of u² scatters far less than in chaos, where
/// its scaled standard deviation is about 2/√L. A run can linger so near an unstable state for thousands of units.
pub fn is_quiet(problem: &Problem, mean_squares: &[f64], to_scaled: Scaling) -> bool {
    spread(mean_squares)
        .is_some_and(|spread| to_scaled.square(spread) < 0.4 / problem.length().sqrt())
}

/// A time mean, and what can be said of its error.
pub struct Average {
    /// It has an error if the series is stationary and its window is long enough.
    pub mean: Estimate,
    pub stationary: bool,
}

impl Average {
    /// The mean of a series, times a scale. `window` is in scaled time.
    pub fn of(series: &[f64], scale: f64, window: f64) -> Self {
        let stationary = is_stationary(series).unwrap_or(false);
        let found = TimeMean::of(series).filter(|_| stationary && window >= LEAST_WINDOW);
        let (error, freedom) = found
            .map(|found| (scale * found.error, found.freedom))
            .unzip();
        Self {
            mean: Estimate::new(scale * mean(series), error, freedom.unwrap_or(0.0)),
            stationary,
        }
    }
}
