//! One run through time: frames, a kind's samples, the watch for a blow-up, and checkpoints.

use std::ops::Range;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::observer::Observer;
use super::session::{Halt, Session};
use crate::campaign::Case;
use crate::solver::{Grid, RESOLVED, Setup, Snapshot, Trajectory, evenly_spaced};
use crate::store::{Finding, Status, final_points};
use crate::study::wording::number;

/// How many times in a run the resolution is measured.
const PROBES: u64 = 16;

/// One run that a kind asks for. A case may need several.
pub struct Leg<'a> {
    pub setup: &'a Setup,
    pub steps: u64,
    /// Whether it stores the case's frames and `solution.h5`. At most one leg does.
    pub frames: bool,
    /// The part of the case's work that it stands for, within 0..1.
    pub part: Range<f64>,
}

impl<'a> Leg<'a> {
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

/// What a leg has measured so far. It is part of the checkpoint format.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Tally {
    /// The largest `Grid::tail` seen; known to the leader alone.
    pub tail: f64,
    /// The start-up and the operator, the first time that they were built.
    pub setup_seconds: f64,
    /// Stepping alone.
    pub step_seconds: f64,
}

/// A leg under way.
#[derive(Serialize, Deserialize)]
pub struct Stage {
    tally: Tally,
    snapshot: Snapshot,
}

/// How a leg ended.
pub struct Arrival {
    pub grid: Grid,
    /// The final state, or the time of the blow-up.
    pub end: Result<Vec<f64>, f64>,
    pub tally: Tally,
}

impl Session<'_> {
    /// Runs a leg, from the checkpoint if that was taken in the middle of it.
    pub(in crate::study) fn march<M: Serialize>(
        &mut self,
        leg: &Leg,
        memory: &mut M,
        observer: &dyn Observer<M>,
    ) -> Result<Arrival, Halt> {
        let Leg { setup, steps, .. } = *leg;
        Self::admit(&setup.problem, setup.h, setup.order.delta(setup.h))?;
        let grid = Grid::new(setup.operator, setup.n);
        let mut fresh = self.stage.is_none();
        let (mut trajectory, mut tally) = self.set_out(leg, &grid, memory)?;

        let case = self.case;
        let points = evenly_spaced(case.output.points);
        let next_frame = |step| leg.frames.then(|| next_frame(case, step));
        let watch = setup.watch_every();
        let probe = steps.div_ceil(PROBES).next_multiple_of(watch).max(watch);
        loop {
            // A checkpoint is taken after all that is due at its step, so a resumed leg moves on at once.
            let from = trajectory.step() + u64::from(!std::mem::take(&mut fresh));
            let stops = [
                Some(from.next_multiple_of(watch)),
                next_frame(from),
                observer.next(from),
            ];
            let step = stops.into_iter().flatten().fold(steps, u64::min);
            let clock = Instant::now();
            trajectory.advance_to(step);
            tally.step_seconds += clock.elapsed().as_secs_f64();

            let fraction =
                leg.part.start + (leg.part.end - leg.part.start) * step as f64 / steps as f64;
            let orders = self.meet(trajectory.share_blew_up(), fraction);
            let t = if leg.frames && step == steps {
                case.t_end
            } else {
                step as f64 * setup.h
            };
            if orders.blew_up {
                return Ok(self.arrive(
                    leg,
                    Arrival {
                        grid,
                        end: Err(t),
                        tally,
                    },
                ));
            }
            let [framed, observed] =
                [next_frame(step), observer.next(step)].map(|next| next == Some(step));
            let probed = step == steps || (step > 0 && step.is_multiple_of(probe));
            if framed || observed || probed {
                let (u, leads) = (trajectory.state(), self.crew.team.leads());
                if framed {
                    self.write(|claim| claim.add_frame(t, &grid.interpolate(&u, &points)));
                }
                if observed && leads {
                    observer.observe(memory, step, &grid, &u);
                }
                if probed && leads {
                    tally.tail = tally.tail.max(grid.tail(&u));
                }
                if step == steps {
                    return Ok(self.arrive(
                        leg,
                        Arrival {
                            grid,
                            end: Ok(u),
                            tally,
                        },
                    ));
                }
            }
            if orders.save {
                self.save(
                    Some(&Stage {
                        tally,
                        snapshot: trajectory.snapshot(),
                    }),
                    memory,
                    fraction,
                );
            }
            if orders.stop {
                return Err(Halt::Stopped);
            }
        }
    }

    fn arrive(&mut self, leg: &Leg, arrival: Arrival) -> Arrival {
        let case = self.case;
        if leg.frames {
            self.write(|claim| {
                let fine = |u: &Vec<f64>| {
                    arrival
                        .grid
                        .interpolate(u, &evenly_spaced(final_points(leg.setup.n)))
                };
                claim.write_solution(case, arrival.end.as_ref().ok().map(fine).as_deref())
            });
        }
        arrival
    }
}

impl<'a> Session<'a> {
    fn set_out<M: Serialize>(
        &mut self,
        leg: &Leg,
        grid: &Grid,
        memory: &M,
    ) -> Result<(Trajectory<'a>, Tally), Halt> {
        if let Some(stage) = self.stage.take() {
            return Ok((
                Trajectory::resume(leg.setup, &stage.snapshot, self.crew)?,
                stage.tally,
            ));
        }
        let clock = Instant::now();
        let trajectory = Trajectory::start(leg.setup, grid, self.crew).inspect_err(|_| {
            // The legs before this one are worth keeping.
            self.save(None, memory, leg.part.start);
        })?;
        Ok((
            trajectory,
            Tally {
                setup_seconds: clock.elapsed().as_secs_f64(),
                ..Tally::default()
            },
        ))
    }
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

impl Arrival {
    /// `done` with the resolution, or `blew-up` with its time and likely cure.
    pub fn finding(&self, setup: &Setup) -> Finding {
        let Err(t) = self.end else {
            return done_with_resolution(setup, self.tally.tail);
        };
        let auto = setup.auto_n();
        let cure = match setup.n < auto {
            true => format!("the grid may be too coarse: try n = {auto}"),
            false => "try a smaller h".to_owned(),
        };
        let mut finding = Finding::new(
            Status::BlewUp,
            format!("blew up by t = {} ν; {cure}", number(t / setup.problem.nu)),
        );
        finding.set("blow_up_time", t);
        finding
    }
}

/// Flags a grid that was too coarse for the solution, or for so small a step.
pub fn done_with_resolution(setup: &Setup, tail: f64) -> Finding {
    let mut finding = Session::done();
    finding.set("resolution", tail);
    if tail > RESOLVED {
        let n = setup.n_to_try(tail);
        finding.add_note(&format!(
            "under-resolved: the highest modes reach {} of the solution; try n = {n}",
            number(tail)
        ));
    } else if !setup.grid_carries(setup.order.delta(setup.h)) {
        let n = setup.auto_n();
        finding.add_note(&format!(
            "under-resolved: so small a step is unstable on this grid; try n = {n}"
        ));
    }
    finding.resolved = Some(finding.note.is_empty());
    finding
}
