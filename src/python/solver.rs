//! One problem with its step and grid, for `ksweep.Solver`. What crosses to Python is in scaled units.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2, PyReadwriteArray3};
use pyo3::prelude::*;

use super::checks::{Checks, Doubt};
use super::exceptions::refused;
use super::gil;
use super::run::{MemberEnd, Run};
use super::threads::{WORTH_A_THREAD, Workload};
use crate::measure::start::PROMISED;
use crate::simulation::{Error, Simulation};
use crate::solver::{Accuracy, Group, Initial, Operators, Projection, Request, Setup, Wall};
use crate::team::cores;
use crate::wording::number;

/// The most pairs of a number of points and an n whose `Projection` is kept.
const MOST_PROJECTIONS: usize = 8;

/// Each passage from the nodes to the samples and back can err as much as the grid does in
/// `PROMISED`. A shorter call gets a grid up to so many times finer, so that many keep the accuracy.
const MOST_REFINEMENT: usize = 8;

/// A wall's u, whether it is clamped, and the value of the derivative that it fixes.
type WallValues = (f64, bool, f64);

/// The members that blew up, each with the time, and what is doubtful about the others.
type Report = (Vec<(usize, f64)>, Vec<Doubt>);

/// The exponents, their errors, the dimension and its error, and whether the run is chaotic.
type Exponents = (Vec<f64>, Vec<Option<f64>>, [Option<f64>; 2], Option<bool>);

#[pyclass(frozen, module = "ksweep._native")]
pub struct Solver {
    simulation: Simulation,
    /// In the paper's units.
    setup: Setup,

    is_n_given: bool,
    operators: Operators,
    projections: Mutex<HashMap<[usize; 2], Arc<Projection>>>,
}

#[pymethods]
impl Solver {
    /// `walls` is `None` on a ring.
    #[new]
    fn new(
        length: f64,
        walls: Option<[WallValues; 2]>,
        accuracy: Option<f64>,
        h: Option<f64>,
        n: Option<usize>,
        order: usize,
    ) -> PyResult<Self> {
        let wall = |(u, is_clamped, value)| match is_clamped {
            true => Wall::Clamped { u, ux: value },
            false => Wall::Hinged { u, uxx: value },
        };
        let mut simulation = Simulation::scaled(length).order(order);
        simulation = match walls {
            Some([left, right]) => simulation.walls(wall(left), wall(right)),
            None => simulation.periodic(),
        };
        simulation = accuracy.into_iter().fold(simulation, Simulation::accuracy);
        simulation = h.into_iter().fold(simulation, Simulation::h);
        simulation = n.into_iter().fold(simulation, Simulation::n);
        let (setup, _) = simulation.resolve(None).map_err(refused)?;
        Ok(Self {
            simulation: simulation.h(setup.time_of(1)).n(setup.n),
            setup,
            is_n_given: n.is_some(),
            operators: Operators::default(),
            projections: Mutex::default(),
        })
    }

    #[getter]
    fn n(&self) -> usize {
        self.setup.n
    }

    #[getter]
    fn h(&self) -> f64 {
        self.setup.time_of(1)
    }

    /// Fills each row of `out` with the random state of a seed.
    fn random(
        &self,
        py: Python,
        amplitude: f64,
        seeds: Vec<u64>,
        mut out: PyReadwriteArray2<f64>,
    ) -> PyResult<()> {
        let (problem, points) = (&self.setup.problem, out.as_array().ncols());
        let x = Projection::positions(problem.boundary, points);
        let workload = Workload {
            threads: 1,
            seconds: seeds.len() as f64 * (2e-5 + 1e-7 * (points + self.setup.n) as f64),
            total: 1.0,
            show: None,
        };
        let rows = out.as_slice_mut()?.chunks_mut(points).zip(seeds);
        workload.run(py, rows, |(row, seed), _| {
            let state = Initial::Random { amplitude, seed }.sample(problem, &x);
            for (slot, u) in row.iter_mut().zip(state) {
                *slot = problem.scaled().u(u);
            }
        })
    }

    /// Steps each row of `u`, and puts its state after each `interval` into `out`, whose axes are
    /// the member, the frame and x. Only the last `intervals` frames are filled.
    #[expect(clippy::too_many_arguments, reason = "Python passes them by position")]
    fn run(
        &self,
        py: Python,
        u: PyReadonlyArray2<f64>,
        mut out: PyReadwriteArray3<f64>,
        intervals: usize,
        interval: f64,
        threads: Option<usize>,
        stop_at_blow_up: bool,
        show: Option<Py<PyAny>>,
    ) -> PyResult<Report> {
        let ((members, frames, points), u) = (out.as_array().dim(), u.as_slice()?);
        let (setup, steps_a_frame) = self.setup_for(interval, intervals)?;
        let projection = gil::without(py, || self.projection(points, setup.n));
        let checks = Checks::new(&setup, points);

        let steps = steps_a_frame * intervals as u64;
        // The start-up takes about a hundred steps, and a point about a nanosecond.
        let seconds = 1e-9 * (members * setup.n.max(points)) as f64 * (steps + 100) as f64;
        let useful = ((seconds / WORTH_A_THREAD) as usize).min(members);
        let threads = match useful {
            ..2 => 1,
            _ => threads.unwrap_or_else(cores).min(useful),
        };
        let size = Group::best_size(setup.n, members.div_ceil(threads));
        let workload = Workload {
            threads,
            seconds,
            total: members as f64 * steps as f64,
            show,
        };
        let run = Run {
            setup: &setup,
            operators: &self.operators,
            projection: &projection,
            points,
            steps_a_frame,
            steps,
            first_blown: stop_at_blow_up.then(|| usize::MAX.into()),
        };
        let mut ends = vec![MemberEnd::default(); members];
        let groups = (u
            .chunks(size * points)
            .zip(out.as_slice_mut()?.chunks_mut(size * frames * points)))
        .zip(ends.chunks_mut(size))
        .enumerate();
        workload.run(py, groups, |(index, ((u, out), ends)), progress| {
            run.group(index, u, out, ends, progress);
        })?;

        let blown =
            |(member, end): (usize, &MemberEnd)| Some((member, setup.time_of(end.blew_up?)));
        Ok((
            ends.iter().enumerate().filter_map(blown).collect(),
            gil::without(py, || checks.doubts(u, steps, &projection, &ends)),
        ))
    }

    /// The time reached, and the exponents unless it blew up there; and what is doubtful about the state.
    fn lyapunov(
        &self,
        py: Python,
        u: PyReadonlyArray1<f64>,
        times: [f64; 2],
        exponents: Option<usize>,
        show: Option<Py<PyAny>>,
    ) -> PyResult<(f64, Option<Exponents>, Vec<Doubt>)> {
        let (u, scaled) = (u.as_slice()?, self.setup.problem.scaled());
        let state = self.projection(u.len(), self.setup.n).interpolant(u);
        let simulation =
            (self.simulation.clone()).initial(move |x| state(scaled.paper_position(x)));
        let simulation = exponents
            .into_iter()
            .fold(simulation, Simulation::exponents);
        let workload = Workload {
            threads: 1,
            seconds: f64::INFINITY,
            total: times[1] / self.h(),
            show,
        };
        let mut found = None;
        workload.run(py, std::iter::once(&mut found), |found, progress| {
            *found = simulation
                .lyapunov_while(times, &|steps| progress.add(steps))
                .transpose();
        })?;
        let checks = Checks::new(&self.setup, u.len());
        let mut doubts = Vec::from_iter(checks.of_step(u));
        match found.expect("only an exception stops the run") {
            Ok(mut found) => {
                doubts.extend(checks.of_grid(found.tail).map(|doubt| (0, doubt)));
                if let Some(h) = found
                    .step_for_all
                    .filter(|_| exponents.is_some() || found.exponents.is_empty())
                {
                    let told = found.exponents.len();
                    doubts.push((0, format!("has only {told} exponents that this step can tell, and the rest are NaN; try h={}", number(h))));
                }
                // That a state is regular is an answer, and no doubt.
                let note = found
                    .note
                    .filter(|_| found.chaotic != Some(false) || found.exponents.is_empty());
                doubts.extend(note.map(|note| (0, format!("gives a doubtful spectrum: {note}"))));
                found.exponents.resize(found.tangents, f64::NAN);
                found.errors.resize(found.tangents, None);
                let dimension = [found.kaplan_yorke, found.kaplan_yorke_error];
                Ok((
                    times[1],
                    Some((found.exponents, found.errors, dimension, found.chaotic)),
                    doubts,
                ))
            }
            Err(Error::BlewUp { t }) => Ok((t, None, doubts)),
            Err(error) => Err(refused(error)),
        }
    }

    /// The bytes that one trajectory takes, with so many tangent vectors.
    fn memory(&self, tangents: usize) -> f64 {
        let setup = Setup {
            tangents,
            ..self.setup.clone()
        };
        setup.bytes_per_rank(1)
    }
}

impl Solver {
    /// The set-up for so many scaled intervals, and the steps in one. The step is shortened to
    /// divide an interval, and the grid is refined for a short call.
    fn setup_for(&self, interval: f64, intervals: usize) -> PyResult<(Setup, u64)> {
        let steps = Setup::steps_to(interval, self.h());
        if steps * intervals as f64 > Setup::MOST_STEPS {
            return Err(refused(
                "t_end takes over 1e13 steps; shorten it, or use a larger h",
            ));
        }
        let h = self.setup.problem.scaled().paper_time(interval / steps);
        let mut setup = Setup {
            h,
            ..self.setup.clone()
        };
        let share = interval * intervals as f64 / PROMISED;
        if share < 1.0 && !self.is_n_given {
            // The grid does not depend on the order, so any that has a rule serves to choose it.
            let request = Request {
                order: setup.order.with_a_rule(),
                accuracy: Some(setup.accuracy.unwrap_or(Accuracy::OF_AUTO_N).times(share)),
                h: Some(h),
                ..Request::USUAL
            };
            setup.n = request
                .applied_to(setup.clone())
                .n
                .clamp(setup.n, MOST_REFINEMENT * setup.n);
        }
        match setup.grid_carries(setup.shortest_substep()) {
            true => Ok((setup, steps as u64)),
            false => Err(refused(format!(
                "a step of {} is unstable with n = {}; take longer intervals, or a larger n",
                number(interval / steps),
                setup.n
            ))),
        }
    }

    fn projection(&self, points: usize, n: usize) -> Arc<Projection> {
        let mut kept = self
            .projections
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if kept.len() == MOST_PROJECTIONS && !kept.contains_key(&[points, n]) {
            kept.clear();
        }
        let new = || Arc::new(Projection::new(self.setup.problem.boundary, points, n));
        kept.entry([points, n]).or_insert_with(new).clone()
    }
}
