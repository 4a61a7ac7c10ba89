//! The solver against things independent of it: tables, exact solutions and the equation itself.

mod accuracy;
mod ensemble;
mod fourier;
mod ring;
mod sharing;
mod tangents;

use std::f64::consts::PI;
use std::sync::Arc;

use super::green::Green;

use super::*;
use crate::team::{Team, on_threads};

fn setup(
    problem: Problem,
    initial: Initial,
    operator: Operator,
    order: usize,
    h_scaled: f64,
) -> Setup {
    let request = Request {
        order: Order::new(order).unwrap(),
        h: Some(h_scaled * problem.nu),
        ..Request::USUAL
    };
    request.applied_to(Setup {
        problem,
        initial,
        operator,
        ..Setup::usual(problem.nu)
    })
}

fn hinged(nu: f64, l: f64, r: f64) -> Problem {
    Problem {
        nu,
        boundary: Boundary::Walls,
        left: Wall::Hinged { u: l, uxx: 0.0 },
        right: Wall::Hinged { u: r, uxx: 0.0 },
    }
}

const LARGE_NOISE: Initial = Initial::Random {
    amplitude: 0.5,
    seed: 3,
};

/// Ranks that never wish to stop.
fn patient(team: &dyn Team) -> Ranks<'_> {
    Ranks {
        team,
        stop: &|| false,
    }
}

/// The final state, reached in calls of `stride` steps with a snapshot and a resume after each.
fn solve_on(ranks: usize, setup: &Setup, steps: u64, stride: u64) -> Vec<f64> {
    on_threads(ranks, |team| {
        let workers = patient(team);
        let mut trajectory =
            Trajectory::start(setup, &Grid::new(setup.operator, setup.n), workers).unwrap();
        while trajectory.step() + stride < steps {
            trajectory.advance_to(trajectory.step() + stride);
            trajectory = Trajectory::resume(setup, &trajectory.snapshot(), workers).unwrap();
        }
        trajectory.advance_to(steps);
        trajectory.state()
    })
}

/// The final state at 41 evenly spaced points.
fn profile(setup: &Setup, steps: u64) -> Vec<f64> {
    Grid::new(setup.operator, setup.n)
        .interpolate(&solve_on(1, setup, steps, steps), &evenly_spaced(41))
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    max_distance(a, b) / max_abs(b)
}

#[test]
fn greens_function_matches_the_jump_conditions() {
    // Values from the jump conditions, in extended precision. The first three use the near-wall form.
    for (nu, delta, slope, x, y, expected) in [
        (0.1, 0.05, 0.3, 0.7, 0.2, 0.574389102905),
        (0.1, 0.05, 0.0, 0.95, -0.4, -0.0378853876544),
        (1.0, 2.0, 0.0, 0.9, 0.5, 0.0153944835077),
        (0.01, 0.001, -3.0, 0.97, 0.9, 2.91153361977f64),
    ] {
        let green = Green::new(&hinged(nu, 0.0, 2.0 * slope), delta);
        for (x, y) in [(x, y), (y, x), (-x, -y), (-y, -x)] {
            let [g, slope] = green.hinged(x, y);
            assert!((g / expected - 1.0).abs() < 1e-11, "G({x}, {y}) = {g}");
            let difference = (green.hinged(x, y + 1e-6)[0] - green.hinged(x, y - 1e-6)[0]) / 2e-6;
            assert!(
                (slope / difference - 1.0).abs() < 1e-6,
                "DG({x}, {y}) = {slope}"
            );
        }
    }
}

#[test]
fn greens_function_keeps_its_digits_at_the_wall() {
    let green = Green::new(&hinged(0.01, 0.0, 0.0), 0.001);
    let slope = |d: f64| green.hinged(1.0 - d, 0.9)[0] / d;
    assert!((slope(2f64.powi(-48)) / slope(2f64.powi(-30)) - 1.0).abs() < 1e-13);
}

#[test]
fn every_operator_divides_an_eigenfunction_by_its_eigenvalue() {
    for operator in Operator::ALL {
        for h_scaled in [1e-3, 0.5, 3.99] {
            let setup = Setup {
                n: 160,
                ..setup(hinged(4e-3, 0.0, 0.0), LARGE_NOISE, operator, 1, h_scaled)
            };
            let k = 4.0 * PI;
            let w: Vec<f64> = Grid::new(operator, setup.n)
                .nodes()
                .iter()
                .map(|x| (k * x).sin())
                .collect();
            let eigenvalue = 1.0 - setup.h * k * k + setup.h * setup.problem.nu * k.powi(4);
            let f: Vec<f64> = w.iter().map(|w| eigenvalue * w).collect();
            let v = on_threads(1, |team| solve_linear(&setup, f.clone(), patient(team))).unwrap();
            assert!(
                distance(&v, &w) < 1e-11,
                "{operator:?} at h = {h_scaled} nu: {}",
                distance(&v, &w)
            );
        }
    }
}

#[test]
fn the_operators_agree_on_every_pair_of_walls() {
    let walls = |u: f64| {
        [
            Wall::Hinged { u, uxx: 300.0 },
            Wall::Clamped { u, ux: -40.0 },
        ]
    };
    for (left, right) in walls(6.0)
        .into_iter()
        .flat_map(|left| walls(-2.0).map(|right| (left, right)))
    {
        let problem = Problem {
            nu: 5e-3,
            boundary: Boundary::Walls,
            left,
            right,
        };
        let [panels, chebyshev, dense] = Operator::ALL
            .map(|operator| profile(&setup(problem, LARGE_NOISE, operator, 4, 2e-3), 1000));
        assert!(
            distance(&panels, &chebyshev) < 1e-7,
            "{problem:?}: {}",
            distance(&panels, &chebyshev)
        );
        assert!(
            distance(&dense, &chebyshev) < 1e-9,
            "{problem:?}: {}",
            distance(&dense, &chebyshev)
        );
    }
}

#[test]
fn states_meet_their_walls_from_the_start() {
    let problem = Problem {
        nu: 0.02,
        boundary: Boundary::Walls,
        left: Wall::Clamped { u: 2.0, ux: -9.0 },
        right: Wall::Hinged { u: -1.0, uxx: 50.0 },
    };
    let setup = Setup {
        n: 128,
        ..setup(problem, LARGE_NOISE, Operator::Panels, 4, 1e-3)
    };
    for steps in [0, 200] {
        let d = 1e-4;
        let points = [
            -1.0,
            -1.0 + d,
            -1.0 + 2.0 * d,
            1.0,
            1.0 - d,
            1.0 - 2.0 * d,
            1.0 - 3.0 * d,
        ];
        let u = Grid::new(setup.operator, setup.n)
            .interpolate(&solve_on(1, &setup, steps, 1000), &points);
        assert!((u[0] - 2.0).abs() < 1e-12 && (u[3] + 1.0).abs() < 1e-12);
        assert!(((4.0 * u[1] - 3.0 * u[0] - u[2]) / (2.0 * d) + 9.0).abs() < 1e-4);
        assert!(((2.0 * u[3] - 5.0 * u[4] + 4.0 * u[5] - u[6]) / (d * d) - 50.0).abs() < 1e-2);
    }
}

#[test]
fn a_random_state_has_its_rms_and_only_growing_modes() {
    let problem = hinged(1e-4, 0.0, 0.0);
    let grid = Grid::new(Operator::Panels, 800);
    let rms = (problem.nu * grid.mean_square(&LARGE_NOISE.sample(&problem, grid.nodes()))).sqrt();
    assert!((rms - 0.5).abs() < 1e-12);
    let mut modes = LARGE_NOISE.sample(&problem, &evenly_spaced(1001));
    SineTransform::new(1000).apply(&mut modes);
    // 63π/200 < 1 < 64π/200.
    assert!(modes[63].abs() > 1.0 && max_abs(&modes[64..]) < 1e-9);
}

#[test]
fn a_brownian_state_has_a_height_as_rough_as_chaos() {
    // 4000 stretches of 100 units, with a point to each unit.
    let (length, stretch) = (400_000, 100);
    let on_ring = ring::ring(length as f64);
    for problem in [on_ring, hinged(on_ring.nu, 0.0, 0.0)] {
        let u = Initial::Brownian { seed: 1 }.sample(&problem, &evenly_spaced(length + 1));
        let rise = |u: &[f64]| u.iter().sum::<f64>().powi(2) * problem.nu;
        let slope = u.chunks_exact(stretch).map(rise).sum::<f64>() / length as f64;
        assert!((slope - 0.95).abs() < 0.07, "{slope}");
    }
}

#[test]
fn bits_depend_neither_on_ranks_nor_on_resuming() {
    // Short sums of two and of many panels, the whole-domain recurrence, and more ranks than shares.
    for (operator, nu, h_scaled, steps) in [
        (Operator::Panels, 1e-4, 5e-4, 300),
        (Operator::Panels, 1e-4, 0.2, 300),
        (Operator::Panels, 1e-4, 7.5, 4),
        (Operator::Panels, 1e-2, 5e-4, 300),
        (Operator::Panels, 0.2, 0.1, 300),
        (Operator::Chebyshev, 1e-2, 0.01, 100),
        (Operator::Dense, 1e-2, 0.01, 100),
    ] {
        let setup = setup(
            hinged(nu, 0.3, -0.1),
            Initial::Random {
                amplitude: 1e-2,
                seed: 1,
            },
            operator,
            4,
            h_scaled,
        );
        let expected = solve_on(1, &setup, steps, steps);
        assert!(max_abs(&expected).is_finite());
        for (ranks, stride) in [(2, steps), (3, steps / 3), (5, steps - 2)] {
            assert!(
                solve_on(ranks, &setup, steps, stride) == expected,
                "{operator:?}, nu = {nu}, h = {h_scaled} nu, {ranks} ranks"
            );
        }
    }
}

#[test]
fn blocked_steps_have_the_bits_of_single_ones() {
    // Waves reach from two panels to more than a tile, and the last tile is full or nearly empty.
    for (order, h_scaled, panels) in [
        (4, 5e-4, 1201),
        (3, 0.01, 1280),
        (2, 0.3, 1103),
        (4, 3.0, 1100),
        (1, 5e-4, 515),
    ] {
        let noise = Initial::Random {
            amplitude: 1e-100,
            seed: 1,
        };
        let nu = (0.5 / f64::from(panels)).powi(2);
        let setup = setup(
            hinged(nu, 1e-97, 0.0),
            noise,
            Operator::Panels,
            order,
            h_scaled,
        );
        let single = on_threads(1, |team| {
            let mut trajectory =
                Trajectory::start(&setup, &Grid::new(setup.operator, setup.n), patient(team))
                    .unwrap();
            (1..=75).for_each(|step| trajectory.advance_to(step));
            trajectory.state()
        });
        assert!(max_abs(&single).is_finite());
        assert!(
            [1, 2]
                .iter()
                .all(|&ranks| solve_on(ranks, &setup, 75, 75) == single),
            "order {order}"
        );
    }
}

#[test]
fn panels_stay_exact_where_the_waves_are_hardly_damped() {
    for h_scaled in [0.3, 2.0, 3.9, 3.999] {
        let [panels, chebyshev] = [Operator::Panels, Operator::Chebyshev].map(|operator| {
            profile(
                &Setup {
                    n: 1280,
                    ..setup(hinged(1e-4, 0.0, 0.0), LARGE_NOISE, operator, 1, h_scaled)
                },
                1,
            )
        });
        assert!(
            distance(&panels, &chebyshev) < 1e-10,
            "h = {h_scaled} nu: {}",
            distance(&panels, &chebyshev)
        );
    }
}

#[test]
fn every_start_up_reaches_its_order_on_every_operator() {
    let soliton = Soliton { c: 50.0, x0: -0.02 };
    let nu = 1.6e-3;
    let [left, right] = soliton.walls(nu);
    let wave = Initial::Function(Arc::new(|x| 20.0 * (3.0 * PI * x).sin()));
    for operator in Operator::ALL {
        for order in 1..=4 {
            for (startup, problem, initial, most) in [
                (Startup::Richardson, hinged(6e-3, 0.0, 0.0), wave.clone(), 4),
                (Startup::Substeps, hinged(6e-3, 0.0, 0.0), wave.clone(), 2),
                (
                    Startup::Eigenmodes,
                    hinged(6e-3, 0.0, 0.0),
                    Initial::Random {
                        amplitude: 1e-9,
                        seed: 0,
                    },
                    4,
                ),
                (
                    Startup::Exact,
                    Problem {
                        nu,
                        boundary: Boundary::Walls,
                        left,
                        right,
                    },
                    Initial::Soliton(soliton),
                    4,
                ),
            ] {
                let finest = Setup {
                    startup,
                    ..setup(problem, initial, operator, order, 0.005)
                };
                // Linear growth is so smooth that shorter steps would show only round-off.
                let fewest = if startup == Startup::Eigenmodes {
                    100
                } else {
                    200
                };
                let [a, b, c] = [fewest, 2 * fewest, 4 * fewest].map(|steps| {
                    profile(
                        &Setup {
                            h: 2.0 * problem.nu / steps as f64,
                            n: finest.n.max(160),
                            ..finest.clone()
                        },
                        steps,
                    )
                });
                let observed = (distance(&a, &b) / distance(&b, &c)).log2();
                assert!(
                    observed > order.min(most) as f64 - 0.25,
                    "{startup:?}, {operator:?}, order {order}: {observed}"
                );
            }
        }
    }
}

#[test]
fn the_automatic_grid_follows_small_steps_and_steep_data() {
    let n = |initial, h_scaled| {
        setup(
            hinged(1e-4, 0.0, 0.0),
            initial,
            Operator::Panels,
            4,
            h_scaled,
        )
        .n
    };
    assert_eq!(n(LARGE_NOISE, 5e-4), 800);
    assert!(n(LARGE_NOISE, 1e-8) > 2400);
    assert!(
        n(
            Initial::Function(Arc::new(|x| (-(x / 0.004).powi(2)).exp())),
            5e-4
        ) > 2400
    );
}

#[test]
fn interpolation_is_spectrally_accurate_on_both_grids() {
    let f = |x: &f64| (40.0 * x).sin() + x.exp();
    for operator in [Operator::Panels, Operator::Chebyshev] {
        let (grid, points) = (Grid::new(operator, 320), evenly_spaced(777));
        let u: Vec<f64> = grid.nodes().iter().map(f).collect();
        assert!(
            distance(
                &grid.interpolate(&u, &points),
                &points.iter().map(f).collect::<Vec<_>>()
            ) < 1e-12
        );
    }
}
