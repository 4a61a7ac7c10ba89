//! Whether a solver's fixed step and grid, and the caller's samples, are fine enough for the states.

use std::sync::Arc;

use super::run::Outcome;
use crate::solver::{Accuracy, Boundary, Initial, RESOLVED, Setup, max_abs};
use crate::statistics::mean;
use crate::wording::number;

/// `Accuracy::estimate` is good to about this factor, so only a larger excess is surely one.
const MARGIN: f64 = 4.0;

/// What stands in for the accuracy of a solver that was given its step.
const USUAL_ERROR: f64 = 1e-4;

/// A member, and the rest of a sentence about it.
pub type Doubt = (usize, String);

pub struct Checks<'a> {
    setup: &'a Setup,
    accuracy: Option<Accuracy>,
    points: usize,
}

impl<'a> Checks<'a> {
    pub fn new(setup: &'a Setup, accuracy: Option<Accuracy>, points: usize) -> Self {
        Self {
            setup,
            accuracy,
            points,
        }
    }

    /// At most one doubt of each kind, about the worst member. `given` has their scaled samples.
    pub fn doubts(&self, given: &[f64], outcomes: &[Outcome]) -> Vec<Doubt> {
        let of_worst = |size: fn(&Outcome) -> f64, judge: fn(&Self, f64) -> Option<String>| {
            let sound = outcomes
                .iter()
                .enumerate()
                .filter(|(_, outcome)| outcome.blew_up.is_none());
            let (member, worst) = sound.max_by(|a, b| size(a.1).total_cmp(&size(b.1)))?;
            Some((member, judge(self, size(worst))?))
        };
        let found = [
            self.of_step(given),
            of_worst(|outcome| outcome.dropped, Self::of_detail),
            of_worst(|outcome| outcome.tail, Self::of_grid),
            of_worst(|outcome| outcome.unsampled, Self::of_samples),
        ];
        found.into_iter().flatten().collect()
    }

    fn error(&self) -> f64 {
        self.accuracy.map_or(USUAL_ERROR, Accuracy::get)
    }

    /// Short waves die at once, and change the long ones only through their square.
    fn of_detail(&self, dropped: f64) -> Option<String> {
        (dropped * dropped > MARGIN * self.error()).then(|| {
            format!(
                "has finer detail than n = {} can hold, which is dropped; smooth it, or try n={}",
                self.setup.n,
                (2 * self.setup.n).max(2 * self.points).next_multiple_of(16)
            )
        })
    }

    pub fn of_grid(&self, tail: f64) -> Option<String> {
        let n = match self.accuracy {
            Some(accuracy) => (Accuracy::estimate(tail) > MARGIN * accuracy.get())
                .then(|| accuracy.n_to_try(self.setup, tail)),
            None => (tail > RESOLVED).then(|| self.setup.n_to_try(tail)),
        }?;
        Some(format!(
            "is not resolved by n = {}; try n={n}",
            self.setup.n
        ))
    }

    /// A Fourier series misses only short waves, but a polynomial near a wall errs in the long ones too.
    fn of_samples(&self, unsampled: f64) -> Option<String> {
        let error = match self.setup.problem.boundary {
            Boundary::Periodic => unsampled * unsampled,
            Boundary::Walls => unsampled / 10.0,
        };
        (error > MARGIN * self.error()).then(|| {
            format!(
                "has detail between its {} points. The values are right, but a run that goes on from them loses accuracy; use more points for that",
                self.points
            )
        })
    }

    /// The step is chosen for plain chaos. A mean on a ring, or a larger u, needs a smaller one.
    pub fn of_step(&self, given: &[f64]) -> Option<Doubt> {
        let accuracy = self.accuracy?;
        let states = || given.chunks(self.points).enumerate();
        let largest = |size: fn(&[f64]) -> f64| {
            let sizes = states().map(|(member, u)| (size(u), member, u));
            sizes
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, member, u)| (member, u))
        };
        let suspects = [largest(max_abs)?, largest(|u| mean(u).abs())?];
        let needs = suspects.map(|(member, u)| (accuracy.h(&self.starting_from(u)), member));
        let (h, member) = if needs[0].0 < needs[1].0 {
            needs[0]
        } else {
            needs[1]
        };
        let nu = self.setup.problem.nu;
        ((self.setup.h / h).powi(4) > MARGIN).then(|| {
            let doubt = format!(
                "is too large, or drifts too fast, for h = {} to keep the accuracy; try h=1/{}",
                number(self.setup.h / nu),
                (nu / h).round()
            );
            (member, doubt)
        })
    }

    /// The nearest sample serves for u, since only its size counts.
    fn starting_from(&self, samples: &[f64]) -> Setup {
        let (samples, factor) = (samples.to_vec(), 1.0 / self.setup.problem.nu.sqrt());
        let nearest = move |x: f64| {
            let place = ((x + 1.0) / 2.0 * samples.len() as f64) as usize;
            factor * samples[place.min(samples.len() - 1)]
        };
        Setup {
            initial: Initial::Function(Arc::new(nearest)),
            ..self.setup.clone()
        }
    }
}
