//! Ranks that share a case: the same bits as one rank, from few messages.

use super::ring::ring;
use super::*;
use crate::solver::math::NODES;

#[test]
fn halos_keep_the_bits_between_walls_and_on_a_ring() {
    // One panel, shares too small for a halo, halos of one step and of many, and shares that go in blocks.
    for (panels, h_scaled, order, startup) in [
        (1, 0.1, 4, Startup::Richardson),
        (5, 5e-4, 4, Startup::Richardson),
        (6, 0.1, 4, Startup::Graded),
        (37, 0.1, 4, Startup::Graded),
        (150, 5e-4, 3, Startup::Richardson),
        (150, 3.0, 4, Startup::Richardson),
        (1203, 5e-4, 4, Startup::Richardson),
        (1100, 0.1, 2, Startup::Graded),
    ] {
        let on_ring = ring(4.0 * panels as f64);
        for problem in [on_ring, hinged(on_ring.nu, 1e-30, 0.0)] {
            let amplitude = if h_scaled > 1.0 { 1e-100 } else { 0.5 };
            let initial = Initial::Random { amplitude, seed: 2 };
            let setup = Setup {
                n: NODES * panels,
                startup,
                ..setup(problem, initial, Operator::Panels, order, h_scaled)
            };
            let expected = solve_on(1, &setup, 40, 40);
            assert!(max_abs(&expected).is_finite());
            let in_pieces = |ranks, piece| {
                on_threads(ranks, |team| {
                    let grid = Grid::new(setup.operator, setup.n);
                    let mut trajectory = Trajectory::start(&setup, &grid, patient(team)).unwrap();
                    for step in (0..=40).step_by(piece) {
                        trajectory.advance_to(step);
                        assert!(!trajectory.share_blew_up() || h_scaled > 1.0);
                    }
                    trajectory.state()
                })
            };
            for (how, state) in [
                ("single steps", in_pieces(1, 1)),
                ("2 ranks", in_pieces(2, 40)),
                ("3 ranks in pieces", in_pieces(3, 5)),
                ("2 ranks, resumed", solve_on(2, &setup, 40, 3)),
            ] {
                let boundary = problem.boundary;
                assert!(state == expected, "{panels} panels, {boundary:?}: {how}");
            }
        }
    }
}

#[test]
fn each_rank_sees_a_blow_up_in_its_own_share_alone() {
    // The panel lies in the second share, and in the first one's halo.
    let setup = Setup {
        n: NODES * 101,
        ..setup(ring(400.0), LARGE_NOISE, Operator::Panels, 1, 5e-4)
    };
    let mut u = vec![0.0; setup.n];
    u[NODES * 50 + 3] = f64::NAN;
    let seen = on_threads(2, |team| {
        let trajectory = Trajectory::from_values(&setup, u.clone(), patient(team)).unwrap();
        team.collect([f64::from(trajectory.share_blew_up())])
    });
    assert_eq!(seen, [[0.0], [1.0]]);
}

#[test]
fn ranks_that_meet_seldom_see_a_blow_up_at_the_same_step() {
    let setup = setup(ring(400.0), LARGE_NOISE, Operator::Panels, 4, 0.9);
    assert!(setup.meet_every(3) >= 100 * setup.meet_every(1));
    let first = |ranks| {
        on_threads(ranks, |team| {
            let grid = Grid::new(setup.operator, setup.n);
            let mut trajectory = Trajectory::start(&setup, &grid, patient(team)).unwrap();
            let seen = trajectory.advance_watching(200).unwrap().unwrap_or(200);
            team.collect([seen as f64])
                .concat()
                .into_iter()
                .fold(f64::MAX, f64::min)
        })
    };
    assert!(first(1) < 100.0 && first(3) == first(1));
}
