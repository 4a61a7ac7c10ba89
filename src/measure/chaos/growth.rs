//! How much each tangent vector has grown, at evenly spaced times.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::regime::Sample;
use crate::measure::observer::Observer;

use crate::solver::{Grid, Setup, Trajectory};

/// When there are this many samples, every other one is dropped, and they are taken half as often.
const MOST_SAMPLES: usize = 512;

/// So many of the latest mean squares are kept.
const MEAN_SQUARES: usize = 4000;

/// It is part of the checkpoint format, and does not depend on `t_end`.
#[derive(Default, Serialize, Deserialize)]
pub struct GrowthLog {
    /// The step of the first sample.
    first: u64,
    /// A step, and the logarithm of each vector's growth until then. The last one may be out of turn.
    samples: Vec<(u64, Vec<f64>)>,
    doublings: u32,
    /// The mean of u² at the latest looks, which shows whether the state itself is regular.
    mean_squares: VecDeque<f64>,
}

/// Looks after each QR factorisation, from `average_from` on.
pub struct Sampler {
    first: u64,
    every: u64,
}

impl Sampler {
    pub fn new(setup: &Setup, average_from: f64) -> Self {
        let (from, every) = (average_from / setup.h, setup.qr_every());
        Self {
            first: (from.round() as u64)
                .next_multiple_of(every)
                .max(setup.tangents_from()),
            every,
        }
    }

    /// The log of a shorter run serves only if it began at the same step.
    pub fn go_on_from(&self, log: GrowthLog) -> GrowthLog {
        match log.first == self.first {
            true => log,
            false => GrowthLog {
                first: self.first,
                ..GrowthLog::default()
            },
        }
    }

    /// The first step from `step` on at which it looks.
    pub fn due(&self, step: u64) -> u64 {
        step.max(self.first).next_multiple_of(self.every)
    }

    pub fn add(&self, log: &mut GrowthLog, step: u64, growth: &[f64]) {
        let in_turn =
            |step: u64, doublings: u32| (step - self.first).is_multiple_of(self.every << doublings);
        log.samples
            .pop_if(|(last, _)| !in_turn(*last, log.doublings));
        if log.samples.len() > MOST_SAMPLES {
            log.doublings += 1;
            log.samples
                .retain(|(step, _)| in_turn(*step, log.doublings));
        }
        log.samples.push((step, growth.to_vec()));
    }
}

impl Observer<GrowthLog> for Sampler {
    fn next(&self, step: u64) -> Option<u64> {
        Some(self.due(step))
    }

    fn observe(&self, log: &mut GrowthLog, trajectory: &Trajectory, grid: &Grid, u: &[f64]) {
        log.mean_squares.push_back(grid.mean_square(u));
        if log.mean_squares.len() > MEAN_SQUARES {
            log.mean_squares.pop_front();
        }
        self.add(log, trajectory.step(), trajectory.growth());
    }
}

impl GrowthLog {
    /// The samples, in scaled time.
    pub fn samples(&self, setup: &Setup) -> Vec<Sample> {
        let scaled = |(step, growth): &(u64, Vec<f64>)| (setup.time_of(*step), growth.clone());
        self.samples.iter().map(scaled).collect()
    }

    /// The latest mean squares, in scaled units.
    pub fn mean_squares(&self, setup: &Setup) -> Vec<f64> {
        let scaled = setup.problem.scaled();
        self.mean_squares
            .iter()
            .map(|&square| scaled.square(square))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_keeps_few_even_samples_and_its_last() {
        let (sampler, mut log) = (
            Sampler {
                first: 30,
                every: 10,
            },
            GrowthLog::default(),
        );
        (30..=50_000)
            .step_by(10)
            .for_each(|step| sampler.add(&mut log, step, &[]));
        let steps: Vec<u64> = log.samples.iter().map(|sample| sample.0).collect();
        let expected: Vec<u64> = (30..50_000).step_by(160).chain([50_000]).collect();
        assert_eq!(steps, expected);
    }
}
