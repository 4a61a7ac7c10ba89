//! The difference of two stored solutions, on the points that they have in common.

use super::judge::Pair;
use super::side::RunRow;
use crate::campaign::Case;
use crate::solver::{Boundary, max_abs, max_distance};
use crate::store::{CaseFolder, Solution, StoreError};

/// Two trajectories have parted when they differ by this fraction of their size.
const PARTED: f64 = 0.1;

/// The most frames that are compared.
const FRAMES: usize = 200;

pub struct States {
    /// The other final state less the first, over the larger's magnitude, at evenly spaced x.
    pub last: Vec<f64>,
    /// `(t/ν, relative distance)` at the times that both stored.
    pub history: Vec<(f64, f64)>,
}

impl States {
    /// Both rows must be done, and of a kind that stores frames. `None` if a solution has been removed.
    pub fn of(pair: Pair, with_history: bool) -> Result<Option<Self>, StoreError> {
        let folders = pair.rows.map(RunRow::folder);
        if !folders.iter().all(CaseFolder::has_solution) {
            return Ok(None);
        }
        let (cases, solutions) = (
            pair.rows.map(RunRow::case),
            [folders[0].solution()?, folders[1].solution()?],
        );
        let [a, b] = common(
            cases,
            [solutions[0].final_state()?, solutions[1].final_state()?],
        );
        let size = max_abs(&a).max(max_abs(&b)).max(f64::MIN_POSITIVE);
        let history = match with_history {
            true => history(cases, &solutions)?,
            false => Vec::new(),
        };
        Ok(Some(Self {
            last: a.iter().zip(b).map(|(a, b)| (b - a) / size).collect(),
            history,
        }))
    }

    /// The first stored t/ν at which the trajectories have parted.
    pub fn parting(&self) -> Option<f64> {
        self.history
            .iter()
            .find(|(_, distance)| *distance > PARTED)
            .map(|&(t, _)| t)
    }
}

/// Two evenly spaced samplings in scaled units, at the points from -1 to 1 that both have.
fn common(cases: [&Case; 2], mut states: [Vec<f64>; 2]) -> [Vec<f64>; 2] {
    for (case, u) in cases.into_iter().zip(&mut states) {
        u.iter_mut()
            .for_each(|u| *u *= case.study_to_scaled().u(1.0));
        if case.setup.problem.boundary == Boundary::Periodic {
            u.push(u[0]);
        }
    }
    let (mut intervals, mut rest) = (states[0].len() - 1, states[1].len() - 1);
    while rest > 0 {
        (intervals, rest) = (rest, intervals % rest);
    }
    states.map(|u| {
        u.iter()
            .copied()
            .step_by((u.len() - 1) / intervals)
            .collect()
    })
}

fn history(cases: [&Case; 2], solutions: &[Solution; 2]) -> Result<Vec<(f64, f64)>, StoreError> {
    let scaled = |side: usize| -> Vec<f64> {
        solutions[side]
            .t
            .iter()
            .map(|&t| cases[side].study_to_scaled().time(t))
            .collect()
    };
    let (times, others) = (scaled(0), scaled(1));
    let partner = |(index, &t): (usize, &f64)| {
        let found = others.partition_point(|&other| other < t * (1.0 - 1e-9));
        let is_same = others
            .get(found)
            .is_some_and(|&other| other <= t * (1.0 + 1e-9));
        is_same.then_some((index, found))
    };
    let shared: Vec<(usize, usize)> = times.iter().enumerate().filter_map(partner).collect();
    let mut history = Vec::new();
    for &(i, j) in shared
        .iter()
        .step_by(shared.len() / FRAMES + usize::from(shared.len() < FRAMES))
    {
        let [a, b] = common(cases, [solutions[0].frame(i)?, solutions[1].frame(j)?]);
        // The walls alone say nothing.
        if a.len() > 2 {
            history.push((
                times[i],
                max_distance(&a, &b) / max_abs(&a).max(max_abs(&b)).max(f64::MIN_POSITIVE),
            ));
        }
    }
    Ok(history)
}
