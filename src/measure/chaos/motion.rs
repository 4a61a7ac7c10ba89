//! What the mean of u², in scaled units and about once a time unit, says of how a state moves.

use crate::measure::sampling::is_quiet;
use crate::solver::{Problem, Scaling};
use crate::statistics::{extent, is_irregular, mean, spread};

/// A state rests if the series changes by under the first share over so many samples, and bursts if by over the second.
const STRETCH: usize = 10;
const REST: f64 = 1e-2;
const BURST: f64 = 3e-2;

/// Chaos pauses if the series is quiet over this many samples. In 480,000 units of chaos on a ring of
/// L = 22, no such stretch came within a factor of three of that.
pub const PAUSE: usize = 300;

/// A swing below this share of the mean may be the grid's, as when a wave travels across the panels.
const SWING: f64 = 1e-4;

/// Whether it moves as chaos does, whatever its perturbations do.
pub fn is_lively(problem: &Problem, series: &[f64]) -> bool {
    !series.is_empty() && is_irregular(series) && !is_quiet(problem, series, Scaling::Paper)
}

/// Whether the last stretch of the series is a pause.
pub fn has_paused(problem: &Problem, series: &[f64]) -> bool {
    series.len() >= PAUSE && is_quiet(problem, &series[series.len() - PAUSE..], Scaling::Paper)
}

/// For each rest that ends in a burst, the least share by which the series changed in it. The stillest is first.
pub fn rests(series: &[f64]) -> Vec<f64> {
    let (mut resting, mut found) = (None::<f64>, Vec::new());
    for stretch in series.windows(STRETCH).step_by(2) {
        let change =
            extent(stretch.iter().copied()).map_or(0.0, |(least, most)| 1.0 - least / most);
        if change < REST {
            resting = Some(resting.map_or(change, |least| least.min(change)));
        } else if change > BURST {
            found.extend(resting.take());
        }
    }
    found.sort_by(f64::total_cmp);
    found
}

/// Whether it still swings at its end, about one level and with one amplitude.
pub fn keeps_swinging(series: &[f64]) -> bool {
    let mut quarters = series.rchunks((series.len() / 4).max(1));
    let mut next = || {
        quarters
            .next()
            .and_then(|quarter| Some((mean(quarter), spread(quarter)?)))
    };
    next()
        .zip(next())
        .is_some_and(|((level, swing), (earlier_level, earlier_swing))| {
            swing > SWING * level
                && swing > 0.9 * earlier_swing
                && (level - earlier_level).abs() < swing / 2.0
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(rule: impl Fn(f64) -> f64) -> Vec<f64> {
        (0..2000).map(|t| rule(f64::from(t))).collect()
    }

    #[test]
    fn only_a_swing_that_lasts_is_a_cycle() {
        assert!(keeps_swinging(&series(|t| 2.0 + 0.01 * (t / 5.0).sin())));
        assert!(!keeps_swinging(&series(
            |t| 2.0 + (-t / 2000.0).exp() * (t / 5.0).sin()
        )));
        assert!(!keeps_swinging(&series(|t| 2.0 + 1e-4 * t)));
        assert!(!keeps_swinging(&series(|t| 2.0 + 1e-6 * (t / 5.0).sin())));
    }

    #[test]
    fn a_burst_counts_only_after_a_rest() {
        let pulses = series(|t| 2.0 - (-(t % 500.0 - 250.0).abs() / 10.0).exp());
        let found = rests(&pulses);
        assert!(found.len() == 4 && found[3] < 1e-9, "{found:?}");
        assert!(rests(&series(|t| 2.0 + (t / 5.0).sin())).is_empty());
        assert!(rests(&series(|t| 2.0 + (-t / 10.0).exp())).is_empty());
    }
}
