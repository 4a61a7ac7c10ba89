//! The difference of two stored solutions, on the points that they have in common.

use super::judge::Pair;
use crate::solver::{max_abs, max_distance};
use crate::store::{Solution, StoreError};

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
    /// Both rows must be done, and of a kind that stores frames.
    pub fn of(pair: Pair, with_history: bool) -> Result<Self, StoreError> {
        let [first, other] = pair
            .rows
            .map(|row| row.sheet.side.folder.case(row.case().id).solution());
        let (first, other) = (first?, other?);
        let [a, b] = common([first.final_state()?, other.final_state()?]);
        let size = max_abs(&a).max(max_abs(&b)).max(f64::MIN_POSITIVE);
        let history = if with_history {
            history(&first, &other, pair.rows[0].case().setup.problem.nu)?
        } else {
            Vec::new()
        };
        Ok(Self {
            last: a.iter().zip(b).map(|(a, b)| (b - a) / size).collect(),
            history,
        })
    }

    /// The first stored t/ν at which the trajectories have parted.
    pub fn parting(&self) -> Option<f64> {
        self.history
            .iter()
            .find(|(_, distance)| *distance > PARTED)
            .map(|&(t, _)| t)
    }
}

/// Two evenly spaced samplings, at the points that both have.
fn common(states: [Vec<f64>; 2]) -> [Vec<f64>; 2] {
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

fn history(first: &Solution, other: &Solution, nu: f64) -> Result<Vec<(f64, f64)>, StoreError> {
    let partner = |(index, &t): (usize, &f64)| {
        let found = other.t.partition_point(|&other| other < t * (1.0 - 1e-9));
        other
            .t
            .get(found)
            .filter(|&&other| other <= t * (1.0 + 1e-9))
            .map(|_| (index, found))
    };
    let shared: Vec<(usize, usize)> = first.t.iter().enumerate().filter_map(partner).collect();
    let mut history = Vec::new();
    for &(i, j) in shared
        .iter()
        .step_by(shared.len() / FRAMES + usize::from(shared.len() < FRAMES))
    {
        let [a, b] = common([first.frame(i)?, other.frame(j)?]);
        // The walls alone say nothing.
        if a.len() > 2 {
            history.push((
                first.t[i] / nu,
                max_distance(&a, &b) / max_abs(&a).max(max_abs(&b)).max(f64::MIN_POSITIVE),
            ));
        }
    }
    Ok(history)
}
