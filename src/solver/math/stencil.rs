//! Barycentric interpolation on 16 points.

use std::array::from_fn;
use std::sync::LazyLock;

use super::lobatto;

/// The nodes of a panel, and the width of every interpolation stencil.
pub const NODES: usize = 16;

/// The Gauss-Lobatto-Legendre nodes on [-1, 1].
pub static LOBATTO: LazyLock<Stencil> = LazyLock::new(|| Stencil::new(lobatto().map(|(x, _)| x)));

/// The integers -7 to 8, for use on [0, 1] only.
pub static EVEN: LazyLock<Stencil> = LazyLock::new(|| Stencil::new(from_fn(|j| j as f64 - 7.0)));

pub struct Stencil {
    pub nodes: [f64; NODES],
    weights: [f64; NODES],
}

impl Stencil {
    fn new(nodes: [f64; NODES]) -> Self {
        let product = |j: usize| {
            (0..NODES)
                .filter(|&k| k != j)
                .map(|k| nodes[j] - nodes[k])
                .product::<f64>()
        };
        Self {
            nodes,
            weights: from_fn(|j| 1.0 / product(j)),
        }
    }

    /// The Lagrange polynomials at `t`.
    #[inline]
    pub fn basis(&self, t: f64) -> [f64; NODES] {
        let terms: [f64; NODES] = from_fn(|j| self.weights[j] / (t - self.nodes[j]));
        let total = sum(terms);
        if total.is_finite() {
            let scale = 1.0 / total;
            terms.map(|term| term * scale)
        } else {
            terms.map(|term| f64::from(term.is_infinite()))
        }
    }

    /// The polynomial through the first 16 `values`, at `t`.
    #[inline]
    pub fn at(&self, t: f64, values: &[f64]) -> f64 {
        weighted(&self.basis(t), values)
    }
}

/// The first 16 `values`, each times its weight.
#[inline(always)]
pub fn weighted(weights: &[f64; NODES], values: &[f64]) -> f64 {
    let values = &values[..NODES];
    sum(from_fn(|j| weights[j] * values[j]))
}

/// Pairwise, which vectorises.
#[inline(always)]
fn sum(terms: [f64; NODES]) -> f64 {
    let eight: [f64; 8] = from_fn(|j| terms[j] + terms[j + 8]);
    let four: [f64; 4] = from_fn(|j| eight[j] + eight[j + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

/// An even or odd function of period 2, oversampled on [0, 1] so that local interpolation
/// evaluates it anywhere at constant cost.
pub struct Periodic {
    padded: Vec<f64>,
    intervals: usize,
}

impl Periodic {
    /// `samples` are evenly spaced, both ends included. `parity` is 1 or -1.
    pub fn new(samples: &[f64], parity: f64) -> Self {
        let intervals = samples.len() - 1;
        let period = 2 * intervals as isize;
        let extended = |i: isize| match i.rem_euclid(period) as usize {
            i if i <= intervals => samples[i],
            i => parity * samples[2 * intervals - i],
        };
        Self {
            padded: (-7..=intervals as isize + 8).map(extended).collect(),
            intervals,
        }
    }

    pub fn at(&self, s: f64) -> f64 {
        let position = s.clamp(0.0, 1.0) * self.intervals as f64;
        EVEN.at(position.fract(), &self.padded[position as usize..])
    }
}

/// The polynomial through the nearest `width` of some evenly spaced values, at a place counted in spacings.
pub fn through_nearest(values: &[f64], width: usize, place: f64) -> f64 {
    let width = width.min(values.len());
    let first = (place as usize + 1)
        .saturating_sub(width / 2)
        .min(values.len() - width);
    let near = || first..first + width;
    let lagrange = |own: usize| -> f64 {
        let factor = |other: usize| (place - other as f64) / (own as f64 - other as f64);
        near().filter(|&other| other != own).map(factor).product()
    };
    near().map(|own| values[own] * lagrange(own)).sum()
}

/// The cubic through the four nearest of some evenly spaced values on [-1, 1].
pub fn cubic(values: &[f64], x: f64) -> f64 {
    through_nearest(values, 4, (x + 1.0) / 2.0 * (values.len() - 1) as f64)
}
