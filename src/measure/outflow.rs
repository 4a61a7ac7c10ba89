//! Motion that a fast flow between walls has amplified from round-off.
//!
//! A uniform flow of over 1.62 carries each wave out faster than the wave spreads. The equation's own
//! solution then comes to rest. But on its way a wave grows by about `exp(x/4u)`, so on a long domain
//! round-off at the inlet is a wave of order 1 at the outlet, at any step and on any grid.

use crate::solver::{Boundary, Grid, Setup};

/// The least speed of such a flow.
const FAST: f64 = 1.62;

/// The layer at a wall where the flow enters has died away within this scaled distance.
const LAYER: f64 = 30.0;

/// Over a rise by this factor, an amplified wave needs more than this distance. The tail of a steady
/// layer or of a shock, which falls by e in 2.3 units or fewer, needs less.
const RISE: f64 = 1e4;
const SLOW_RISE: f64 = 27.0;

pub const NOTE: &str = "the flow is uniform where it enters, and amplifies round-off on its way out, so what moves downstream is not the equation's own";

/// Whether the domain has room for it, and the walls drive a flow.
pub fn is_possible(setup: &Setup) -> bool {
    let problem = &setup.problem;
    problem.boundary == Boundary::Walls
        && problem.length() > LAYER + SLOW_RISE
        && setup.wall_drift() > 0.5
}

/// Whether the state is uniform behind an inlet, and departs from that slowly, by more than the accuracy.
pub fn amplifies_round_off(setup: &Setup, grid: &Grid, u: &[f64]) -> bool {
    let scaled = setup.problem.scaled();
    let level = setup
        .accuracy
        .map_or(1e-6, |wanted| wanted.get().clamp(1e-7, 1e-4));
    let from_inlet = |direction: f64| {
        let along =
            |(&x, &u): (&f64, &f64)| (scaled.position(direction * x), direction * scaled.u(u));
        let mut points: Vec<(f64, f64)> = grid.nodes().iter().zip(u).map(along).collect();
        points.retain(|point| point.0 > LAYER);
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let &(start, flow) = points.first()?;
        let departs = |by: f64| points.iter().find(|point| (point.1 - flow).abs() > by);
        let (faint, strong) = (departs(level / RISE)?.0, departs(level)?.0);
        Some(flow > FAST && faint > start + 5.0 && strong > faint + SLOW_RISE)
    };
    is_possible(setup) && [1.0, -1.0].map(from_inlet).contains(&Some(true))
}
