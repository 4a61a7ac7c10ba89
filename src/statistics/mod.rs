//! Means, fits and error bars.
//!
//! An error that is estimated from few samples is itself uncertain. So every error here is widened
//! by Student's t, until two of them hold the truth 95 times in 100, as two exact ones would.

mod estimate;
mod fit;
mod jackknife;
#[cfg(test)]
pub mod noise;
mod series;

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

pub use estimate::{EXACT, Estimate, excess_scatter};
pub use fit::{LineFit, exponent};
pub use jackknife::Jackknife;
pub use series::{TimeMean, is_irregular, is_stationary};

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

/// How many estimated errors, of so many degrees of freedom, are passed as rarely as `sigmas` exact ones.
pub fn student(sigmas: f64, freedom: f64) -> f64 {
    let level = Normal::standard().cdf(sigmas);
    StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |t| t.inverse_cdf(level))
}

/// What an estimated standard error is multiplied by to become an error bar.
pub fn widening(freedom: f64) -> f64 {
    student(2.0, freedom) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_degrees_of_freedom_widen_an_error() {
        // Tables of Student's distribution give t = 13.97, 2.65 and 2.025 for a level of 95.45%.
        for (freedom, t) in [(1.0, 13.97), (5.0, 2.65), (100.0, 2.025)] {
            assert!((2.0 * widening(freedom) / t - 1.0).abs() < 1e-3);
        }
        assert!(widening(0.0).is_nan());
    }
}
