//! Members in the SIMD lanes, against each member by itself.

use super::ring::ring;
use super::*;
use crate::solver::math::NODES;
use crate::team::alone;

#[test]
fn a_member_has_the_bits_that_it_has_alone() {
    // Waves that go round the whole domain, and waves that die within it.
    for (panels, h_scaled, order, startup) in [
        (1, 0.1, 4, Startup::Graded),
        (4, 0.08, 4, Startup::Graded),
        (5, 5e-4, 1, Startup::Richardson),
        (9, 0.01, 2, Startup::Richardson),
        (29, 0.05, 3, Startup::Graded),
    ] {
        let on_ring = ring(5.0 * panels as f64);
        let mixed = Problem {
            right: Wall::Clamped { u: -1.0, ux: 2.0 },
            ..hinged(on_ring.nu, 0.5, 0.0)
        };
        for problem in [on_ring, mixed] {
            let setup = Setup {
                n: NODES * panels,
                startup,
                ..setup(problem, LARGE_NOISE, Operator::Panels, order, h_scaled)
            };
            let (grid, team, operators) = (
                Grid::new(setup.operator, setup.n),
                alone(),
                Operators::default(),
            );
            let random = |seed| {
                Initial::Random {
                    amplitude: 0.5,
                    seed,
                }
                .sample(&problem, grid.nodes())
            };
            let mut states: Vec<_> = (0..Group::best_size(setup.n, 8) as u64)
                .map(random)
                .collect();
            let by_itself = |u: &Vec<f64>| {
                let mut trajectory =
                    Trajectory::from_values(&setup, u.clone(), patient(&*team)).unwrap();
                trajectory.advance_to(70);
                trajectory.state()
            };
            let expected: Vec<_> = states.iter().map(by_itself).collect();
            let together = |states: &[Vec<f64>]| {
                let mut group = Group::start(&operators, &setup, states, &*team);
                [1, 2, 9, 70]
                    .into_iter()
                    .for_each(|step| group.advance_to(step));
                (group.max_abs(), group.states())
            };
            for count in 1..=states.len() {
                let (largest, found) = together(&states[..count]);
                assert!(
                    found == expected[..count],
                    "{count} on {panels} panels, {:?}",
                    problem.boundary
                );
                assert_eq!(largest, max_abs(&found.concat()));
            }
            states[0][3] = f64::NAN;
            let (largest, found) = together(&states);
            assert!(largest.is_nan() && found[1..] == expected[1..]);
        }
    }
}
