//! Tangent vectors that follow a solution, for Lyapunov exponents. Every rank steps them all.

use std::ops::Range;

use linfa_linalg::qr::QRInto;
use linfa_linalg::triangular::{SolveTriangularInplace, UPLO};
use ndarray::{ArcArray2, Array2};

use super::panels::Members;
use super::random::uniform;
use super::sbdf::Scheme;
use super::stepper::Stepper;
use super::stopping::Stopper;
use super::{Boundary, Grid, Setup, Unbuilt};

/// The most steps of the solution that are held at once.
const STRETCH: u64 = 32;

pub struct Tangents {
    setup: Setup,
    vectors: Members,
    /// The quadrature's weights, which add up to 1.
    weights: Vec<f64>,
    /// The sums of `log R_ii`.
    pub growth: Vec<f64>,
}

impl Tangents {
    /// Orthonormal vectors, each the same whatever their number.
    pub fn new(setup: &Setup, stopper: Stopper) -> Result<Self, Unbuilt> {
        // Not the stream of any random state that a user would name.
        let noise = uniform(u64::MAX).take(setup.tangents * setup.n).collect();
        let mut saved = vec![noise; setup.order.get()];
        saved.push(vec![0.0; setup.tangents]);
        let mut tangents = Self::resume(setup, &saved);
        tangents.orthonormalise(stopper)?;
        Ok(tangents)
    }

    pub fn resume(setup: &Setup, saved: &[Vec<f64>]) -> Self {
        let scheme = Scheme::sbdf(&setup.problem, setup.order, setup.h);
        let mut vectors = Members::tangents(&setup.problem, scheme, setup.n, setup.tangents);
        for (age, all) in saved[..scheme.order.get()].iter().enumerate() {
            for (vector, values) in all.chunks(setup.n).enumerate() {
                vectors.write(age, vector, values.iter().copied());
            }
        }
        let grid = Grid::new(setup.operator, setup.n);
        Self {
            setup: setup.clone(),
            vectors,
            weights: grid.weights().iter().map(|weight| weight / 2.0).collect(),
            growth: saved[scheme.order.get()].clone(),
        }
    }

    /// All vectors at each age, newest first, and then their growth.
    pub fn save(&self) -> Vec<Vec<f64>> {
        let history = (0..self.setup.order.get()).map(|age| self.gather(age));
        history.chain([self.growth.clone()]).collect()
    }

    fn gather(&self, age: usize) -> Vec<f64> {
        let mut all = Vec::with_capacity(self.setup.tangents * self.weights.len());
        (0..self.setup.tangents).for_each(|vector| all.extend(self.vectors.read(age, vector)));
        all
    }

    /// Advances the solution over these steps, and the vectors with it.
    pub fn follow(
        &mut self,
        solution: &mut dyn Stepper,
        mut steps: Range<u64>,
        stopper: Stopper,
    ) -> Result<(), Unbuilt> {
        let every = self.setup.qr_every();
        let history = (0..self.setup.order.get()).rev();
        let mut states: Vec<_> = history.map(|age| solution.gather(age)).collect();
        while !steps.is_empty() {
            let now = (every - steps.start % every)
                .min(steps.end - steps.start)
                .min(STRETCH);
            for _ in 0..now {
                solution.advance(1);
                states.push(solution.gather(0));
            }
            self.vectors.advance_along(&states[..states.len() - 1]);
            states.drain(..now as usize);
            steps.start += now;
            if steps.start.is_multiple_of(every) {
                let growth = self.orthonormalise(stopper)?;
                for (index, sum) in self.growth.iter_mut().enumerate() {
                    *sum += growth.as_ref().map_or(f64::NAN, |growth| growth[index]);
                }
            }
        }
        Ok(())
    }

    /// Factors the newest vectors as QR, multiplies their whole history by R⁻¹, and returns each
    /// `log R_ii`: how much that vector has grown, beyond the span of those before it. The answer
    /// is `None` once the vectors are not finite or not independent.
    pub fn orthonormalise(&mut self, stopper: Stopper) -> Result<Option<Vec<f64>>, Unbuilt> {
        let newest = self.matrix(0);
        let operations = 2.0 * (newest.len() * self.setup.tangents) as f64;
        let weighted = &newest * &ndarray::aview1(&self.weights).mapv(f64::sqrt);
        let Some((growth, inverse)) = stopper.run(operations, || factor(weighted))? else {
            return Ok(None);
        };
        let mut newest = Some(newest);
        for age in 0..self.setup.order.get() {
            let (old, inverse) = (
                newest.take().unwrap_or_else(|| self.matrix(age)),
                inverse.clone(),
            );
            let new = stopper.run(operations, move || inverse.t().dot(&old))?;
            for (vector, values) in new.outer_iter().enumerate() {
                self.vectors.write(age, vector, values.iter().copied());
            }
        }
        Ok(Some(growth))
    }

    /// A vector in each row. On a ring they lose their means: the mean of u is conserved, and its
    /// exponent of zero says nothing of the chaos.
    fn matrix(&self, age: usize) -> Array2<f64> {
        let mut matrix =
            Array2::from_shape_vec((self.setup.tangents, self.weights.len()), self.gather(age))
                .expect("each vector has a value at each node");
        if self.setup.problem.boundary == Boundary::Periodic {
            for mut vector in matrix.outer_iter_mut() {
                vector -= vector.dot(&ndarray::aview1(&self.weights));
            }
        }
        matrix
    }
}

/// Each `log R_ii`, and R⁻¹, of the vectors in these rows.
fn factor(rows: Array2<f64>) -> Option<(Vec<f64>, ArcArray2<f64>)> {
    let r = rows.reversed_axes().qr_into().ok()?.into_r();
    let growth: Vec<f64> = r.diag().iter().map(|r| r.abs().ln()).collect();
    growth
        .iter()
        .all(|growth| growth.is_finite())
        .then_some(())?;
    let inverse = r.solve_triangular_into(Array2::eye(growth.len()), UPLO::Upper);
    Some((growth, inverse.ok()?.into_shared()))
}

impl Setup {
    /// The most tangent vectors that this grid can tell apart.
    pub fn most_tangents(&self) -> usize {
        self.n / 2
    }

    /// The step from which the vectors move: the first factorisation after the start-up.
    pub fn tangents_from(&self) -> u64 {
        self.startup_steps().next_multiple_of(self.qr_every())
    }
}

/// How many exponents, from the largest down, add up to zero. `None` if their sum never turns negative.
pub fn kaplan_yorke(exponents: &[f64]) -> Option<f64> {
    let mut sum = 0.0;
    for (count, exponent) in exponents.iter().enumerate() {
        if sum + exponent < 0.0 {
            return Some(count as f64 - sum / exponent);
        }
        sum += exponent;
    }
    None
}
