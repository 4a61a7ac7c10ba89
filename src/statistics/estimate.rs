//! A value with its error.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::{mean, spread};

/// The degrees of freedom of a value that is exact. Tables hold only finite numbers.
pub const EXACT: f64 = f64::MAX;

/// Either is `None` where the data cannot tell it. The default has neither.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub value: Option<f64>,
    pub error: Option<f64>,
    /// The degrees of freedom of the error.
    pub freedom: f64,
}

/// `value ± error`, or nothing.
impl std::fmt::Display for Estimate {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.value.map_or(String::new(), |value| {
            crate::wording::estimate(value, self.error)
        }))
    }
}

impl Estimate {
    /// A number that is not finite counts as none. So does an error of 0, which only says that the samples did not vary.
    pub fn new(value: impl Into<Option<f64>>, error: impl Into<Option<f64>>, freedom: f64) -> Self {
        let value = value.into().filter(|value| value.is_finite());
        let error = value.and(error.into()).filter(|error| error.is_normal());
        Self {
            value,
            error,
            freedom,
        }
    }

    /// A value that is known, and not estimated.
    pub fn exact(value: f64) -> Self {
        Self::new(value, None, EXACT)
    }

    /// Keeps the error only if it can be trusted.
    pub fn with_error_if(self, is_sound: bool) -> Self {
        Self {
            error: self.error.filter(|_| is_sound),
            ..self
        }
    }

    /// The stored names of a column's value, error and degrees of freedom, each with that number.
    pub fn cells(self, column: &str) -> [(String, Option<f64>); 3] {
        [
            (column.to_owned(), self.value),
            (format!("{column}_error"), self.error),
            (
                format!("{column}.freedom"),
                Some(self.freedom).filter(|_| self.error.is_some() || self.freedom == EXACT),
            ),
        ]
    }
}

/// How many times as much some estimates of one number scatter as their errors say, if chance would
/// do that under once in 1000. It needs four that have errors.
pub fn excess_scatter(estimates: &[Estimate]) -> Option<f64> {
    let values: Vec<f64> = estimates.iter().filter_map(|found| found.value).collect();
    let variances: Vec<f64> = estimates
        .iter()
        .filter_map(|found| Some(found.error?.powi(2)))
        .collect();
    let (times, freedom) = (
        spread(&values)? / mean(&variances).sqrt(),
        values.len() as f64 - 1.0,
    );
    (variances.len() >= 4 && ChiSquared::new(freedom).ok()?.sf(freedom * times * times) < 1e-3)
        .then_some(times)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::noise::normal;

    #[test]
    fn seeds_that_scatter_beyond_their_errors_are_told_from_those_that_do_not() {
        let found = |scatter: f64| {
            let seeds = |trial| {
                Vec::from_iter(
                    normal(trial)
                        .take(20)
                        .map(|x| Estimate::new(scatter * x, 1.0, 15.0)),
                )
            };
            (0..200)
                .filter(|&trial| excess_scatter(&seeds(trial)).is_some())
                .count()
        };
        assert!(found(1.0) <= 2 && found(3.0) >= 195);
    }
}
