//! Sets of points on [-1, 1].

use std::f64::consts::PI;

/// `points` values from -1 to 1, both included.
pub fn evenly_spaced(points: usize) -> Vec<f64> {
    let intervals = (points - 1) as f64;
    (0..points)
        .map(|i| (2.0 * i as f64 - intervals) / intervals)
        .collect()
}

/// The Chebyshev points of equation (Chebyshev_grids), ascending and exactly symmetric.
pub fn chebyshev_nodes(n: usize) -> Vec<f64> {
    evenly_spaced(n + 1)
        .into_iter()
        .map(|s| (s * PI / 2.0).sin())
        .collect()
}
