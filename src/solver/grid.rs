//! The nodes on which a state lives, and what can be read off a state.

use std::cell::OnceCell;
use std::f64::consts::PI;
use std::sync::LazyLock;

use super::Operator;
use super::math::{
    CosineTransform, LOBATTO, NODES, Periodic, chebyshev_nodes, clenshaw_curtis, legendre, lobatto,
};
use super::simd::max_abs;

/// How much finer than the Chebyshev grid is the one that interpolation works on.
const OVERSAMPLING: usize = 4;

/// The weights of a panel's nodes in its last two Legendre coefficients.
static HIGHEST_MODES: LazyLock<[[f64; NODES]; 2]> = LazyLock::new(|| {
    let rule = lobatto::<NODES>();
    [NODES - 2, NODES - 1].map(|k| {
        let norm: f64 = rule
            .iter()
            .map(|&(x, w)| w * legendre(k, x).0.powi(2))
            .sum();
        rule.map(|(x, w)| w * legendre(k, x).0 / norm)
    })
});

/// Ascending nodes on [-1, 1]. Neighbouring panels each have a node on their common edge.
pub struct Grid {
    nodes: Vec<f64>,
    weights: OnceCell<Vec<f64>>,
    family: Family,
}

enum Family {
    Panels {
        count: usize,
    },
    Chebyshev {
        coarse: CosineTransform,
        fine: OnceCell<CosineTransform>,
    },
}

impl Grid {
    pub fn new(operator: Operator, n: usize) -> Self {
        let (nodes, family) = match operator {
            Operator::Panels => {
                let count = n / NODES;
                let node = |i: usize| {
                    let centre = (2 * (i / NODES) + 1) as f64 - count as f64;
                    (centre + LOBATTO.nodes[i % NODES]) / count as f64
                };
                ((0..n).map(node).collect(), Family::Panels { count })
            }
            Operator::Chebyshev | Operator::Dense => (
                chebyshev_nodes(n),
                Family::Chebyshev {
                    coarse: CosineTransform::new(n),
                    fine: OnceCell::new(),
                },
            ),
        };
        Self {
            nodes,
            weights: OnceCell::new(),
            family,
        }
    }

    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The weights of the quadrature over [-1, 1].
    pub fn weights(&self) -> &[f64] {
        self.weights.get_or_init(|| match self.family {
            Family::Panels { count } => lobatto::<NODES>()
                .map(|(_, w)| w / count as f64)
                .repeat(count),
            Family::Chebyshev { .. } => clenshaw_curtis(self.nodes.len() - 1),
        })
    }

    /// The mean of u over the domain.
    pub fn mean(&self, u: &[f64]) -> f64 {
        u.iter()
            .zip(self.weights())
            .map(|(u, weight)| weight * u)
            .sum::<f64>()
            / 2.0
    }

    /// The mean of u² over the domain.
    pub fn mean_square(&self, u: &[f64]) -> f64 {
        u.iter()
            .zip(self.weights())
            .map(|(u, weight)| weight * u * u)
            .sum::<f64>()
            / 2.0
    }

    /// The state's interpolant at any points, at a cost linear in their number.
    pub fn interpolate(&self, u: &[f64], points: &[f64]) -> Vec<f64> {
        match &self.family {
            &Family::Panels { count } => {
                let stencil = &*LOBATTO;
                let at = |x: &f64| {
                    let position = (x + 1.0) / 2.0 * count as f64;
                    let panel = (position as usize).min(count - 1);
                    stencil.at(2.0 * (position - panel as f64) - 1.0, &u[panel * NODES..])
                };
                points.iter().map(at).collect()
            }
            Family::Chebyshev { coarse, fine } => {
                // In the angle θ = acos(-x) the interpolant is a cosine series.
                let n = u.len() - 1;
                let mut series = cosine_series(coarse, u);
                series[n] /= 2.0;
                series.resize(OVERSAMPLING * n + 1, 0.0);
                fine.get_or_init(|| CosineTransform::new(OVERSAMPLING * n))
                    .apply(&mut series);
                let series = Periodic::new(&series, 1.0);
                points
                    .iter()
                    .map(|x| series.at((-x).clamp(-1.0, 1.0).acos() / PI) / 2.0)
                    .collect()
            }
        }
    }

    /// The largest magnitude of the state's interpolant, which unlike that on the nodes is the same
    /// on every fine grid. It zooms in on the 64 highest nodes.
    pub fn peak(&self, u: &[f64]) -> f64 {
        const SAMPLES: usize = 17;
        let (mut highest, last): (Vec<usize>, _) = ((0..u.len()).collect(), u.len() - 1);
        highest.select_nth_unstable_by(last.min(63), |&a, &b| u[b].abs().total_cmp(&u[a].abs()));
        highest.truncate(64);
        // Two nodes each way, since one neighbour may be the same point in the next panel.
        let mut spans: Vec<[f64; 2]> = highest
            .iter()
            .map(|&i| [self.nodes[i.saturating_sub(2)], self.nodes[last.min(i + 2)]])
            .collect();
        let mut peak = max_abs(u);
        for round in 0..6 {
            let across = |&[from, to]: &[f64; 2]| {
                (0..SAMPLES).map(move |k| from + (to - from) * k as f64 / (SAMPLES - 1) as f64)
            };
            let points: Vec<f64> = spans.iter().flat_map(across).collect();
            let values = self.interpolate(u, &points);
            peak = peak.max(max_abs(&values));
            let narrowed = |(points, values): (&[f64], &[f64])| {
                let best =
                    (0..SAMPLES).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()))?;
                let may_win = values[best].abs() >= peak * (1.0 - 0.01 / 16f64.powi(round));
                may_win.then(|| {
                    [
                        points[best.saturating_sub(1)],
                        points[(best + 1).min(SAMPLES - 1)],
                    ]
                })
            };
            spans = points
                .chunks(SAMPLES)
                .zip(values.chunks(SAMPLES))
                .filter_map(narrowed)
                .collect();
        }
        peak
    }

    /// The size of the state's highest modes over its own: the last two Legendre coefficients
    /// of the worst panel, or the largest value of the top sixteenth of the Chebyshev series.
    pub fn tail(&self, u: &[f64]) -> f64 {
        let size = match &self.family {
            Family::Panels { .. } => {
                let coefficients = u.chunks(NODES).flat_map(|panel| {
                    HIGHEST_MODES.iter().map(move |row| {
                        row.iter()
                            .zip(panel)
                            .map(|(weight, u)| weight * u)
                            .sum::<f64>()
                            .abs()
                    })
                });
                coefficients.fold(0.0, f64::max)
            }
            Family::Chebyshev { coarse, .. } => {
                let mut series = cosine_series(coarse, u);
                series[..u.len().saturating_sub((u.len() / 16).max(2))].fill(0.0);
                coarse.apply(&mut series);
                max_abs(&series) / 2.0
            }
        };
        // A state that has decayed to where numbers lose their digits has no shape left to resolve.
        if size < 1e-290 {
            0.0
        } else {
            size / max_abs(u)
        }
    }
}

fn cosine_series(transform: &CosineTransform, u: &[f64]) -> Vec<f64> {
    let mut series: Vec<f64> = u.iter().map(|value| value / (u.len() - 1) as f64).collect();
    transform.apply(&mut series);
    series
}
