//! All that a run with tangent vectors has shown, for the kind `lyapunov`, the library and Python.

use super::exponents::Exponents;
use super::growth::GrowthLog;
use super::motion::{is_lively, keeps_swinging};
use super::regime::{Regime, Sample, TO_BE_REGULAR};
use super::review::{Review, Reviewed, SHORT};
use crate::measure::outflow::amplifies_round_off;
use crate::rounding::round_down;
use crate::solver::{Grid, Setup};
use crate::statistics::mean;

/// The logarithm of a growth that would have taken round-off to order 1. Only a symmetry could keep a
/// run at an unstable state for so long, and a random start has none.
const BEYOND_ROUND_OFF: f64 = 45.0;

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
            false => Regime::of(&samples),
        };
        let is_doubtful =
            regime == Regime::Regular || (problem.length() < SHORT && regime != Regime::Amplified);
        let review = is_doubtful.then(|| Review::of(problem, |points| grid.interpolate(u, points)));
        // Many exponents are factorised so often that the log's mean squares span too short a time.
        let is_brief =
            setup.time_of(setup.qr_every() * mean_squares.len() as u64) < window.min(1000.0) / 2.0;
        let is_lively = match review.as_ref().filter(|_| is_brief) {
            Some(review) => review.is_lively(),
            None => is_lively(problem, &mean_squares),
        };
        let regime = regime.given(is_lively);
        let mut verdict = review.as_ref().map_or(
            Reviewed {
                regime,
                caveat: None,
            },
            |review| review.verdict(regime, window),
        );
        let speed = setup.carrying_speed(problem.scaled().u(grid.mean(u)), mean(&mean_squares));
        let mut found = match verdict.regime.has_exponents() {
            true => Exponents::of(&samples, setup.lowest_exponent(speed)),
            false => Exponents::default(),
        };
        let growth = samples[samples.len() - 1].1[0] - samples[0].1[0];
        match (verdict.regime, review) {
            (Regime::Regular, Some(review)) => {
                found = found.with_zeros(review.zeros(&samples, &mean_squares))
            }
            // A regular state can grow a perturbation too, for a while, before it has found its direction.
            (Regime::Unclear, Some(review))
                if !is_lively && window >= TO_BE_REGULAR && !review.is_lively() =>
            {
                let zeros = review.zeros(&samples, &mean_squares);
                verdict.regime = if zeros.is_some() {
                    Regime::Regular
                } else {
                    Regime::Unclear
                };
                found = found.with_zeros(zeros);
            }
            (Regime::Unstable, _)
                if growth > BEYOND_ROUND_OFF
                    && setup.initial.random_rms().is_some()
                    && keeps_swinging(&mean_squares) =>
            {
                verdict.regime = Regime::Chaotic
            }
            _ => {}
        }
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
