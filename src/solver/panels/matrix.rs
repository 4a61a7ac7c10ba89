//! The one matrix that all panels share, split by their mirror symmetry.

use std::array::from_fn;
use std::sync::LazyLock;

use num_complex::Complex64;

use crate::solver::green::Green;
use crate::solver::math::{LOBATTO, NODES, gauss};
use crate::solver::sbdf::{Scheme, Weights};

/// A panel's nodes come in this many mirror pairs.
pub const PAIRS: usize = NODES / 2;

/// Outputs for each parity: u at each pair, then the real part of the outgoing waves. Their
/// imaginary part is u at the edges, which is output 0.
pub const OUTPUTS: usize = PAIRS + 1;

/// Exact for a Lagrange polynomial times a wave, on a piece of length up to `4/|p|`.
static GAUSS: LazyLock<[(f64, f64); 20]> = LazyLock::new(gauss);

/// Every array is indexed by parity first: even, then odd.
#[derive(Clone)]
pub struct Matrix {
    /// The weights of `I1`.
    pub linear: Weights,
    /// By pair, input and output. The inputs are that parity of `I1`, then the opposite one of
    /// `Σ (β_s/β_1) u_s²`; the parities of `a` are `a_i + a_{15-i}` and `a_i - a_{15-i}`.
    pub local: [[[[f64; OUTPUTS]; 2]; PAIRS]; 2],
    /// By pair: the weights of the real and imaginary part of `A + B` or `A - B`, as they arrive.
    pub arriving: [[[f64; 2]; PAIRS]; 2],
}

impl Matrix {
    pub fn new(green: &Green, scheme: &Scheme, width: f64) -> Self {
        let flux = scheme.flux * scheme.order.formula().beta[0] / 2.0;
        let rows: [_; PAIRS] = from_fn(|i| convolve(green, width, LOBATTO.nodes[i]));
        let entry = |sign: f64, j: usize, input: usize, output: usize| {
            let [of_i1, of_i2] = &rows[output % PAIRS];
            let weight = match input == 0 {
                true => (of_i1[j] + sign * of_i1[NODES - 1 - j]) / 2.0,
                false => flux * (of_i2[j] - sign * of_i2[NODES - 1 - j]) / 2.0,
            };
            if output < PAIRS { weight.im } else { weight.re }
        };
        let arriving = |sign: f64, i: usize| {
            let [near, far] =
                [1.0, -1.0].map(|side| green.wave((1.0 + side * LOBATTO.nodes[i]) * width / 2.0));
            let wave = (near + sign * far) / 2.0;
            [wave.im, wave.re]
        };
        Self {
            linear: scheme.linear,
            local: [1.0, -1.0].map(|sign| {
                from_fn(|j| from_fn(|input| from_fn(|output| entry(sign, j, input, output))))
            }),
            arriving: [1.0, -1.0].map(|sign| from_fn(|i| arriving(sign, i))),
        }
    }
}

/// The weights of `I1` and `I2` at a panel's nodes in `c (A + B)` at `t` in [-1, 1], from that
/// panel alone: `A = ∫ E(x - y) (I1 - ip I2)` to the left, `B = ∫ E(y - x) (I1 + ip I2)` to the right.
fn convolve(green: &Green, width: f64, t: f64) -> [[Complex64; NODES]; 2] {
    let [left, right] = [-1.0, 1.0].map(|side: f64| {
        // Split at the kink, and go no further than the kernel reaches.
        let length = ((1.0 - side * t) * width / 2.0).min(45.0 / green.b());
        let pieces = (length * green.p.norm() / 4.0).ceil();
        let mut sums = [Complex64::ZERO; NODES];
        for piece in (0..pieces as usize).rev() {
            for (s, weight) in *GAUSS {
                let d = (piece as f64 + (1.0 + s) / 2.0) * length / pieces;
                let wave = green.wave(d) * (weight * length / pieces / 2.0);
                let basis = LOBATTO.basis(t + side * 2.0 * d / width);
                sums.iter_mut()
                    .zip(basis)
                    .for_each(|(sum, lagrange)| *sum += wave * lagrange);
            }
        }
        sums
    });
    [
        from_fn(|j| green.c * (left[j] + right[j])),
        from_fn(|j| green.sigma / 2.0 * (right[j] - left[j])),
    ]
}
