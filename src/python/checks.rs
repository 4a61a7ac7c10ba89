//! Whether a solver's fixed step and grid, and the caller's samples, are fine enough for the states.

use std::f64::consts::PI;
use std::sync::Arc;

use super::run::MemberEnd;
use crate::measure::outflow;
use crate::measure::start::{self, PROMISED};
use crate::solver::{Accuracy, Boundary, Initial, Projection, Setup, max_abs};
use crate::statistics::mean;
use crate::wording::number;

/// `Accuracy::estimate` is good to about this factor, so only a larger excess is surely one.
const MARGIN: f64 = 4.0;

/// What stands in for the accuracy of a solver that was given its step.
const USUAL_ERROR: f64 = 1e-4;

/// Fitted to chains of calls between walls: they err by `a + b × calls` times what the samples lack.
/// Like the other constants here, it only decides on a warning.
const NEAR_WALLS: [f64; 2] = [0.06, 0.04];

/// A member, and the rest of a sentence about it.
pub type Doubt = (usize, String);

pub struct Checks<'a> {
    setup: &'a Setup,
    points: usize,
}

impl<'a> Checks<'a> {
    pub fn new(setup: &'a Setup, points: usize) -> Self {
        Self { setup, points }
    }

    /// At most one doubt of each kind, about the worst member of a call of so many steps.
    /// `given` has the members' scaled samples.
    pub fn doubts(
        &self,
        given: &[f64],
        steps: u64,
        projection: &Projection,
        ends: &[MemberEnd],
    ) -> Vec<Doubt> {
        let duration = self.setup.time_of(steps);
        let of_worst = |size: fn(&MemberEnd) -> f64, judge: &dyn Fn(f64) -> Option<String>| {
            let sound = ends
                .iter()
                .enumerate()
                .filter(|(_, end)| end.blew_up.is_none());
            let (member, worst) = sound.max_by(|a, b| size(a.1).total_cmp(&size(b.1)))?;
            Some((member, judge(size(worst))?))
        };
        let detail = of_worst(|end| end.dropped, &|size| self.of_detail(size));
        let amplified = ends.iter().position(|end| end.is_amplified);
        let found = [
            self.of_step(given),
            detail.or_else(|| self.of_start(given, steps, projection)),
            amplified.map(|member| (member, format!("cannot be trusted: {}", outflow::NOTE))),
            of_worst(|end| end.tail, &|size| self.of_grid(size)),
            of_worst(|end| end.unsampled, &|size| self.of_samples(size, duration)),
        ];
        found.into_iter().flatten().collect()
    }

    fn error(&self) -> f64 {
        self.setup.accuracy.map_or(USUAL_ERROR, Accuracy::get)
    }

    /// The member that has the shortest waves is held against finer runs, if they are short enough to decay.
    fn of_start(&self, given: &[f64], steps: u64, projection: &Projection) -> Option<Doubt> {
        let (problem, members) = (&self.setup.problem, given.chunks(self.points).enumerate());
        let sharpness =
            members.map(|(member, u)| (start::sharpness(u, problem.length()), member, u));
        let (_, member, u) = sharpness
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|found| found.0 > 1.0)?;
        let (function, scaled) = (projection.interpolant(u), problem.scaled());
        let initial = Initial::Function(Arc::new(move |x| scaled.paper_u(function(x))));
        let on_nodes = |n| {
            let nodes = Projection::unstored(problem.boundary, self.points, n).to_nodes(u);
            Some(nodes.into_iter().map(|u| scaled.paper_u(u)).collect())
        };
        let miss = start::miss_from(
            &Setup {
                initial,
                ..self.setup.clone()
            },
            steps,
            on_nodes,
        )
        .filter(|miss| miss.error > MARGIN * self.error())?;
        let cure = miss
            .cure
            .map(|(h, n)| format!("; try h={} and n={n}", number(h)));
        Some((member, format!("{miss}{}", cure.unwrap_or_default())))
    }

    fn of_detail(&self, dropped: f64) -> Option<String> {
        (dropped > MARGIN * self.error()).then(|| {
            format!(
                "has finer detail than n = {} can hold, which is dropped; smooth it, or try n={}",
                self.setup.n,
                (2 * self.setup.n).max(2 * self.points).next_multiple_of(16)
            )
        })
    }

    pub fn of_grid(&self, tail: f64) -> Option<String> {
        let is_sure = self
            .setup
            .accuracy
            .is_none_or(|wanted| Accuracy::estimate(tail) > MARGIN * wanted.get());
        (self.setup.is_coarse(tail) && is_sure).then(|| {
            format!(
                "is not resolved by n = {}; try n={}",
                self.setup.n,
                self.setup.n_to_try(tail)
            )
        })
    }

    /// Each call loses what lies between the samples, so this judges as many calls as fill `PROMISED`.
    fn of_samples(&self, unsampled: f64, duration: f64) -> Option<String> {
        let (problem, calls) = (&self.setup.problem, (PROMISED / duration).max(1.0));
        let (error, harm) = match problem.boundary {
            // A Fourier series misses only short waves. A very short call shows only the part of
            // them that has grown back.
            Boundary::Periodic => {
                let k = PI * (self.points + 1) as f64 / problem.length();
                let grown = -(-duration * (k.powi(4) - k * k).max(1.0)).exp_m1();
                (
                    calls * unsampled * unsampled / grown,
                    "The values are right, but calls that go on from them lose accuracy",
                )
            }
            // A polynomial near a wall errs in the long waves too.
            Boundary::Walls => (
                (NEAR_WALLS[0] + NEAR_WALLS[1] * calls) * unsampled,
                "Such a state is misread near the walls, so calls that start from one, as this may have, lose accuracy",
            ),
        };
        (error > MARGIN * self.error()).then(|| {
            let cure = if calls > 1.0 { ", or longer calls" } else { "" };
            format!(
                "has detail between its {} points. {harm}; use more points{cure}",
                self.points
            )
        })
    }

    /// The step is chosen for plain chaos. A mean on a ring, or a larger u, needs a smaller one.
    pub fn of_step(&self, given: &[f64]) -> Option<Doubt> {
        let accuracy = self.setup.accuracy?;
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
        let steps = self.setup.problem.scaled().paper_time(1.0) / h;
        if !steps.is_finite() {
            return Some((member, "is too large for any step".to_owned()));
        }
        ((self.setup.h / h).powi(self.setup.order.get() as i32) > MARGIN).then(|| {
            let doubt = format!(
                "is too large, or drifts too fast, for h = {} to keep the accuracy; try h=1/{}",
                number(self.setup.time_of(1)),
                steps.round()
            );
            (member, doubt)
        })
    }

    /// The nearest sample serves for u, since only its size counts.
    fn starting_from(&self, samples: &[f64]) -> Setup {
        let (samples, factor) = (samples.to_vec(), self.setup.problem.scaled().paper_u(1.0));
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
