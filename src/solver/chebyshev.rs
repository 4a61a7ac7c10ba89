//! The paper's operator on the paper's grid, in O(n log n).
//!
//! `v = σ Im w`, where `(D² + p²) w = I1 - ΔRφ - I2'`. Integrated twice, that equation is
//! tridiagonal in each parity of the Chebyshev series `w_0/2 + Σ w_k T_k`.

use std::f64::consts::PI;
use std::ops::Range;

use num_complex::Complex64;

use super::Problem;
use super::green::Green;
use super::math::{CosineTransform, Inverse4, chebyshev_nodes};
use super::nodal::Convolution;

/// Every rank of a team computes all of it: the transforms do not divide.
pub struct Chebyshev {
    n: usize,
    transform: CosineTransform,
    system: Tridiagonal,
    conditions: Conditions,
    /// The even and the odd homogeneous solution, with `w_0 = w_1 = 1`, in one series.
    homogeneous: Vec<Complex64>,
    inverse: Inverse4,
    /// The first two coefficients of `-ΔRφ`.
    forcing: [f64; 2],
    /// `1/(2k)`.
    half_reciprocals: Vec<f64>,
    flux: Flux,
    f: Vec<f64>,
    g: Vec<f64>,
    /// `Qf`.
    q: Vec<f64>,
    w: Vec<Complex64>,
}

impl Chebyshev {
    pub fn new(problem: &Problem, delta: f64, n: usize) -> Self {
        let green = Green::new(problem, delta);
        // The boundary layers of w are thinner than the data, so its series is longer.
        let length = (n + 41 + (80.0 * green.p.norm() / n as f64) as usize).next_multiple_of(2);
        let system = Tridiagonal::new(green.p * green.p, length);
        let mut homogeneous = vec![Complex64::ZERO; length];
        system.solve(Complex64::ONE, &vec![0.0; length], &mut homogeneous);
        homogeneous
            .iter_mut()
            .filter(|w| w.l1_norm() < 1e-100)
            .for_each(|w| *w = Complex64::ZERO);

        let conditions = Conditions::new(problem, &green, length);
        let [even, odd] = conditions.moments(&homogeneous);
        let inverse = Inverse4::of(|[a, b, c, d]| {
            conditions.traces([
                even.map(|m| m * Complex64::new(a, b)),
                odd.map(|m| m * Complex64::new(c, d)),
            ])
        });
        let weight = -delta * problem.slope();
        Self {
            n,
            transform: CosineTransform::new(n),
            system,
            conditions,
            homogeneous,
            inverse,
            forcing: [2.0 * weight * problem.phi(0.0), weight * problem.slope()],
            half_reciprocals: (0..length + 2).map(|k| 0.5 / k.max(1) as f64).collect(),
            flux: Flux::new(n, green.p.norm()),
            f: vec![0.0; length + 3],
            g: vec![0.0; length + 3],
            q: vec![0.0; length + 3],
            w: vec![Complex64::ZERO; length],
        }
    }

    /// Leaves `r = Q(Qf - g)` in `self.f`, where `(Qa)_k = (a_{k-1} - a_{k+1})/(2k)` integrates.
    #[inline(always)]
    fn right_hand_side(&mut self, i1: &[f64], i2: &[f64]) {
        let (n, scale, flux) = (self.n, 1.0 / self.n as f64, &self.flux);
        // The transform counts nodes from x = 1 down.
        for (f, value) in self.f.iter_mut().zip(i1.iter().rev()) {
            *f = value * scale;
        }
        for ((g, value), sine) in self.g.iter_mut().zip(i2.iter().rev()).zip(&flux.sines) {
            *g = value * sine;
        }
        self.transform
            .apply_with_sine(&mut self.f[..=n], &mut self.g[..=n]);
        self.f[n] /= 2.0;
        self.f[n + 1..].fill(0.0);
        self.f[0] += self.forcing[0];
        self.f[1] += self.forcing[1];

        // `self.g` now holds `g_{k-1} - g_{k+1}`, times the balance, but for the last two coefficients.
        let [before_last, last] = [dot(&flux.top[0], i2), dot(&flux.top[1], i2)];
        self.g[n - 1] += last;
        (self.g[n], self.g[n + 1]) = (before_last, last);

        let reciprocals = &self.half_reciprocals[1..];
        for (((q, below), above), half) in self.q[1..]
            .iter_mut()
            .zip(&self.f)
            .zip(&self.f[2..])
            .zip(reciprocals)
        {
            *q = (below - above) * half;
        }
        let (sides, unbalance) = (self.q.iter().zip(&self.q[2..]), 1.0 / flux.balance);
        for (((r, (below, above)), g), half) in self.f[1..]
            .iter_mut()
            .zip(sides)
            .zip(&self.g[1..])
            .zip(reciprocals)
        {
            *r = (below - above - unbalance * g) * half;
        }
    }
}

impl Convolution for Chebyshev {
    fn rows(&self) -> Range<usize> {
        0..self.n + 1
    }

    #[inline(always)]
    fn apply(&mut self, i1: &[f64], i2: &[f64], v: &mut [f64]) {
        self.right_hand_side(i1, i2);
        self.system.solve(Complex64::ZERO, &self.f, &mut self.w);

        let traces = self.conditions.traces(self.conditions.moments(&self.w));
        let [a, b, c, d] = self.inverse.apply(std::array::from_fn(|i| {
            self.conditions.targets[i] - traces[i]
        }));
        let half_sigma = self.conditions.sigma / 2.0;
        let pairs = self
            .w
            .as_chunks()
            .0
            .iter()
            .zip(self.homogeneous.as_chunks().0);
        for (series, ([even, odd], [h0, h1])) in self.f.as_chunks_mut().0.iter_mut().zip(pairs) {
            *series = [
                half_sigma * (even.im + a * h0.im + b * h0.re),
                half_sigma * (odd.im + c * h1.im + d * h1.re),
            ];
        }

        // On the grid T_k = T_{2n-k} = T_{2n+k}. The transform counts its two ends half.
        let n = self.n;
        self.f[n] *= 2.0;
        for k in n + 1..self.w.len() {
            let alias = (k % (2 * n)).min(2 * n - k % (2 * n));
            self.f[alias] += self.f[k] * if alias.is_multiple_of(n) { 2.0 } else { 1.0 };
        }
        self.transform.apply(&mut self.f[..=n]);
        v.iter_mut()
            .zip(self.f[..=n].iter().rev())
            .for_each(|(v, value)| *v = *value);
    }

    fn gather(&self, share: &[f64]) -> Vec<f64> {
        share.to_vec()
    }
}

/// Lets the series g of `I2` share a transform with that of `I1`. Only `g_{k-1} - g_{k+1}` is needed,
/// which is twice the sine series of `I2 sin θ`, where `x = cos θ`.
struct Flux {
    /// A power of two near |p|, by which G differentiates. It makes both series count alike in round-off.
    balance: f64,
    /// `2 sin θ / n` from x = 1 down, times the balance.
    sines: Vec<f64>,
    /// The weights of the ascending nodes in `g_{n-1}` and `g_n`, times the balance.
    top: [Vec<f64>; 2],
}

impl Flux {
    fn new(n: usize, p: f64) -> Self {
        let (balance, nodes) = (p.log2().round().exp2(), chebyshev_nodes(n));
        let sine =
            |j: usize| 2.0 * balance / n as f64 * (PI * j.min(n - j) as f64 / n as f64).sin();
        // T_n is ±1 on the nodes, and T_{n-1} is x T_n.
        let last = |i: usize| {
            balance / n as f64 * if (n - i).is_multiple_of(2) { 1.0 } else { -1.0 }
                / if i.is_multiple_of(n) { 2.0 } else { 1.0 }
        };
        let top = [
            (0..=n).map(|i| 2.0 * nodes[i] * last(i)).collect(),
            (0..=n).map(last).collect(),
        ];
        Self {
            balance,
            sines: (0..=n).map(sine).collect(),
            top,
        }
    }
}

/// In eight independent sums, which vectorises.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The Thomas factors of, for k ≥ 2,
/// `p² w_{k-2}/(4k(k-1)) + (1 - p²/(2(k²-1))) w_k + p² w_{k+2}/(4k(k+1)) = r_k`.
///
/// A step is bound by memory, so only the pivots are stored.
struct Tridiagonal {
    p_squared: Complex64,
    /// One over the pivot.
    reciprocals: Vec<Complex64>,
    /// `1/(4k(k+1))`: the upper entry of row k and the lower one of row k + 1, over p².
    entries: Vec<f64>,
}

impl Tridiagonal {
    fn new(p_squared: Complex64, length: usize) -> Self {
        let entries: Vec<f64> = (0..length)
            .map(|k| 0.25 / (k.max(1) as f64 * (k + 1) as f64))
            .collect();
        let mut reciprocals = vec![Complex64::ZERO; length];
        for row in 2..length {
            let above = p_squared * entries[row - 2] * reciprocals[row - 2];
            let diagonal = 1.0 - p_squared / (2.0 * ((row as f64).powi(2) - 1.0));
            reciprocals[row] = (diagonal - p_squared * entries[row - 1] * above).inv();
        }
        Self {
            p_squared,
            reciprocals,
            entries,
        }
    }

    /// Solves with `w_0 = w_1 = first`. The parities advance together, to overlap their latencies.
    #[inline(always)]
    fn solve(&self, first: Complex64, r: &[f64], w: &mut [Complex64]) {
        let (w, reciprocals) = (
            w.as_chunks_mut::<2>().0,
            self.reciprocals.as_chunks::<2>().0,
        );
        let mut last = [first; 2];
        w[0] = last;
        let rows = r[2..]
            .as_chunks::<2>()
            .0
            .iter()
            .zip(self.entries[1..].as_chunks::<2>().0);
        for ((w, reciprocal), (r, lower)) in w[1..].iter_mut().zip(&reciprocals[1..]).zip(rows) {
            for i in 0..2 {
                last[i] =
                    reciprocal[i] * r[i] - self.p_squared * lower[i] * reciprocal[i] * last[i];
            }
            *w = last;
        }
        last = [Complex64::ZERO; 2];
        for ((w, reciprocal), upper) in w
            .iter_mut()
            .zip(reciprocals)
            .zip(self.entries.as_chunks::<2>().0)
            .rev()
        {
            for i in 0..2 {
                last[i] = w[i] - self.p_squared * upper[i] * reciprocal[i] * last[i];
            }
            *w = last;
        }
    }
}

/// The four wall conditions, as functionals of w that differentiate nothing.
struct Conditions {
    sigma: f64,
    p_squared: Complex64,
    derivatives: [i32; 2],
    targets: [f64; 4],
    /// `∫T_k` for even k, and `∫x T_k` for odd k.
    integrals: Vec<f64>,
}

impl Conditions {
    fn new(problem: &Problem, green: &Green, length: usize) -> Self {
        let [(left, left_value), (right, right_value)] =
            problem.walls_of_v().map(|wall| wall.derivative());
        let integral =
            |k: usize| 2.0 / (if k.is_multiple_of(2) { 1.0 } else { 4.0 } - (k as f64).powi(2));
        let p_squared = green.p * green.p;
        Self {
            sigma: green.sigma,
            p_squared,
            derivatives: [left, right],
            targets: [0.0, left_value, 0.0, right_value]
                .map(|value| value / (green.sigma * p_squared.norm())),
            integrals: (0..length).map(integral).collect(),
        }
    }

    /// For the even and the odd part of w: its value at 1, and its integral (times x, if odd).
    #[inline(always)]
    fn moments(&self, w: &[Complex64]) -> [[Complex64; 2]; 2] {
        let mut sums = [[Complex64::ZERO; 2]; 2];
        for (w, integrals) in w
            .as_chunks::<2>()
            .0
            .iter()
            .zip(self.integrals.as_chunks::<2>().0)
            .rev()
        {
            for i in 0..2 {
                sums[i] = [sums[i][0] + w[i], sums[i][1] + w[i] * integrals[i]];
            }
        }
        sums[0] = [sums[0][0] - w[0] / 2.0, sums[0][1] - w[0]];
        sums
    }

    /// v over σ, and the fixed derivative over `σ|p²|`, at the left and then the right wall.
    fn traces(
        &self,
        [[even, even_integral], [odd, odd_integral]]: [[Complex64; 2]; 2],
    ) -> [f64; 4] {
        let wall = |s: f64, derivative: i32| {
            let w = even + s * odd;
            let trace = match derivative {
                1 => odd - self.p_squared / 2.0 * (odd_integral + s * even_integral),
                _ => -self.p_squared * w,
            };
            [w.im, trace.im / self.p_squared.norm()]
        };
        let ([a, b], [c, d]) = (
            wall(-1.0, self.derivatives[0]),
            wall(1.0, self.derivatives[1]),
        );
        [a, b, c, d]
    }
}
