//! Straight lines and power laws.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::{Estimate, widening};

/// A straight line, fitted by least squares.
pub struct LineFit {
    pub intercept: f64,
    pub slope: f64,
    /// The standard errors of the two, if the weights are inverse variances.
    errors: [f64; 2],
    /// The weighted sum of the squared residuals.
    chi_square: f64,
    freedom: f64,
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
            chi_square: sum(&|x, y| (y - y0 - slope * (x - x0)).powi(2)),
            freedom: points.len() as f64 - 2.0,
        })
    }

    /// Whether points with these errors would stray so far from their line under once in 100.
    pub fn misses_its_points(&self) -> bool {
        ChiSquared::new(self.freedom).is_ok_and(|law| law.sf(self.chi_square) < 0.01)
    }

    /// The intercept and the slope. If the line misses its points, their errors are those
    /// that the scatter about it gives.
    pub fn estimates(&self) -> [Estimate; 2] {
        let factor = match self.misses_its_points() {
            true => (self.chi_square / self.freedom).sqrt() * widening(self.freedom),
            false => 1.0,
        };
        [0, 1].map(|i| {
            Estimate::new(
                [self.intercept, self.slope][i],
                factor * self.errors[i],
                self.freedom,
            )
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::noise::{assert_covers, normal};

    /// Points on `2 - 3x + bend x²`, with errors that grow along x.
    fn fit(seed: u64, bend: f64) -> LineFit {
        let point = |(x, noise): (f64, f64)| {
            let error = 0.01 * (1.0 + x);
            (
                x,
                2.0 - 3.0 * x + bend * x * x + error * noise,
                error.powi(-2),
            )
        };
        let points: Vec<_> = (0..6).map(f64::from).zip(normal(seed)).map(point).collect();
        LineFit::fit(&points).unwrap()
    }

    #[test]
    fn the_errors_of_a_line_cover() {
        let fits: Vec<LineFit> = (0..400).map(|seed| fit(seed, 0.0)).collect();
        assert_covers(2.0, fits.iter().map(|fit| fit.estimates()[0]));
        assert_covers(-3.0, fits.iter().map(|fit| fit.estimates()[1]));
        assert!(fits.iter().filter(|fit| fit.misses_its_points()).count() < 12);
    }

    #[test]
    fn a_curve_is_no_line_and_one_x_gives_none() {
        let bent = fit(0, 0.1);
        assert!(bent.misses_its_points() && bent.estimates()[1].error > Some(3.0 * bent.errors[1]));
        assert!(LineFit::fit(&[(1.0, 1.0, 1.0), (1.0, 2.0, 1.0)]).is_none());
    }
}
