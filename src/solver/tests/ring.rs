//! The ring against a reference table, exact solutions and its conserved mean.

use super::*;
use crate::solver::math::{NODES, lobatto};

pub fn ring(length: f64) -> Problem {
    Problem {
        boundary: Boundary::Periodic,
        ..hinged(4.0 / (length * length), 0.0, 0.0)
    }
}

/// The state of `tests/reference/ring.csv` at t = 0, stretched to this ring.
pub fn reference_start(problem: &Problem) -> Initial {
    let scale = 1.0 / problem.nu.sqrt();
    Initial::Function(Arc::new(move |x| {
        let angle = PI * (x + 1.0);
        scale * (0.3 + (3.0 * angle).cos() * (1.0 + angle.sin()))
    }))
}

/// Its points and its state at t = 10, in the paper's units.
pub fn reference_end() -> (Vec<f64>, Vec<f64>) {
    let rows = include_str!("../../../tests/reference/ring.csv").lines();
    let row = |row: &str| {
        let (x, u) = row.split_once(',').unwrap();
        let [x, u] = [x, u].map(|cell| cell.parse::<f64>().unwrap());
        (x / 15.0 - 1.0, 15.0 * u)
    };
    rows.skip(1).map(row).unzip()
}

fn mean(u: &[f64]) -> f64 {
    let weights = lobatto::<NODES>().map(|(_, weight)| weight / 2.0);
    let terms = u.iter().zip(weights.iter().cycle());
    terms.map(|(u, weight)| u * weight).sum::<f64>() / (u.len() / NODES) as f64
}

#[test]
fn a_ring_meets_the_reference_table() {
    let (problem, (x, expected)) = (ring(30.0), reference_end());
    // The larger step sums the whole ring, and the smaller the nearest panels.
    for (steps, n) in [(2500, 160), (20_000, 144)] {
        let initial = reference_start(&problem);
        let setup = Setup {
            n,
            ..setup(problem, initial, Operator::Panels, 4, 10.0 / steps as f64)
        };
        let u = Grid::new(setup.operator, n).interpolate(&solve_on(1, &setup, steps, steps), &x);
        let error = max_distance(&u, &expected) / 15.0;
        assert!(error < 1e-7, "{steps} steps: {error}");
    }
}

#[test]
fn a_ring_divides_a_fourier_mode_by_its_eigenvalue() {
    // From one panel, round which a wave goes hundreds of times, to many.
    for (length, panels, waves) in [
        (0.01, 1, 0.0),
        (0.5, 3, 1.0),
        (7.0, 3, 1.0),
        (22.0, 9, 3.0),
        (400.0, 151, 45.0),
    ] {
        for h_scaled in [1e-3, 0.1, 2.0, 3.99] {
            let setup = Setup {
                n: NODES * panels,
                ..setup(ring(length), LARGE_NOISE, Operator::Panels, 1, h_scaled)
            };
            let k = waves * PI;
            let eigenvalue = 1.0 - setup.h * k * k + setup.h * setup.problem.nu * k.powi(4);
            let grid = Grid::new(setup.operator, setup.n);
            let mode = |x: &f64| (k * x + 0.4).sin();
            let f: Vec<f64> = grid.nodes().iter().map(|x| 0.5 + mode(x)).collect();
            let solved = |x: &f64| 0.5 + mode(x) / eigenvalue;
            let expected: Vec<f64> = grid.nodes().iter().map(solved).collect();
            let v = on_threads(1, |team| solve_linear(&setup, f.clone(), patient(team))).unwrap();
            let error = distance(&v, &expected);
            assert!(error < 1e-11, "L = {length}, h = {h_scaled}: {error}");
        }
    }
}

#[test]
fn the_mean_on_a_ring_holds_to_round_off() {
    for (length, n, h_scaled, steps) in [
        (3.0, 16, 0.1, 20_000),
        (22.0, 48, 0.1, 200_000),
        (22.0, 96, 5e-4, 200_000),
        (200.0, 400, 0.1, 20_000),
        (200.0, 800, 0.01, 20_000),
    ] {
        let problem = ring(length);
        let setup = Setup {
            n,
            ..setup(problem, LARGE_NOISE, Operator::Panels, 4, h_scaled)
        };
        let grid = Grid::new(setup.operator, n);
        for offset in [0.0, 0.3] {
            let scale = 1.0 / problem.nu.sqrt();
            let noise = LARGE_NOISE.sample(&problem, grid.nodes());
            let start: Vec<f64> = noise.iter().map(|u| u + offset * scale).collect();
            let end = on_threads(1, |team| {
                let mut trajectory =
                    Trajectory::from_values(&setup, start.clone(), patient(team)).unwrap();
                trajectory.advance_to(steps);
                trajectory.state()
            });
            let drift = (mean(&end) - mean(&start)).abs() / scale;
            println!("L = {length}, h = {h_scaled}, mean {offset}: {drift:e}");
            // The weights of a step are rounded, so each step may move the mean by a few last bits.
            assert!(
                drift < 4.0 * f64::EPSILON * steps as f64,
                "L = {length}, h = {h_scaled}, mean {offset}: {drift:e}"
            );
        }
    }
}

#[test]
fn a_random_state_on_a_ring_has_its_rms_no_mean_and_only_growing_modes() {
    let problem = ring(200.0);
    let u = LARGE_NOISE.sample(&problem, &evenly_spaced(257));
    assert!((u[0] - u[256]).abs() < 1e-10);
    let coefficient = |m: usize, shape: fn(f64) -> f64| {
        let terms = (0..256).map(|j| u[j] * shape(2.0 * PI * (m * j) as f64 / 256.0));
        terms.sum::<f64>() / 128.0 * problem.nu.sqrt()
    };
    let mut power = 0.0;
    for m in 0..128 {
        for amplitude in [coefficient(m, f64::sin), coefficient(m, f64::cos)] {
            // 31 · 2π/200 < 1 < 32 · 2π/200.
            assert_eq!(amplitude.abs() > 1e-12, (1..=31).contains(&m), "mode {m}");
            power += amplitude * amplitude / 2.0;
        }
    }
    assert!((power.sqrt() - 0.5).abs() < 1e-12);
}
