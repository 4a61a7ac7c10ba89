//! The paper's four ways to get the history that a multistep formula needs.

use super::random::RandomState;
use super::sbdf::Scheme;
use super::stepper::Build;
use super::{Grid, Initial, Order, Setup, Startup, Unbuilt};

/// The most first-order steps into which `substeps` cuts a step.
const SUBSTEPS: u64 = 100;

/// The states at t = 0, -h, …, where the start-up has a formula for them. One that does not fit
/// the initial state has none.
pub fn known_history(setup: &Setup, grid: &Grid) -> Option<Vec<Vec<f64>>> {
    let (problem, nodes) = (&setup.problem, grid.nodes());
    let past = (0..setup.order.get()).map(|s| -(s as f64) * setup.h);
    match (setup.startup, &setup.initial) {
        _ if setup.order == Order::First => None,
        (Startup::Exact, Initial::Soliton(soliton)) => {
            Some(past.map(|t| soliton.sample(problem.nu, nodes, t)).collect())
        }
        (Startup::Eigenmodes, &Initial::Random { amplitude, seed }) => {
            let state = RandomState::new(problem, amplitude, seed);
            Some(past.map(|t| state.sample(nodes, t)).collect())
        }
        _ => None,
    }
}

/// The first `order` states from `initial` on, newest first, by substeps or else by Richardson's way.
pub fn computed_history<'a>(
    setup: &Setup,
    initial: Vec<f64>,
    builder: impl Build<'a>,
) -> Result<Vec<Vec<f64>>, Unbuilt> {
    let (problem, order) = (&setup.problem, setup.order.get());
    let multiples = match setup.startup {
        _ if order == 1 => Vec::new(),
        Startup::Substeps => {
            let stable = (2..=SUBSTEPS)
                .rev()
                .find(|&m| setup.grid_carries(setup.h / m as f64));
            vec![stable.unwrap_or(1).max(fewest_substeps(setup))]
        }
        _ => (1..=order as u64)
            .map(|m| m * fewest_substeps(setup))
            .collect(),
    };

    let mut states = vec![vec![0.0; initial.len()]; order - 1];
    for &m in &multiples {
        // The Lagrange weight that extrapolates a polynomial in 1/m to zero. With as many runs as
        // the order, the history is one order more accurate than the formula needs.
        let others = multiples.iter().filter(|&&k| k != m);
        let weight: f64 = others.map(|&k| m as f64 / (m as f64 - k as f64)).product();
        let mut stepper = builder.build(
            setup,
            Scheme::sbdf(problem, Order::First, setup.h / m as f64),
        )?;
        stepper.load(std::slice::from_ref(&initial));
        for state in states.iter_mut().rev() {
            builder.stopper().check(setup.startup_operations())?;
            stepper.advance(m);
            state
                .iter_mut()
                .zip(stepper.gather(0))
                .for_each(|(sum, u)| *sum += weight * u);
        }
    }
    states.push(initial);
    Ok(states)
}

/// A whole first-order step has a larger Δ than the formula that it starts, and may leave the
/// method's range. A third of one never does.
fn fewest_substeps(setup: &Setup) -> u64 {
    (1..3)
        .find(|&m| setup.problem.admits(2.0 * setup.h / m as f64))
        .unwrap_or(3)
}
