//! Steps one group of an ensemble from its samples to its frames.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::threads::Progress;
use crate::measure::outflow::amplifies_round_off;
use crate::solver::{Grid, Group, Operators, Projection, Setup, max_abs};
use crate::team::alone;

/// The relative error that white noise leaves, over the share of it that the nodes lack.
const LEAK: f64 = 1e-4;

pub struct Run<'a> {
    /// In the paper's units, with a step that divides the time between frames.
    pub setup: &'a Setup,
    pub operators: &'a Operators,
    pub projection: &'a Projection,
    pub points: usize,
    pub steps_a_frame: u64,
    pub steps: u64,
    /// If a blow-up ends the run: the first group in which there was one. Later groups give up, and
    /// earlier ones go on, so that the member named does not depend on the threads.
    pub first_blown: Option<AtomicUsize>,
}

/// What became of one member.
#[derive(Clone, Default)]
pub struct MemberEnd {
    /// The step at which a blow-up was noticed.
    pub blew_up: Option<u64>,
    /// The error that comes of what the nodes lack of the given samples.
    pub dropped: f64,
    /// The largest `Grid::tail`.
    pub tail: f64,
    /// The rms of what the final samples lack of the state on the nodes, over the state's.
    pub unsampled: f64,
    /// Whether it ends with motion that a flow has amplified from round-off.
    pub is_amplified: bool,
}

impl Run<'_> {
    /// `given` has the scaled samples of each member, and `out` their frames, of which the last are filled.
    pub fn group(
        &self,
        index: usize,
        given: &[f64],
        out: &mut [f64],
        ends: &mut [MemberEnd],
        progress: &Progress,
    ) {
        let is_overtaken =
            || (self.first_blown.as_ref()).is_some_and(|first| first.load(Relaxed) < index);
        if is_overtaken() {
            return;
        }
        let load = |(samples, end): (&[f64], &mut MemberEnd)| self.load(samples, end);
        let states: Vec<_> = given
            .chunks(self.points)
            .zip(&mut *ends)
            .map(load)
            .collect();
        let limits: Vec<_> = states.iter().map(|u| self.setup.blow_up_limit(u)).collect();
        let lowest = limits.iter().copied().fold(f64::MAX, f64::min);
        let (team, grid) = (alone(), Grid::new(self.setup.operator, self.setup.n));
        let mut group = Group::start(self.operators, self.setup, &states, &*team);

        let (watch, member_length) = (self.setup.watch_every(), out.len() / states.len());
        let (look, mut step) = (self.setup.probe_every(self.steps), 0u64);
        while step < self.steps {
            let next = (step + 1)
                .next_multiple_of(watch)
                .min((step + 1).next_multiple_of(self.steps_a_frame));
            if !progress.add((next - step) * states.len() as u64) || is_overtaken() {
                return;
            }
            step = next;
            group.advance_to(step);
            let is_frame = step.is_multiple_of(self.steps_a_frame);
            let is_look = step.is_multiple_of(look) || step == self.steps;
            if !is_frame && !is_look && group.max_abs() <= lowest {
                continue;
            }
            let members = group
                .states()
                .into_iter()
                .zip(out.chunks_mut(member_length));
            for ((u, frames), (end, &limit)) in members.zip(ends.iter_mut().zip(&limits)) {
                let to_come = ((self.steps - step) / self.steps_a_frame) as usize + 1;
                let frames = &mut frames[member_length - to_come * self.points..];
                if end.blew_up.is_some() {
                    continue;
                } else if max_abs(&u).total_cmp(&limit).is_gt() {
                    end.blew_up = Some(step);
                    self.first_blown
                        .iter()
                        .for_each(|first| _ = first.fetch_min(index, Relaxed));
                    frames.fill(f64::NAN);
                    continue;
                }
                if is_look {
                    end.tail = end.tail.max(grid.tail(&u));
                    end.is_amplified =
                        step == self.steps && amplifies_round_off(self.setup, &grid, &u);
                }
                if is_frame {
                    self.store(
                        &u,
                        &mut frames[..self.points],
                        (step == self.steps).then_some(end),
                    );
                }
            }
            // Only the first member to blow up is named, and none comes before a group's first.
            let watched = if self.first_blown.is_some() {
                1
            } else {
                ends.len()
            };
            if ends[..watched].iter().all(|end| end.blew_up.is_some()) {
                progress.add((self.steps - step) * states.len() as u64);
                return;
            }
        }
    }

    /// Scaled samples become a state on the nodes, in the paper's units.
    fn load(&self, samples: &[f64], end: &mut MemberEnd) -> Vec<f64> {
        let (mut u, mut back) = (self.projection.to_nodes(samples), vec![0.0; self.points]);
        self.projection.to_samples(&u, &mut back);
        // Short waves die at once. They change the long ones through their square, which counts
        // against the size of chaos, and leak into them a little at any size.
        let misfit = misfit(samples, &back);
        end.dropped = misfit(1.0).powi(2) + LEAK * misfit(f64::MIN_POSITIVE);
        let factor = self.setup.problem.scaled().paper_u(1.0);
        u.iter_mut().for_each(|u| *u *= factor);
        u
    }

    fn store(&self, u: &[f64], frame: &mut [f64], last: Option<&mut MemberEnd>) {
        self.projection.to_samples(u, frame);
        if let Some(end) = last {
            end.unsampled = misfit(u, &self.projection.to_nodes(frame))(f64::MIN_POSITIVE);
        }
        let factor = self.setup.problem.scaled().u(1.0);
        frame.iter_mut().for_each(|u| *u *= factor);
    }
}

/// The rms of `u - other` over that of u, as a function of the least that u's mean square counts as.
fn misfit(u: &[f64], other: &[f64]) -> impl Fn(f64) -> f64 + use<> {
    let (distance, size) = u
        .iter()
        .zip(other)
        .fold((0.0, 0.0), |(distance, size), (u, other)| {
            (distance + (u - other) * (u - other), size + u * u)
        });
    let points = u.len() as f64;
    move |floor| (distance / f64::max(size, floor * points)).sqrt()
}
