//! Which Lyapunov exponents a step can tell.
//!
//! A wave `exp(ikx)` that is carried at a speed U has the rate `k² - k⁴ - ikU`. A formula of order p
//! multiplies it at each step by one of p roots. One follows that rate. The others are the formula's
//! own, and rise with kUh. Tangent vectors find them all.

use num_complex::Complex64;

use super::Setup;

/// The share of its rate by which a decaying wave may be wrong.
const TOLERANCE: f64 = 0.01;

/// The most by which the rate of a growing wave may be wrong. The largest exponent of chaos is about 0.09.
const OF_GROWTH: f64 = 0.01;

/// Faster rates than this belong to waves that chaos mixes, and not to single ones.
const MIXED: f64 = -0.5;

/// In chaos, the formula's own exponents scatter about their estimate, but stay below this share of it.
const MARGIN: f64 = 0.85;

impl Setup {
    /// The speed at which a run carries short waves, from the means of u and u² over x and t, all in
    /// scaled units. The waves meet a drift all the time, and the swings of chaos only on and off: in
    /// runs at h = 0.125 to 0.25, the drift plus the root of half the variance accounts for where the
    /// formula's own exponents lie.
    pub fn carrying_speed(&self, mean: f64, mean_square: f64) -> f64 {
        let variance = (mean_square - mean * mean).max(0.0);
        mean.abs().max(self.wall_drift()) + (variance / 2.0).sqrt()
    }

    /// The scaled exponent below which the step either invents exponents, or misses the true ones by over 1%.
    /// It is infinite if the step is too long for the growing waves, on which all exponents depend.
    pub fn lowest_exponent(&self, speed: f64) -> f64 {
        let (h, mut lowest, mut is_true) = (self.time_of(1), f64::NEG_INFINITY, true);
        let wavenumbers = std::iter::successors(Some(0.1), |k| Some(1.01 * k));
        for k in wavenumbers.take_while(|k: &f64| k.powi(4) * h < 50.0) {
            let rate = Complex64::new(k * k - k.powi(4), -k * speed);
            let mut roots = self.roots(h * rate);
            let miss = |root: &Complex64| (root - (h * rate).exp()).norm();
            roots.sort_by(|a, b| miss(a).total_cmp(&miss(b)));
            let exponents: Vec<f64> = roots.iter().map(|root| root.norm().ln() / h).collect();
            if rate.re > 0.0 && (exponents[0] - rate.re).abs() > OF_GROWTH {
                return f64::INFINITY;
            }
            if is_true && rate.re < MIXED && (exponents[0] / rate.re - 1.0).abs() > TOLERANCE {
                (lowest, is_true) = (lowest.max(exponents[0].max(rate.re)), false);
            }
            lowest = exponents[1..]
                .iter()
                .fold(lowest, |lowest, own| lowest.max(MARGIN * own));
        }
        lowest
    }

    /// The roots for h times a rate, whose real part is stepped implicitly. The iteration is Weierstrass's.
    fn roots(&self, z: Complex64) -> Vec<Complex64> {
        let (formula, z) = (self.order.formula(), z * self.order.delta(1.0));
        let weights = formula.alpha.iter().zip(formula.beta);
        let polynomial = |x: Complex64| {
            let term = |sum: Complex64, (&alpha, beta): (&f64, &f64)| {
                sum * x - Complex64::new(alpha, z.im * beta) / (1.0 - z.re)
            };
            weights.clone().fold(Complex64::ONE, term)
        };
        let start = |power| Complex64::new(0.4, 0.9).powi(power as i32);
        let mut roots: Vec<Complex64> = (0..self.order.get()).map(start).collect();
        for i in (0..roots.len()).cycle().take(40 * roots.len()) {
            let others = (0..roots.len()).filter(|&j| j != i);
            let change =
                polynomial(roots[i]) / others.map(|j| roots[i] - roots[j]).product::<Complex64>();
            roots[i] -= change;
        }
        roots
    }
}
