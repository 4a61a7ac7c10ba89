//! The two halves of a step for one vector of panels: the SBDF sums and the panel matrix, and then
//! the waves that arrive. Lanes never mix.
//!
//! Rows i and `PAIRS + i` of a finished state are nodes i and 15 - i. Between the two halves, the
//! newest state holds their even and odd part instead.

use pulp::Simd;

use super::matrix::{Matrix, OUTPUTS, PAIRS};
use crate::solver::Order;
use crate::solver::math::NODES;

pub type Rows<S> = [<S as Simd>::f64s; NODES];

/// The row that holds a node.
pub fn row(node: usize) -> usize {
    if node < PAIRS {
        node
    } else {
        PAIRS + NODES - 1 - node
    }
}

/// Room for the inputs of the matrix, by parity and pair, in which no vector straddles two cache lines.
#[repr(align(64))]
pub struct Inputs<S: Simd>([[[S::f64s; 2]; PAIRS]; 2]);

impl<S: Simd> Inputs<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[[simd.splat_f64s(0.0); 2]; PAIRS]; 2])
    }
}

/// The last states of a vector of panels.
pub struct History<'a, S: Simd, const ORDER: usize> {
    pub states: &'a mut [Rows<S>; ORDER],
    /// Which of them has each age.
    pub slots: [usize; ORDER],
}

impl<S: Simd, const ORDER: usize> History<'_, S, ORDER> {
    /// Adds the real and imaginary parts of `A + B` and `A - B` to the newest state.
    #[inline(always)]
    pub fn finish(&mut self, simd: S, matrix: &Matrix, arriving: &[S::f64s; 4]) {
        for i in 0..PAIRS {
            self.finish_pair(simd, matrix, arriving, i);
        }
    }

    #[inline(always)]
    fn finish_pair(&mut self, simd: S, matrix: &Matrix, arriving: &[S::f64s; 4], i: usize) {
        let state = &mut self.states[self.slots[0]];
        let mut parts = [state[i], state[PAIRS + i]];
        for (parity, part) in parts.iter_mut().enumerate() {
            let [of_re, of_im] = matrix.arriving[parity][i];
            *part = simd.mul_add_e_f64s(simd.splat_f64s(of_re), arriving[2 * parity], *part);
            *part = simd.mul_add_e_f64s(simd.splat_f64s(of_im), arriving[2 * parity + 1], *part);
        }
        state[i] = simd.add_f64s(parts[0], parts[1]);
        state[PAIRS + i] = simd.sub_f64s(parts[0], parts[1]);
    }

    /// Replaces the oldest state with the panels' own part of the next, and returns the real and
    /// imaginary parts of the A and B that leave. With `arriving`, it first finishes the last step.
    ///
    /// The flux of a value is its product with `factor(age, row, value)`.
    #[inline(always)]
    pub fn begin(
        &mut self,
        simd: S,
        matrix: &Matrix,
        arriving: Option<&[S::f64s; 4]>,
        inputs: &mut Inputs<S>,
        factor: impl Fn(usize, usize, S::f64s) -> S::f64s,
    ) -> [S::f64s; 4] {
        // With 32 registers the sums of both parities fit, and arithmetic hides the wait for each
        // row. With 16, short loops whose turns do not wait for each other are faster.
        let at_once = S::REGISTER_COUNT >= 32;
        if let (Some(arriving), false) = (arriving, at_once) {
            self.finish(simd, matrix, arriving);
        }
        let mut sums = [[simd.splat_f64s(0.0); OUTPUTS]; 2];
        let [evens, odds] = &mut inputs.0;
        for (i, kept) in evens.iter_mut().zip(odds).enumerate() {
            if let (Some(arriving), true) = (arriving, at_once) {
                self.finish_pair(simd, matrix, arriving, i);
            }
            let [i1, i2] = self.integrands(simd, matrix, i, &factor);
            let [mirror_i1, mirror_i2] = self.integrands(simd, matrix, PAIRS + i, &factor);
            let even = [simd.add_f64s(i1, mirror_i1), simd.sub_f64s(i2, mirror_i2)];
            let odd = [simd.sub_f64s(i1, mirror_i1), simd.add_f64s(i2, mirror_i2)];
            if at_once {
                accumulate(simd, &matrix.local[0][i], &even, &mut sums[0]);
                accumulate(simd, &matrix.local[1][i], &odd, &mut sums[1]);
            } else {
                (*kept.0, *kept.1) = (even, odd);
            }
        }
        let oldest = self.states[self.slots[ORDER - 1]]
            .as_chunks_mut::<PAIRS>()
            .0;
        for parity in 0..2 {
            if !at_once {
                accumulate(
                    simd,
                    matrix.local[parity].as_flattened(),
                    inputs.0[parity].as_flattened(),
                    &mut sums[parity],
                );
            }
            oldest[parity].copy_from_slice(&sums[parity][..PAIRS]);
        }
        let [even, odd] = sums;
        [
            simd.sub_f64s(even[PAIRS], odd[PAIRS]),
            simd.sub_f64s(even[0], odd[0]),
            simd.add_f64s(even[PAIRS], odd[PAIRS]),
            simd.add_f64s(even[0], odd[0]),
        ]
    }

    /// `I1` and `Σ (β_s/β_1) flux_s` in one row.
    #[inline(always)]
    fn integrands(
        &self,
        simd: S,
        matrix: &Matrix,
        row: usize,
        factor: &impl Fn(usize, usize, S::f64s) -> S::f64s,
    ) -> [S::f64s; 2] {
        let u = self.states[self.slots[0]][row];
        let mut i1 = simd.mul_f64s(simd.splat_f64s(matrix.linear[0]), u);
        let mut i2 = simd.mul_f64s(u, factor(0, row, u));
        let beta = const { Order::ALL[ORDER - 1].formula().beta };
        for s in 1..ORDER {
            let u = self.states[self.slots[s]][row];
            let ratio = simd.splat_f64s(beta[s] / beta[0]);
            i1 = simd.mul_add_e_f64s(simd.splat_f64s(matrix.linear[s]), u, i1);
            i2 = simd.mul_add_e_f64s(simd.mul_f64s(ratio, u), factor(s, row, u), i2);
        }
        [i1, i2]
    }
}

/// Adds some inputs to the outputs of one parity.
#[inline(always)]
fn accumulate<S: Simd>(
    simd: S,
    columns: &[[f64; OUTPUTS]],
    inputs: &[S::f64s],
    sums: &mut [S::f64s; OUTPUTS],
) {
    for (column, &input) in columns.iter().zip(inputs) {
        for (sum, &entry) in sums.iter_mut().zip(column) {
            *sum = simd.mul_add_e_f64s(simd.splat_f64s(entry), input, *sum);
        }
    }
}
