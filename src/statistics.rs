//! Means, fits and error bars.

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The least and greatest value; `None` if there are none.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .into_iter()
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The sample standard deviation; `None` for fewer than two values.
pub fn spread(values: &[f64]) -> Option<f64> {
    let centre = mean(values);
    (values.len() > 1).then(|| {
        (values
            .iter()
            .map(|value| (value - centre).powi(2))
            .sum::<f64>()
            / (values.len() - 1) as f64)
            .sqrt()
    })
}

/// The mean of a series whose neighbouring values are correlated.
pub struct TimeMean {
    pub mean: f64,
    pub error: f64,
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
        Some(Self {
            mean,
            error: (unbiased / count as f64).sqrt(),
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
    let level = (first.mean - second.mean).abs() <= 4.0 * first.error.hypot(second.error);
    let steady = (0.25..=4.0).contains(&(spread(early)? / spread(late)?));
    Some(level && steady && series.len() as f64 >= 10.0 * whole.correlation)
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

/// A straight line, fitted by least squares.
pub struct LineFit {
    pub intercept: f64,
    pub slope: f64,
    /// The standard errors of the two, if the weights are inverse variances.
    pub errors: [f64; 2],
}

impl LineFit {
    /// Points are `(x, y, weight)`. `None` unless there are two different x.
    pub fn fit(points: &[(f64, f64, f64)]) -> Option<Self> {
        let sum = |term: &dyn Fn(f64, f64) -> f64| {
            points
                .iter()
                .map(|&(x, y, weight)| weight * term(x, y))
                .sum::<f64>()
        };
        let weight = sum(&|_, _| 1.0);
        let (x0, y0) = (sum(&|x, _| x) / weight, sum(&|_, y| y) / weight);
        let xx = sum(&|x, _| (x - x0).powi(2));
        let slope = sum(&|x, y| (x - x0) * (y - y0)) / xx;
        let errors = [(1.0 / weight + x0 * x0 / xx).sqrt(), xx.sqrt().recip()];
        (points.iter().any(|point| point.0 != points[0].0) && slope.is_finite()).then_some(Self {
            intercept: y0 - slope * x0,
            slope,
            errors,
        })
    }
}

/// The exponent of the power law that fits the points best.
pub fn exponent(points: impl IntoIterator<Item = (f64, f64)>) -> Option<f64> {
    LineFit::fit(
        &points
            .into_iter()
            .map(|(x, y)| (x.ln(), y.ln(), 1.0))
            .collect::<Vec<_>>(),
    )
    .map(|line| line.slope)
}

/// Independent samples of a vector, such as seeds or long batches, and statistics of their mean.
pub struct Jackknife {
    mean: Vec<f64>,
    /// The means with each sample left out in turn.
    partial: Vec<Vec<f64>>,
}

impl Jackknife {
    pub fn new(samples: &[impl AsRef<[f64]>]) -> Self {
        let (count, length) = (
            samples.len() as f64,
            samples
                .iter()
                .map(|sample| sample.as_ref().len())
                .min()
                .unwrap_or(0),
        );
        let sums: Vec<f64> = (0..length)
            .map(|i| samples.iter().map(|sample| sample.as_ref()[i]).sum())
            .collect();
        let without = |sample: &[f64]| {
            sums.iter()
                .zip(sample)
                .map(|(sum, own)| (sum - own) / (count - 1.0))
                .collect()
        };
        let partial = samples
            .iter()
            .filter(|_| count > 1.0)
            .map(|sample| without(sample.as_ref()))
            .collect();
        Self {
            mean: sums.iter().map(|sum| sum / count).collect(),
            partial,
        }
    }

    /// A statistic of the mean and its standard error. Either is NaN where it does not exist.
    pub fn of(&self, statistic: impl Fn(&[f64]) -> Option<f64>) -> [f64; 2] {
        let partial: Vec<f64> = self
            .partial
            .iter()
            .map(|mean| statistic(mean).unwrap_or(f64::NAN))
            .collect();
        let count = partial.len() as f64;
        let error = spread(&partial).map(|spread| spread * (count - 1.0) / count.sqrt());
        [statistic(&self.mean), error].map(|value| value.unwrap_or(f64::NAN))
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    /// `x ← 0.9 x + noise`, whose mean over N values has the error `10 σ/√N`.
    fn autoregressive(seed: u64) -> Vec<f64> {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        let next =
            |x: &f64| Some(0.9 * x + f64::from(generator.next_u32()) / f64::from(u32::MAX) - 0.5);
        std::iter::successors(Some(0.0), next).take(2000).collect()
    }

    #[test]
    fn the_error_bar_allows_for_correlation() {
        let errors: Vec<f64> = (0..50)
            .map(|seed| TimeMean::of(&autoregressive(seed)).unwrap().error)
            .collect();
        let exact = 10.0 / (12.0f64 * 2000.0).sqrt();
        assert!(
            (mean(&errors) / exact - 1.0).abs() < 0.1,
            "{} against {exact}",
            mean(&errors)
        );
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
            assert_eq!(changed(|i, x| x + 3e-3 * i as f64), Some(false));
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

    #[test]
    fn the_jackknife_of_a_mean_is_its_standard_error() {
        let [mean, error] = Jackknife::new(&[[1.0], [2.0], [6.0]]).of(|mean| Some(mean[0]));
        assert!((mean - 3.0).abs() < 1e-14 && (error - (7.0f64 / 3.0).sqrt()).abs() < 1e-14);
    }
}
