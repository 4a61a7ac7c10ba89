//! One run through time: frames, a kind's samples, the watch for a blow-up, and checkpoints.

use std::ops::Range;
use std::time::Instant;

use serde::Serialize;

use super::observer::Observer;
use super::resolution::{self, blown_up};
use super::saved::{SavedSegment, SegmentStats};
use super::session::{Halt, Session};
use super::{CHECKED, outflow, start};
use crate::campaign::Case;
use crate::solver::{Grid, Setup, Trajectory};
use crate::store::{Measurement, final_positions, frame_positions, frame_time};

/// One run that a kind asks for. A case may need several.
pub struct Segment<'a> {
    pub setup: &'a Setup,
    pub steps: u64,
    /// Whether it stores the case's frames and `solution.h5`. At most one segment does.
    pub frames: bool,
    /// The part of the case's work that it stands for, within 0..1.
    pub part: Range<f64>,
}

impl<'a> Segment<'a> {
    /// The case's one and only run.
    pub fn whole(case: &'a Case) -> Self {
        Self {
            setup: &case.setup,
            steps: case.steps,
            frames: true,
            part: 0.0..1.0,
        }
    }
}

/// How a segment ended.
pub struct SegmentEnd {
    pub grid: Grid,
    /// The final state, or the time of the blow-up.
    pub end: Result<Vec<f64>, f64>,
    pub stats: SegmentStats,
}

impl Session<'_> {
    /// Runs a segment, from the checkpoint if that was taken in the middle of it.
    pub fn advance<M: Serialize>(
        &mut self,
        segment: &Segment,
        memory: &mut M,
        observer: &dyn Observer<M>,
    ) -> Result<SegmentEnd, Halt> {
        let Segment { setup, steps, .. } = *segment;
        self.admit(setup.h, setup.order.delta(setup.h))?;
        let grid = Grid::new(setup.operator, setup.n);
        let mut fresh = self.saved_segment.is_none();
        let (mut trajectory, mut stats) = self.start_or_resume(segment, &grid, memory)?;

        let case = self.case;
        let points = frame_positions(case);
        let next_frame = |step| segment.frames.then(|| next_frame(case, step));
        let probe = setup.probe_every(steps);
        let meeting = setup.meet_every(self.ranks.team.size());
        loop {
            // A checkpoint is taken after all that is due at its step, so a resumed segment moves on at once.
            let from = trajectory.step() + u64::from(!std::mem::take(&mut fresh));
            let stops = [
                Some(from.next_multiple_of(meeting)),
                Some(from.next_multiple_of(probe)),
                next_frame(from),
                observer.next(from),
            ];
            let step = stops.into_iter().flatten().fold(steps, u64::min);
            let clock = Instant::now();
            let blew_up_at = trajectory.advance_watching(step)?;
            stats.step_seconds += clock.elapsed().as_secs_f64();

            let fraction = segment.part.start
                + (segment.part.end - segment.part.start) * step as f64 / steps as f64;
            let decision = self.meet(blew_up_at.is_some(), fraction);
            if decision.blew_up {
                let seen = self.ranks.team.collect([blew_up_at.unwrap_or(step) as f64]);
                let step = seen.iter().fold(step, |first, &[at]| first.min(at as u64));
                let t = if segment.frames && step == steps {
                    case.t_end
                } else {
                    step as f64 * setup.h
                };
                return Ok(self.store_solution(
                    segment,
                    SegmentEnd {
                        grid,
                        end: Err(t),
                        stats,
                    },
                ));
            }
            // Only a segment that was resumed at its last step has nothing ahead of it.
            let is_due = |next| from <= step && next == Some(step);
            let [framed, observed] = [next_frame(step), observer.next(step)].map(is_due);
            let probed = step == steps || (step > 0 && step.is_multiple_of(probe));
            if framed || observed || probed {
                let (u, leads) = (trajectory.state(), self.ranks.team.leads());
                if framed {
                    self.write(|lock| {
                        lock.add_frame(frame_time(case, step), &stored(case, &grid, &u, &points))
                    });
                }
                if observed && leads {
                    observer.observe(memory, &trajectory, &grid, &u);
                }
                if probed && leads {
                    stats.tail = stats.tail.max(grid.tail(&u));
                }
                if step == steps {
                    if segment.frames && !case.kind.timed {
                        let snapshot = trajectory.snapshot();
                        self.keep_end_state(&SavedSegment { stats, snapshot }, memory);
                    }
                    return Ok(self.store_solution(
                        segment,
                        SegmentEnd {
                            grid,
                            end: Ok(u),
                            stats,
                        },
                    ));
                }
            }
            if decision.save {
                self.save(
                    Some(&SavedSegment {
                        stats,
                        snapshot: trajectory.snapshot(),
                    }),
                    memory,
                    fraction,
                );
            }
            if decision.stop {
                return Err(Halt::Stopped);
            }
        }
    }

    fn store_solution(&mut self, segment: &Segment, run: SegmentEnd) -> SegmentEnd {
        let case = self.case;
        if segment.frames {
            self.write(|lock| {
                let fine = |u: &Vec<f64>| stored(case, &run.grid, u, &final_positions(case));
                lock.write_solution(case, run.end.as_ref().ok().map(fine).as_deref())
            });
        }
        run
    }
}

impl<'a> Session<'a> {
    fn start_or_resume<M: Serialize>(
        &mut self,
        segment: &Segment,
        grid: &Grid,
        memory: &M,
    ) -> Result<(Trajectory<'a>, SegmentStats), Halt> {
        if let Some(saved_segment) = self.saved_segment.take() {
            return Ok((
                Trajectory::resume(segment.setup, &saved_segment.snapshot, self.ranks)?,
                saved_segment.stats,
            ));
        }
        let clock = Instant::now();
        let trajectory = Trajectory::start(segment.setup, grid, self.ranks).inspect_err(|_| {
            // The segments before this one are worth keeping.
            self.save(None, memory, segment.part.start);
        })?;
        Ok((
            trajectory,
            SegmentStats {
                setup_seconds: clock.elapsed().as_secs_f64(),
                ..SegmentStats::default()
            },
        ))
    }
}

/// A state at some points, in the study's units.
fn stored(case: &Case, grid: &Grid, u: &[f64], points: &[f64]) -> Vec<f64> {
    let factor = case.scaling().u(1.0);
    let values = grid.interpolate(u, points).into_iter();
    values.map(|u| factor * u).collect()
}

/// The first step from `step` on that is a frame. The last step always is.
fn next_frame(case: &Case, step: u64) -> u64 {
    let output = case.output;
    let next = output.from
        + step
            .saturating_sub(output.from)
            .next_multiple_of(output.every);
    if next <= output.to { next } else { case.steps }
}

impl SegmentEnd {
    /// `done` with the resolution, or `blew-up` with its time and likely cure.
    pub fn measurement(&self, case: &Case) -> Measurement {
        let u = match &self.end {
            Ok(u) => u,
            Err(t) => return blown_up(case, *t),
        };
        let mut measurement = resolution::judged(case, case.setup.h, self.stats.tail);
        measurement.set(CHECKED, 1.0);
        if outflow::amplifies_round_off(&case.setup, &self.grid, u) {
            measurement.add_note(outflow::NOTE);
        }
        if let Some(miss) = start::miss(&case.setup, case.steps) {
            let cure = miss
                .cure
                .map(|(h, n)| format!("; try h = {} and n = {n}", case.time_as_input(h)));
            measurement.add_note(&format!("it {miss}{}", cure.unwrap_or_default()));
        }
        measurement
    }
}
