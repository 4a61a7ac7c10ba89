//! All that a run with tangent vectors has shown, for the kind `lyapunov`, the library and Python.

use super::exponents::Exponents;
use super::growth::GrowthLog;
use super::motion::is_lively;
use super::regime::{Regime, Sample};
use super::review::{Review, Reviewed, SHORT};
use crate::measure::outflow::amplifies_round_off;
use crate::rounding::round_down;
use crate::solver::{Grid, Setup};
use crate::statistics::mean;

pub struct Lyapunov {
    pub verdict: Reviewed,
    pub samples: Vec<Sample>,
    /// There are none unless the verdict `has_exponents`.
    pub found: Exponents,
    /// The speed at which the state carries short waves, which decides how far down the step can tell.
    speed: f64,
}

impl Lyapunov {
    /// `u` is the final state on the grid. `None` for a log of under two samples.
    pub fn of(setup: &Setup, log: &GrowthLog, grid: &Grid, u: &[f64]) -> Option<Self> {
        let (problem, samples, mean_squares) =
            (&setup.problem, log.samples(setup), log.mean_squares(setup));
        let window = samples.get(1..)?.last()?.0 - samples[0].0;
        let regime = match amplifies_round_off(setup, grid, u) {
            true => Regime::Amplified,
            false => Regime::of(&samples).given(is_lively(problem, &mean_squares)),
        };
        let is_doubtful =
            regime == Regime::Regular || (problem.length() < SHORT && regime != Regime::Amplified);
        let review = is_doubtful.then(|| Review::of(problem, |points| grid.interpolate(u, points)));
        let verdict = review.as_ref().map_or(
            Reviewed {
                regime,
                pauses: false,
            },
            |review| review.verdict(regime, window),
        );
        let speed = setup.carrying_speed(problem.scaled().u(grid.mean(u)), mean(&mean_squares));
        let found = match (verdict.regime, review) {
            (regime, _) if !regime.has_exponents() => Exponents::default(),
            (Regime::Regular, Some(review)) => {
                Exponents::of(&samples, setup.lowest_exponent(speed))
                    .with_zeros(review.zeros(&samples, &mean_squares))
            }
            _ => Exponents::of(&samples, setup.lowest_exponent(speed)),
        };
        Some(Self {
            verdict,
            samples,
            found,
            speed,
        })
    }

    /// The scaled step that would tell every exponent that was asked for, if this one does not.
    pub fn step_for_all(&self, setup: &Setup) -> Option<f64> {
        // The last one is near the rate of a single wave, which a clamped wall makes a little shorter.
        let k = std::f64::consts::PI * (setup.tangents + 2) as f64 / setup.problem.length();
        let tells = |h: &f64| {
            let finer = Setup {
                h: setup.problem.scaled().paper_time(*h),
                ..setup.clone()
            };
            finer.lowest_exponent(1.2 * self.speed) < 1.1 * (k * k - k.powi(4)).min(-0.5)
        };
        let steps = std::iter::successors(Some(setup.time_of(1)), |h| Some(round_down(0.99 * h)));
        let is_short =
            self.verdict.regime.has_exponents() && self.found.exponents.len() < setup.tangents;
        is_short.then(|| steps.skip(1).take(40).find(tells))?
    }
}
