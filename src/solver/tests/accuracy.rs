//! `Accuracy` against the tables of an independent solver, a Fourier solver, and another operator.

use super::fourier;
use super::ring::{reference_end, reference_start, ring};
use super::*;

/// The set-up with the step, grid and start-up that an error asks for.
fn chosen(problem: Problem, initial: Initial, error: f64) -> Setup {
    let request = Request {
        accuracy: Accuracy::new(error),
        ..Request::USUAL
    };
    request.applied_to(Setup {
        problem,
        initial,
        ..Setup::usual(problem.nu)
    })
}

/// The state at some points after a scaled time, and its tail.
fn after(setup: &Setup, time: f64, points: &[f64]) -> (Vec<f64>, f64) {
    let steps = (time * setup.problem.nu / setup.h).round() as u64;
    let (grid, u) = (
        Grid::new(setup.operator, setup.n),
        solve_on(1, setup, steps, steps),
    );
    (grid.interpolate(&u, points), grid.tail(&u))
}

fn rms_error(u: &[f64], exact: &[f64]) -> f64 {
    let squares = u.iter().zip(exact).map(|(u, exact)| (u - exact).powi(2));
    (squares.sum::<f64>() / exact.iter().map(|u| u * u).sum::<f64>()).sqrt()
}

/// Walls in scaled units.
fn between(length: f64, left: Wall, right: Wall) -> Problem {
    let [left, right] = [left, right].map(|wall| {
        let (half, (order, value)) = (length / 2.0, wall.derivative());
        wall.fixing(wall.u() * half, value * half.powi(order + 1))
    });
    Problem {
        left,
        right,
        ..hinged(4.0 / (length * length), 0.0, 0.0)
    }
}

/// Where a random state is after 40 units.
fn chaos(problem: Problem, seed: u64) -> Initial {
    let setup = chosen(
        problem,
        Initial::Random {
            amplitude: 0.5,
            seed,
        },
        1e-10,
    );
    let steps = (40.0 * problem.nu / setup.h) as u64;
    let u = solve_on(1, &setup, steps, steps);
    Initial::Function(Arc::new(move |x| {
        let position = (x + 1.0) / 2.0 * (u.len() / math::NODES) as f64;
        let panel = (position as usize).min(u.len() / math::NODES - 1);
        math::LOBATTO.at(
            2.0 * (position - panel as f64) - 1.0,
            &u[panel * math::NODES..],
        )
    }))
}

const CLAMPED: Wall = Wall::Clamped { u: 0.0, ux: 0.0 };

#[test]
fn every_accuracy_meets_the_table_of_the_ring() {
    let (problem, (x, exact)) = (ring(30.0), reference_end());
    for digits in 2..=10 {
        let wanted = 1.0 / 10f64.powi(digits);
        let setup = chosen(problem, reference_start(&problem), wanted);
        let (u, tail) = after(&setup, 10.0, &x);
        let error = rms_error(&u, &exact);
        assert!(error < wanted, "{error:e} for {wanted:e}");
        assert!(Accuracy::estimate(tail) < wanted);
    }
}

#[test]
fn the_promise_holds_in_chaos_and_half_the_work_breaks_it() {
    let (points, inflow) = (evenly_spaced(1001), Wall::Hinged { u: 1.0, uxx: 0.0 });
    for problem in [
        between(200.0, Wall::ZERO, Wall::ZERO),
        between(200.0, CLAMPED, CLAMPED),
        between(200.0, inflow, inflow),
    ] {
        let runs = [1, 2, 3, 4].map(|seed| {
            let fine = Setup {
                n: 2048,
                ..setup(problem, chaos(problem, seed), Operator::Chebyshev, 4, 4e-3)
            };
            (after(&fine, 10.0, &points).0, fine.initial)
        });
        for wanted in [1e-3, 1e-4, 1e-6] {
            // The worst error with parts of the chosen steps and work.
            let worst = |part: f64, work: f64| {
                let error = |(exact, initial): &(Vec<f64>, Initial)| {
                    let mut setup = chosen(problem, initial.clone(), wanted);
                    // Ten steps a unit are the fewest that a long run allows.
                    let steps = (problem.nu / setup.h).round();
                    let fewer = (part * steps).round().max(10.0);
                    setup.h = problem.nu / fewer;
                    setup.n =
                        Operator::Panels.round_up((work * steps / fewer * setup.n as f64) as usize);
                    // The graded start-up would flatter these ten units with its smaller steps.
                    setup.startup = Startup::Richardson;
                    rms_error(&after(&setup, 10.0, &points).0, exact)
                };
                max_abs(&runs.each_ref().map(error))
            };
            assert!(worst(1.0, 1.0) < wanted, "{problem:?}, {wanted:e}");
            for part in [0.5, 0.6, 0.7] {
                let error = worst(part, 0.5);
                assert!(
                    error > wanted || error.is_nan(),
                    "{problem:?}, {wanted:e}: {error:e}"
                );
            }
        }
    }
}

/// A column of `tests/reference/steep.csv`, in the paper's units.
fn steep_end(name: &str) -> Vec<f64> {
    let rows = include_str!("../../../tests/reference/steep.csv").lines();
    let mut rows = rows.map(|row| row.split(','));
    let column = rows.next().unwrap().position(|other| other == name);
    rows.map(|mut row| 15.0 * row.nth(column.unwrap()).unwrap().parse::<f64>().unwrap())
        .collect()
}

#[test]
fn large_walls_and_steep_starts_keep_the_promise() {
    let points = evenly_spaced(301);
    let function = |u: fn(f64) -> f64| Initial::Function(Arc::new(move |x| 15.0 * u(x)));
    let [high, low] = [10.0, -10.0].map(|u| Wall::Clamped { u, ux: 0.0 });
    let bent = Wall::Hinged { u: 0.0, uxx: -10.0 };
    for (name, left, right, initial) in [
        ("opposed", high, low, LARGE_NOISE),
        ("bent", bent, CLAMPED, LARGE_NOISE),
        (
            "sloped",
            CLAMPED,
            CLAMPED,
            function(|x| (2.0 * PI * x).sin()),
        ),
        (
            "waves",
            Wall::ZERO,
            Wall::ZERO,
            function(|x| 3.0 * (4.0 * PI * x).sin()),
        ),
        (
            "bump",
            Wall::ZERO,
            Wall::ZERO,
            function(|x| 5.0 * (-(x / 0.03).powi(2)).exp()),
        ),
    ] {
        let (problem, exact) = (between(30.0, left, right), steep_end(name));
        for wanted in [1e-2, 1e-5, 1e-8] {
            let u = after(&chosen(problem, initial.clone(), wanted), 10.0, &points).0;
            let error = rms_error(&u, &exact);
            assert!(error < wanted, "{name}: {error:e} for {wanted:e}");
        }
    }
}

#[test]
fn the_estimate_tells_a_grid_that_is_too_coarse_and_its_cure() {
    let (problem, points) = (ring(200.0), evenly_spaced(1001));
    let (accuracy, good) = (
        Accuracy::new(1e-7).unwrap(),
        chosen(problem, chaos(problem, 3), 1e-7),
    );
    let run = |n| after(&Setup { n, ..good.clone() }, 10.0, &points);
    let exact = fourier::solve(&problem, &good.initial, 10.0, &points);
    for n in [400, 480, 640] {
        let (u, tail) = run(n);
        let ratio = Accuracy::estimate(tail) / rms_error(&u, &exact);
        assert!((0.25..4.0).contains(&ratio), "n = {n}: {ratio}");
        assert!(Accuracy::estimate(tail) > accuracy.get());
        let cure = Setup {
            n,
            accuracy: Some(accuracy),
            ..good.clone()
        }
        .n_to_try(tail);
        assert!(Accuracy::estimate(run(cure).1) < accuracy.get());
    }
}

#[test]
fn the_choices_that_case_ids_depend_on_stay_as_they_are() {
    let small = Setup::usual(1.0).initial;
    let driven = between(100.0, Wall::Clamped { u: 3.0, ux: 1.0 }, Wall::ZERO);
    let choices = [
        (ring(22.0), 1e-2),
        (ring(2000.0), 1e-4),
        (ring(2000.0), 1e-10),
        (driven, 1e-6),
    ]
    .map(|(problem, error)| {
        let setup = chosen(problem, small.clone(), error);
        ((problem.nu / setup.h).round(), setup.n)
    });
    assert_eq!(
        choices,
        [(10.0, 48), (14.0, 4336), (418.0, 12368), (197.0, 384)]
    );
}
