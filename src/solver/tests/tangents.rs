//! Tangent vectors against finite differences of the solver, and against known exponents.

use super::ring::ring;
use super::*;
use crate::solver::stopping::Stopper;
use crate::solver::tangents::Tangents;
use crate::team::alone;

#[test]
fn the_tangent_step_agrees_with_a_finite_difference() {
    let walls = Problem {
        left: Wall::Clamped { u: 9.0, ux: 50.0 },
        ..hinged(4e-3, 0.0, -4.0)
    };
    // Waves that go round a short ring, and sums that the solver cuts short on a long one.
    for (problem, order, h_scaled) in [
        (ring(7.0), 4, 0.1),
        (ring(150.0), 4, 0.05),
        (ring(22.0), 1, 0.01),
        (walls, 4, 0.02),
        (walls, 3, 0.02),
        (hinged(1e-3, 0.0, 0.0), 2, 0.01),
    ] {
        let (setup, team) = (
            setup(problem, LARGE_NOISE, Operator::Panels, order, h_scaled),
            alone(),
        );
        let (grid, steps) = (Grid::new(setup.operator, setup.n), 75);
        let u = LARGE_NOISE.sample(&problem, grid.nodes());
        // The history at the end of the start-up, and the final state, from u + εw.
        let run = |epsilon: f64, seed| {
            let w = Initial::Brownian { seed }.sample(&problem.homogeneous(), grid.nodes());
            let moved = u.iter().zip(w).map(|(u, w)| u + epsilon * w).collect();
            let mut trajectory = Trajectory::from_values(&setup, moved, patient(&*team)).unwrap();
            trajectory.advance_to(setup.startup_steps());
            let mut states = trajectory.snapshot().history;
            trajectory.advance_to(steps);
            states.push(trajectory.state());
            states
        };
        // Eleven vectors fill more than one group of lanes.
        let mut differences = vec![Vec::new(); order + 1];
        for seed in 0..11 {
            for ((all, a), b) in differences
                .iter_mut()
                .zip(run(1e-5, seed))
                .zip(run(-1e-5, seed))
            {
                all.extend(a.iter().zip(b).map(|(a, b)| (a - b) / 2e-5));
            }
        }
        let expected = differences.pop().unwrap();
        let scheme = sbdf::Scheme::sbdf(&problem, setup.order, setup.h);
        let mut vectors = panels::Members::tangents(&problem, scheme, setup.n, 11);
        for (age, all) in differences.iter().enumerate() {
            for (vector, values) in all.chunks(setup.n).enumerate() {
                vectors.write(age, vector, values.iter().copied());
            }
        }
        let mut trajectory = Trajectory::start(&setup, &grid, patient(&*team)).unwrap();
        let state = |step| {
            trajectory.advance_to(step);
            trajectory.state()
        };
        let states: Vec<_> = (0..steps).map(state).collect();
        vectors.advance_along(&states[..10]);
        vectors.advance_along(&states[11 - order..]);
        let found: Vec<f64> = (0..11).flat_map(|vector| vectors.read(0, vector)).collect();
        let error = distance(&found, &expected);
        assert!(error < 1e-7, "{problem:?}, order {order}: {error:e}");
    }
}

/// The mean growth in each scaled unit of the second half of a run.
fn exponents(setup: &Setup, tangents: usize, units: u64) -> Vec<f64> {
    let setup = Setup {
        tangents,
        ..setup.clone()
    };
    let (team, half) = (
        alone(),
        (setup.problem.nu / setup.h).round() as u64 * units / 2,
    );
    let grid = Grid::new(setup.operator, setup.n);
    let mut trajectory = Trajectory::start(&setup, &grid, patient(&*team)).unwrap();
    trajectory.advance_to(half);
    let before = trajectory.growth().to_vec();
    trajectory.advance_to(2 * half);
    let rate = |(after, before): (&f64, f64)| 2.0 * (after - before) / units as f64;
    trajectory.growth().iter().zip(before).map(rate).collect()
}

#[test]
fn tangents_leave_the_solution_alone_and_keep_their_own_bits() {
    let plain = Setup {
        startup: Startup::Graded,
        ..setup(ring(90.0), LARGE_NOISE, Operator::Panels, 4, 0.1)
    };
    let setup = Setup {
        tangents: 9,
        ..plain.clone()
    };
    let run = |ranks, stride| {
        on_threads(ranks, |team| {
            let grid = Grid::new(setup.operator, setup.n);
            let mut trajectory = Trajectory::start(&setup, &grid, patient(team)).unwrap();
            for step in (0..=210).step_by(stride) {
                trajectory.advance_to(step);
                trajectory =
                    Trajectory::resume(&setup, &trajectory.snapshot(), patient(team)).unwrap();
            }
            (trajectory.state(), trajectory.growth().to_vec())
        })
    };
    let whole = run(1, 210);
    assert!(whole.0 == solve_on(1, &plain, 210, 210));
    assert!(whole.1.iter().all(|growth| growth.is_normal()));
    assert!(run(1, 7) == whole && run(2, 35) == whole);
}

#[test]
fn the_dimension_is_where_the_sum_crosses_zero() {
    assert_eq!(kaplan_yorke(&[0.5, 0.0, -0.25, -1.0]), Some(3.25));
    assert_eq!(kaplan_yorke(&[-0.1, -0.2]), Some(0.0));
    assert_eq!(kaplan_yorke(&[0.5, -0.25]), None);
    assert_eq!(kaplan_yorke(&[f64::NAN, -1.0]), None);
}

#[test]
fn the_exponents_of_rest_are_the_linear_rates_without_the_mean() {
    let rest = Initial::Random {
        amplitude: 0.0,
        seed: 0,
    };
    let setup = setup(ring(15.0), rest, Operator::Panels, 4, 0.01);
    let found = exponents(&setup, 6, 800);
    for (exponent, m) in found.iter().zip([2, 2, 1, 1, 3, 3]) {
        let k = f64::from(m) * 2.0 * PI / 15.0;
        assert!((exponent - (k * k - k.powi(4))).abs() < 1e-6, "{found:?}");
    }
}

#[test]
fn a_ring_of_22_has_the_published_spectrum() {
    // Cvitanović, Davidchack and Siminos (2010).
    let published = [
        0.048, 0.0, 0.0, -0.003, -0.189, -0.256, -0.290, -0.310, -1.963, -1.967,
    ];
    let setup = Setup {
        n: 64,
        startup: Startup::Graded,
        ..setup(ring(22.0), LARGE_NOISE, Operator::Panels, 4, 0.05)
    };
    let found = exponents(&setup, 10, 40_000);
    assert!(max_distance(&found, &published) < 0.012, "{found:?}");
}

#[test]
fn vectors_that_are_not_finite_or_independent_have_no_growth() {
    let setup = Setup {
        tangents: 2,
        ..setup(ring(22.0), LARGE_NOISE, Operator::Panels, 1, 0.01)
    };
    for value in [f64::NAN, 0.0] {
        let saved = [vec![value; 2 * setup.n], vec![0.0; 2]];
        assert!(Tangents::resume(&setup, &saved).orthonormalise(Stopper(None)) == Ok(None));
    }
}

#[test]
fn a_stop_ends_a_long_factorisation_in_the_middle_of_a_run() {
    let setup = Setup {
        tangents: 400,
        n: 3200,
        ..setup(ring(1600.0), LARGE_NOISE, Operator::Panels, 1, 0.1)
    };
    let (team, wished) = (alone(), std::cell::Cell::new(false));
    let ranks = Ranks {
        team: &*team,
        stop: &|| wished.get(),
    };
    let grid = Grid::new(setup.operator, setup.n);
    let mut trajectory = Trajectory::start(&setup, &grid, ranks).unwrap();
    wished.set(true);
    let first = setup.tangents_from() + setup.qr_every();
    assert_eq!(trajectory.advance_watching(first - 1), Ok(None));
    assert_eq!(trajectory.advance_watching(first), Err(Unbuilt::Stopped));
}
