//! What can be said of a time series.

use super::{extent, mean, spread, widening};

/// The mean of a series whose neighbouring values are correlated.
pub struct TimeMean {
    pub mean: f64,
    pub error: f64,
    /// The error's degrees of freedom.
    pub freedom: f64,
    /// The integrated correlation time, in samples; ½ for independent ones.
    pub correlation: f64,
}

impl TimeMean {
    /// `None` for fewer than eight values.
    pub fn of(series: &[f64]) -> Option<Self> {
        let (count, mean) = (series.len(), mean(series));
        if count < 8 {
            return None;
        }
        let centred: Vec<f64> = series.iter().map(|value| value - mean).collect();
        let covariance = |lag: usize| {
            centred
                .iter()
                .zip(&centred[lag..])
                .map(|(a, b)| a * b)
                .sum::<f64>()
                / count as f64
        };
        let variance = covariance(0);
        // Geyer's initial positive sequence: sum the covariances in pairs until noise makes one negative.
        let positive: Vec<f64> = (0..count / 4)
            .map(|k| covariance(2 * k) + covariance(2 * k + 1))
            .take_while(|pair| *pair > 0.0)
            .collect();
        let total = (2.0 * positive.iter().sum::<f64>() - variance).max(variance);
        // Centring on the series' own mean takes that mean's variance out of each lag summed.
        let unbiased = total * (1.0 + 4.0 * positive.len() as f64 / count as f64);
        let correlation = if variance > 0.0 {
            unbiased / variance / 2.0
        } else {
            0.5
        };
        // A sum over the lags from -M to M has as many degrees of freedom as it fits into the series.
        let freedom = count as f64 / (4 * positive.len()).saturating_sub(1).max(1) as f64;
        Some(Self {
            mean,
            error: widening(freedom) * (unbiased / count as f64).sqrt(),
            freedom,
            correlation,
        })
    }
}

/// Whether a series shows no sign of drift: its halves agree in mean and in scatter, and it is
/// long beside its correlation time. A constant one is stationary.
pub fn is_stationary(series: &[f64]) -> Option<bool> {
    let (early, late) = series.split_at(series.len() / 2);
    let (whole, first, second) = (
        TimeMean::of(series)?,
        TimeMean::of(early)?,
        TimeMean::of(late)?,
    );
    if spread(series)? <= 1e-6 * whole.mean.abs() {
        return Some(true);
    }
    let plain = |half: &TimeMean| half.error / widening(half.freedom);
    let level = (first.mean - second.mean).abs() <= 4.0 * plain(&first).hypot(plain(&second));
    let steady = (0.25..=4.0).contains(&(spread(early)? / spread(late)?));
    // A change in the middle of a half can hide in that half's scatter. Long quarters show it.
    let quarters = series
        .chunks_exact(series.len() / 4)
        .filter(|quarter| quarter.len() >= 100);
    let even = extent(quarters.filter_map(spread)).is_none_or(|(least, most)| most <= 6.0 * least);
    Some(level && steady && even && series.len() as f64 >= 10.0 * whole.correlation)
}

/// Whether a series still varies at its end, and never repeats itself there. One that is steady,
/// settling or periodic is nearly a multiple of itself at some long lag.
pub fn is_irregular(series: &[f64]) -> bool {
    let late = &series[series.len() - (series.len() / 2).min(2000)..];
    let last = &series[series.len() - series.len() / 8..];
    let varies = spread(last)
        .zip(spread(series))
        .is_some_and(|(last, whole)| last > 0.02 * whole && last > 1e-6 * mean(series).abs());
    let likeness = |lag: usize| {
        let (a, b) = (&late[lag..], &late[..late.len() - lag]);
        let (a0, b0) = (mean(a), mean(b));
        let product = |a: &[f64], a0: f64, b: &[f64], b0: f64| {
            a.iter()
                .zip(b)
                .map(|(a, b)| (a - a0) * (b - b0))
                .sum::<f64>()
        };
        product(a, a0, b, b0) / (product(a, a0, a, a0) * product(b, b0, b, b0)).sqrt()
    };
    varies && (late.len() / 8..late.len() / 2).all(|lag| likeness(lag) < 0.95)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::Estimate;
    use crate::statistics::noise::{assert_covers, correlated};

    fn autoregressive(seed: u64) -> Vec<f64> {
        correlated(seed, 0.9).take(2000).collect()
    }

    #[test]
    fn the_error_bar_allows_for_correlation() {
        let means: Vec<_> = (0..50)
            .map(|seed| TimeMean::of(&autoregressive(seed)).unwrap())
            .collect();
        // The integrated correlation time is (1 + 0.9) / (1 - 0.9) / 2.
        let (errors, times): (Vec<f64>, Vec<f64>) = means
            .iter()
            .map(|m| (m.error / widening(m.freedom), m.correlation))
            .unzip();
        assert!((mean(&errors) / (19.0f64 / 2000.0).sqrt() - 1.0).abs() < 0.1);
        assert!((mean(&times) / 9.5 - 1.0).abs() < 0.15);
    }

    #[test]
    fn the_error_bar_covers_at_short_and_at_long_lengths() {
        for length in [150, 2000] {
            let series =
                (0..400).map(|seed| correlated(seed, 0.9).take(length).collect::<Vec<_>>());
            let stationary = series.filter(|series| is_stationary(series) == Some(true));
            let means = stationary.filter_map(|series| TimeMean::of(&series));
            assert_covers(
                0.0,
                means.map(|found| Estimate::new(found.mean, found.error, found.freedom)),
            );
        }
    }

    #[test]
    fn drift_and_collapse_are_not_stationary() {
        for seed in 0..20 {
            let series = autoregressive(seed);
            let changed = |change: fn(usize, f64) -> f64| {
                is_stationary(
                    &(0..)
                        .zip(&series)
                        .map(|(i, &x)| change(i, x))
                        .collect::<Vec<_>>(),
                )
            };
            assert_eq!(changed(|_, x| x), Some(true));
            assert_eq!(changed(|i, x| x + 4.5e-3 * i as f64), Some(false));
            assert_eq!(
                changed(|i, x| if i < 1400 { x } else { x / 30.0 }),
                Some(false)
            );
            assert_eq!(changed(|i, x| if i < 900 { x } else { 0.0 }), Some(false));
        }
        assert_eq!(is_stationary(&[1.5; 40]), Some(true));
    }

    #[test]
    fn cycles_and_settling_are_not_irregular() {
        let of = |rule: fn(f64) -> f64| {
            is_irregular(&(0..2000).map(|i| rule(f64::from(i))).collect::<Vec<_>>())
        };
        assert!(!of(|t| 2.0 + (t / 7.3).sin() + 0.4 * (t / 3.65).cos()));
        assert!(!of(|t| 2.0 + (-t / 3000.0).exp()));
        assert!(!of(|_| 2.0));
        assert!((0..20).all(|seed| is_irregular(&autoregressive(seed))));
    }
}
