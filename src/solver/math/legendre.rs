//! Legendre polynomials and their quadrature rules on [-1, 1].

use std::f64::consts::PI;

/// `P_k(x)` and `P_{k-1}(x)`, for k ≥ 1.
pub fn legendre(k: usize, x: f64) -> (f64, f64) {
    (1..k).fold((x, 1.0), |(current, previous), j| {
        let j = j as f64;
        (
            ((2.0 * j + 1.0) * x * current - j * previous) / (j + 1.0),
            current,
        )
    })
}

/// Newton's iteration, from a guess close enough to converge in a few steps.
fn refine(guess: f64, correction: impl Fn(f64) -> f64) -> f64 {
    (0..10).fold(guess, |x, _| x - correction(x))
}

/// The nodes, ascending, and weights of the N-point Gauss rule.
pub fn gauss<const N: usize>() -> [(f64, f64); N] {
    let n = N as f64;
    let slope = |x: f64| {
        let (p, previous) = legendre(N, x);
        n * (previous - x * p) / ((1.0 - x) * (1.0 + x))
    };
    std::array::from_fn(|i| {
        let x = refine(-(PI * (i as f64 + 0.75) / (n + 0.5)).cos(), |x| {
            legendre(N, x).0 / slope(x)
        });
        (x, 2.0 / ((1.0 - x) * (1.0 + x) * slope(x).powi(2)))
    })
}

/// The nodes, ascending and exactly symmetric, and weights of the N-point Gauss-Lobatto rule.
pub fn lobatto<const N: usize>() -> [(f64, f64); N] {
    let (n, degree) = (N as f64, N - 1);
    std::array::from_fn(|i| {
        let x = refine(-(PI * i.min(degree - i) as f64 / (n - 1.0)).cos(), |x| {
            let (p, previous) = legendre(degree, x);
            (x * p - previous) / (n * p)
        });
        let weight = 2.0 / (n * (n - 1.0) * legendre(degree, x).0.powi(2));
        (if 2 * i < N { x } else { -x }, weight)
    })
}
