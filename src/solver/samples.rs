//! Between evenly spaced samples and the nodes of `panels`, for states that come and go as arrays.
//!
//! Samples are projected onto each panel's polynomials, not interpolated. Detail that the nodes
//! cannot hold is then dropped, and is not aliased into the long waves, which would keep it.

use std::array::from_fn;

use super::math::{
    EVEN, FourierSeries, LOBATTO, NODES, gauss, legendre, through_nearest, weighted,
};
use super::simd::vectorised;
use super::{Boundary, evenly_spaced};

/// A Gauss rule of 32 points is exact for a polynomial times the waves of this many samples.
const SAMPLES_A_PIECE: usize = 20;

/// Up to this many entries, a stored matrix is faster than the transforms and the quadrature.
const LARGEST_MATRIX: usize = 1 << 17;

/// Near a wall the stencil is one-sided, and a wider one would magnify the noise in the samples.
const NEAR_A_WALL: usize = 10;

pub struct Projection {
    boundary: Boundary,
    panels: usize,
    /// For each sample, the first node of its panel, and the weights of that panel's nodes.
    readers: Vec<(usize, [f64; NODES])>,
    /// Points of a panel, on [-1, 1], and what the value at each adds to the nodes.
    quadrature: Vec<(f64, [f64; NODES])>,
    /// The nodes that each sample gives by itself, or nothing if they are too many.
    matrix: Vec<f64>,
}

impl Projection {
    /// Where the samples lie: at both walls, or on a ring without the repeated end.
    pub fn positions(boundary: Boundary, points: usize) -> Vec<f64> {
        let mut x = evenly_spaced(points + usize::from(boundary == Boundary::Periodic));
        x.truncate(points);
        x
    }

    /// `points` must be at least 2.
    pub fn new(boundary: Boundary, points: usize, n: usize) -> Self {
        let mut projection = Self::unstored(boundary, points, n);
        if n * points <= LARGEST_MATRIX {
            let unit = |j| (0..points).map(|i| f64::from(i == j)).collect::<Vec<_>>();
            projection.matrix = (0..points)
                .flat_map(|j| projection.project(&unit(j)))
                .collect();
        }
        projection
    }

    /// For a single state, for which a matrix is not worth building.
    pub fn unstored(boundary: Boundary, points: usize, n: usize) -> Self {
        let panels = n / NODES;
        let reader = |x: f64| {
            let position = (x + 1.0) / 2.0 * panels as f64;
            let panel = (position as usize).min(panels - 1);
            let weights = LOBATTO.basis(2.0 * (position - panel as f64) - 1.0);
            (panel * NODES, weights)
        };
        Self {
            boundary,
            panels,
            readers: Self::positions(boundary, points)
                .into_iter()
                .map(reader)
                .collect(),
            quadrature: quadrature(points.div_ceil(panels * SAMPLES_A_PIECE)),
            matrix: Vec::new(),
        }
    }

    /// The function on [-1, 1] that the samples stand for: on a ring their Fourier series, and
    /// between walls the polynomial through the nearest of them.
    pub fn interpolant(&self, samples: &[f64]) -> Box<dyn Fn(f64) -> f64 + Send + Sync> {
        if self.boundary == Boundary::Periodic {
            let series = FourierSeries::new(samples);
            return Box::new(move |x| series.at(x));
        }
        let samples = samples.to_vec();
        Box::new(move |x| {
            let position = (x + 1.0) / 2.0 * (samples.len() - 1) as f64;
            match (position as usize).checked_sub(NODES / 2 - 1) {
                Some(first) if first + NODES <= samples.len() => {
                    EVEN.at(position.fract(), &samples[first..])
                }
                _ => through_nearest(&samples, NEAR_A_WALL, position),
            }
        })
    }

    fn project(&self, samples: &[f64]) -> Vec<f64> {
        let u = self.interpolant(samples);
        let of_panel = |panel: usize| {
            let mut nodes = [0.0; NODES];
            for (t, weights) in &self.quadrature {
                let value = u(((2 * panel + 1) as f64 + t) / self.panels as f64 - 1.0);
                nodes = from_fn(|i| nodes[i] + value * weights[i]);
            }
            nodes
        };
        (0..self.panels).flat_map(of_panel).collect()
    }

    pub fn to_nodes(&self, samples: &[f64]) -> Vec<f64> {
        if self.matrix.is_empty() {
            return self.project(samples);
        }
        let (mut nodes, columns) = (
            vec![[0.0; NODES]; self.panels],
            self.matrix.as_chunks::<NODES>().0,
        );
        vectorised(
            #[inline(always)]
            || {
                for (panel, nodes) in nodes.iter_mut().enumerate() {
                    let mut sums = [0.0; NODES];
                    for (sample, column) in samples.iter().zip(columns.chunks_exact(self.panels)) {
                        for (sum, weight) in sums.iter_mut().zip(&column[panel]) {
                            *sum += sample * weight;
                        }
                    }
                    *nodes = sums;
                }
            },
        );
        nodes.into_flattened()
    }

    pub fn to_samples(&self, nodes: &[f64], samples: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                for (sample, (first, weights)) in samples.iter_mut().zip(&self.readers) {
                    *sample = weighted(weights, &nodes[*first..]);
                }
            },
        );
    }
}

/// The projection onto a panel's Legendre polynomials, by a Gauss rule on each of so many pieces.
fn quadrature(pieces: usize) -> Vec<(f64, [f64; NODES])> {
    let polynomials = |t: f64| -> [f64; NODES] { from_fn(|k| legendre(k + 1, t).1) };
    let (rule, at_nodes) = (gauss::<32>(), LOBATTO.nodes.map(polynomials));
    let point = |piece: usize, (s, weight): (f64, f64)| {
        let t = ((2 * piece + 1) as f64 + s) / pieces as f64 - 1.0;
        let here = polynomials(t);
        let kernel = |there: [f64; NODES]| {
            let sum: f64 = (0..NODES)
                .map(|k| (k as f64 + 0.5) * here[k] * there[k])
                .sum();
            sum * weight / pieces as f64
        };
        (t, at_nodes.map(kernel))
    };
    (0..pieces)
        .flat_map(|piece| rule.map(|gauss| point(piece, gauss)))
        .collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::solver::{Grid, Operator, max_distance};

    #[test]
    fn samples_reach_the_nodes_and_come_back() {
        let u = |x: &f64| 0.4 + (PI * x + 1.0).sin() - 0.5 * (3.0 * PI * x).cos();
        // The last two are too large for a stored matrix.
        for (boundary, points, n) in [
            (Boundary::Periodic, 7, 96),
            (Boundary::Walls, 200, 96),
            (Boundary::Periodic, 9000, 96),
            (Boundary::Walls, 300, 1600),
        ] {
            let projection = Projection::new(boundary, points, n);
            let samples: Vec<f64> = Projection::positions(boundary, points)
                .iter()
                .map(u)
                .collect();
            let exact: Vec<f64> = Grid::new(Operator::Panels, n)
                .nodes()
                .iter()
                .map(u)
                .collect();
            let (nodes, mut back) = (projection.to_nodes(&samples), vec![0.0; points]);
            assert!(
                max_distance(&nodes, &exact) < 1e-10,
                "{boundary:?}, {points}"
            );
            projection.to_samples(&nodes, &mut back);
            assert!(
                max_distance(&back, &samples) < 1e-10,
                "{boundary:?}, {points}"
            );
        }
    }

    #[test]
    fn a_wave_too_short_for_the_nodes_adds_nothing_to_the_long_ones() {
        let x = Projection::positions(Boundary::Periodic, 256);
        let samples: Vec<f64> = x.iter().map(|x| (100.0 * PI * x).cos()).collect();
        let nodes = Projection::new(Boundary::Periodic, 256, 64).to_nodes(&samples);
        let grid = Grid::new(Operator::Panels, 64);
        for waves in 0..5 {
            let terms = nodes.iter().zip(grid.nodes()).zip(grid.weights());
            let amplitude = terms.map(|((u, x), w)| w * u * (f64::from(waves) * PI * x).cos());
            assert!(amplitude.sum::<f64>().abs() < 1e-8, "{waves}");
        }
    }
}
