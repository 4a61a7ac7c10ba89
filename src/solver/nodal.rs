//! Algorithm 2 of the paper: stepping on the Chebyshev grid, whoever computes the convolutions.

use std::ops::Range;

use super::Problem;
use super::math::chebyshev_nodes;
use super::sbdf::Scheme;
use super::simd::{max_abs, vectorised};
use super::stepper::Stepper;

const PIECE: usize = 512;

/// Computes `G*I1 + DG*I2 + J` on this rank's nodes.
pub trait Convolution {
    /// The nodes that this rank holds.
    fn rows(&self) -> Range<usize>;

    fn apply(&mut self, i1: &[f64], i2: &[f64], v: &mut [f64]);

    /// A whole state from every rank's share.
    fn gather(&self, share: &[f64]) -> Vec<f64>;
}

pub struct Nodal<C> {
    convolution: C,
    scheme: Scheme,
    phi: Vec<f64>,
    /// u, not v, so that a history that is gathered and loaded again keeps its bits.
    history: Vec<Vec<f64>>,
    i1: Vec<f64>,
    i2: Vec<f64>,
}

impl<C: Convolution> Nodal<C> {
    pub fn new(problem: &Problem, scheme: Scheme, n: usize, convolution: C) -> Self {
        let phi: Vec<f64> = chebyshev_nodes(n)[convolution.rows()]
            .iter()
            .map(|&x| problem.phi(x))
            .collect();
        let zeros = vec![0.0; phi.len()];
        Self {
            convolution,
            scheme,
            phi,
            history: vec![zeros.clone(); scheme.order.get()],
            i1: zeros.clone(),
            i2: zeros,
        }
    }

    #[inline(always)]
    fn step(&mut self) {
        // A piece at a time, so that the sums stay in cache from one state to the next.
        for start in (0..self.phi.len()).step_by(PIECE) {
            self.integrands(start..self.phi.len().min(start + PIECE));
        }
        self.history.rotate_right(1);
        self.convolution
            .apply(&self.i1, &self.i2, &mut self.history[0]);
        for (v, phi) in self.history[0].iter_mut().zip(&self.phi) {
            *v += phi;
        }
    }

    /// The integrands of equation (SBDF3).
    #[inline(always)]
    fn integrands(&mut self, nodes: Range<usize>) {
        let (i1, i2) = (&mut self.i1[nodes.clone()], &mut self.i2[nodes.clone()]);
        i1.fill(0.0);
        i2.fill(0.0);
        for (s, state) in self.history.iter().enumerate() {
            let (linear, flux) = (
                self.scheme.linear[s],
                self.scheme.flux * self.scheme.order.formula().beta[s],
            );
            for (((i1, i2), u), phi) in i1
                .iter_mut()
                .zip(&mut *i2)
                .zip(&state[nodes.clone()])
                .zip(&self.phi[nodes.clone()])
            {
                let v = u - phi;
                *i1 += linear * v;
                *i2 += flux * v * (0.5 * v + phi);
            }
        }
    }
}

impl<C: Convolution> Stepper for Nodal<C> {
    fn load(&mut self, history: &[Vec<f64>]) {
        for (share, state) in self.history.iter_mut().zip(history) {
            share.copy_from_slice(&state[self.convolution.rows()]);
        }
    }

    fn advance(&mut self, steps: u64) {
        vectorised(
            #[inline(always)]
            || {
                for _ in 0..steps {
                    self.step()
                }
            },
        );
    }

    fn gather(&self, age: usize) -> Vec<f64> {
        self.convolution.gather(&self.history[age])
    }

    fn max_abs(&self) -> f64 {
        max_abs(&self.history[0])
    }
}
