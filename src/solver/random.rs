//! Random states, each the same function on every grid.

use std::f64::consts::PI;

use num_complex::Complex64;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::math::{FourierSeries, Periodic, SineTransform};
use super::{Boundary, Problem};

/// In chaos, the variance of the height's change over a long scaled distance r is this times r.
pub const ROUGHNESS: f64 = 0.95;

/// Between walls `u = φ + Σ a_m sin(mπ(x + 1)/2)`, plus a layer at each wall whose derivative that
/// misses. On a ring `u = Σ a_m sin(mπx) + b_m cos(mπx)`.
pub struct RandomState {
    problem: Problem,
    /// `a_1, a_2, …`, or on a ring `a_1, b_1, a_2, …`
    amplitudes: Vec<f64>,
}

impl RandomState {
    /// Takes every mode that grows, and at least the longest, to the scaled rms `amplitude`.
    pub fn new(problem: &Problem, amplitude: f64, seed: u64) -> Self {
        let draws: Vec<f64> = uniform(seed).take(modes(problem)).collect();
        let rms = (draws.iter().map(|a| a * a).sum::<f64>() / 2.0).sqrt();
        let scale = amplitude / problem.scaled().u(rms);
        Self {
            problem: *problem,
            amplitudes: draws.iter().map(|a| a * scale).collect(),
        }
    }

    /// White noise in the same modes, whose integral is a Brownian motion.
    pub fn brownian(problem: &Problem, seed: u64) -> Self {
        let deviation = (2.0 * ROUGHNESS / (problem.length() * problem.nu)).sqrt();
        let draws: Vec<f64> = uniform(seed).take(2 * modes(problem)).collect();
        // Box and Muller's transform.
        let gaussian = |[radius, angle]: &[f64; 2]| {
            deviation * (-2.0 * libm::log(radius.abs())).sqrt() * libm::cos(PI * angle)
        };
        Self {
            problem: *problem,
            amplitudes: draws.as_chunks().0.iter().map(gaussian).collect(),
        }
    }

    /// The state at time `t` under the linearised equation. `t ≠ 0` needs zero hinged walls, or a ring.
    pub fn sample(&self, points: &[f64], t: f64) -> Vec<f64> {
        match self.problem.boundary {
            Boundary::Walls => self.between_walls(points, t),
            Boundary::Periodic => self.on_ring(points, t),
        }
    }

    /// What the linearised equation multiplies the wavenumber `k` by in the time `t`.
    fn growth(&self, k: f64, t: f64) -> f64 {
        (t * k * k * (1.0 - self.problem.nu * k * k)).exp()
    }

    fn on_ring(&self, points: &[f64], t: f64) -> Vec<f64> {
        let mut modes = vec![Complex64::ZERO];
        for (m, &[a, b]) in (1..).zip(self.amplitudes.as_chunks().0) {
            modes.push(Complex64::new(b, -a) * self.growth(m as f64 * PI, t));
        }
        let series = FourierSeries::of_modes(&modes);
        points.iter().map(|&x| series.at(x)).collect()
    }

    fn between_walls(&self, points: &[f64], t: f64) -> Vec<f64> {
        // One transform to a grid 16 times finer than the modes need, then local interpolation:
        // summing the series at each point would cost O(L²).
        let intervals = (16 * self.amplitudes.len()).next_power_of_two();
        let mut series = vec![0.0; intervals + 1];
        let mut slopes = [0.0; 2];
        for (m, a) in (1..).zip(&self.amplitudes) {
            let k = m as f64 * PI / 2.0;
            series[m] = a * self.growth(k, t);
            slopes[0] += series[m] * k;
            slopes[1] += series[m] * if m % 2 == 0 { k } else { -k };
        }
        SineTransform::new(intervals).apply(&mut series);
        let series = Periodic::new(&series, -1.0);
        let [left, right] = self.problem.walls_of_v().map(|wall| wall.derivative());
        let state = |&x: &f64| {
            let layers = self.layer(left, slopes[0], 1.0 + x, 1.0)
                + self.layer(right, slopes[1], 1.0 - x, -1.0);
            self.problem.phi(x) + series.at((x + 1.0) / 2.0) + layers
        };
        points.iter().map(state).collect()
    }

    /// Supplies what the series lacks of one wall's derivative, at distance `s` from it. It
    /// changes neither u there nor u, u_x and u_xx at the other wall.
    fn layer(
        &self,
        (derivative, value): (i32, f64),
        series_slope: f64,
        s: f64,
        inward: f64,
    ) -> f64 {
        let shape = if derivative == 1 {
            inward * (value - series_slope) * s
        } else {
            value * s * s / 2.0
        };
        let exponent = s * s / (4.0 * self.problem.nu);
        if shape == 0.0 || exponent > 60.0 {
            return 0.0;
        }
        shape * (-exponent).exp() * (1.0 - s * s / 4.0).powi(3)
    }
}

/// How many amplitudes a state has.
fn modes(problem: &Problem) -> usize {
    let growing = |longest: f64| ((problem.length() / longest).ceil() as usize).max(2) - 1;
    match problem.boundary {
        Boundary::Walls => growing(PI),
        Boundary::Periodic => 2 * growing(2.0 * PI),
    }
}

/// Uniform on (-1, 1), never zero, and free of library functions that differ by machine.
pub fn uniform(seed: u64) -> impl Iterator<Item = f64> {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    std::iter::repeat_with(move || {
        ((generator.next_u64() >> 12) as f64 + 0.5) / (1u64 << 51) as f64 - 1.0
    })
}
