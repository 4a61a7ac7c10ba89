//! The hot loop: the SBDF sums and the panel matrix, with a panel in each SIMD lane.
//!
//! Lanes never mix, so a panel's bits do not depend on where a rank's share begins.

use pulp::{Simd, WithSimd};

use super::coupling::Waves;
use super::matrix::{Matrix, OUTPUTS, PAIRS};
use crate::solver::math::NODES;
use crate::solver::sbdf::BETA;
use crate::solver::simd::{ARCH, Aligned, lanes, max_abs};

/// A step begins with each panel's own part, and finishes by adding the waves that arrive.
#[derive(Clone, Copy)]
pub enum Pass {
    Begin,
    FinishAndBegin,
    Finish,
}

/// The history, indexed by tile, slot, row and lane. A tile is one vector of panels.
///
/// Rows i and `PAIRS + i` of a finished state are nodes i and 15 - i. Between the two halves of
/// a step, the newest slot holds their even and odd part instead.
pub struct Tiles {
    data: Aligned,
    order: usize,
    lanes: usize,
    newest: usize,
}

impl Tiles {
    pub fn new(panels: usize, order: usize) -> Self {
        let lanes = lanes();
        Self {
            data: Aligned::zeros(panels.next_multiple_of(lanes) * order * NODES),
            order,
            lanes,
            newest: 0,
        }
    }

    /// Where the nodes of a panel are, `age` steps ago.
    fn places(&self, age: usize, panel: usize) -> impl Iterator<Item = usize> + use<> {
        let (lanes, slot) = (self.lanes, (self.newest + age) % self.order);
        let first = (panel / lanes * self.order + slot) * NODES * lanes + panel % lanes;
        (0..NODES).map(move |node| {
            first
                + lanes
                    * if node < PAIRS {
                        node
                    } else {
                        PAIRS + NODES - 1 - node
                    }
        })
    }

    pub fn write(&mut self, age: usize, state: &[f64]) {
        for (panel, values) in state.chunks(NODES).enumerate() {
            self.places(age, panel)
                .zip(values)
                .for_each(|(place, value)| self.data[place] = *value);
        }
    }

    pub fn read(&self, age: usize, state: &mut [f64]) {
        for (panel, values) in state.chunks_mut(NODES).enumerate() {
            self.places(age, panel)
                .zip(values)
                .for_each(|(place, value)| *value = self.data[place]);
        }
    }

    pub fn max_abs(&self) -> f64 {
        let newest = self
            .data
            .chunks(NODES * self.lanes)
            .skip(self.newest)
            .step_by(self.order);
        f64::from_bits(newest.map(|slot| max_abs(slot).to_bits()).fold(0, u64::max))
    }

    pub fn sweep(&mut self, pass: Pass, matrix: &Matrix, waves: &mut Waves) {
        match self.order {
            1 => self.sweep_order::<1>(pass, matrix, waves),
            2 => self.sweep_order::<2>(pass, matrix, waves),
            3 => self.sweep_order::<3>(pass, matrix, waves),
            _ => self.sweep_order::<4>(pass, matrix, waves),
        }
    }

    fn sweep_order<const ORDER: usize>(&mut self, pass: Pass, matrix: &Matrix, waves: &mut Waves) {
        let tiles = self;
        match pass {
            Pass::Begin => ARCH.dispatch(Sweep::<ORDER, false, true> {
                tiles,
                matrix,
                waves,
            }),
            Pass::FinishAndBegin => ARCH.dispatch(Sweep::<ORDER, true, true> {
                tiles,
                matrix,
                waves,
            }),
            Pass::Finish => ARCH.dispatch(Sweep::<ORDER, true, false> {
                tiles,
                matrix,
                waves,
            }),
        }
    }
}

struct Sweep<'a, const ORDER: usize, const FINISH: bool, const BEGIN: bool> {
    tiles: &'a mut Tiles,
    matrix: &'a Matrix,
    waves: &'a mut Waves,
}

impl<const ORDER: usize, const FINISH: bool, const BEGIN: bool> WithSimd
    for Sweep<'_, ORDER, FINISH, BEGIN>
{
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let slots: [usize; ORDER] = std::array::from_fn(|age| (self.tiles.newest + age) % ORDER);
        let tiles = S::as_mut_simd_f64s(&mut self.tiles.data)
            .0
            .as_chunks_mut::<NODES>()
            .0
            .as_chunks_mut::<ORDER>()
            .0;
        let (arriving, leaving) = self.waves.vectors::<S>();
        let [a_re, a_im, b_re, b_im] = leaving;
        let mut inputs = [[simd.splat_f64s(0.0); NODES]; 2];
        for (index, tile) in tiles.iter_mut().enumerate() {
            // Left to itself, the compiler hoists all 300 broadcasts out of this loop and spills them.
            let matrix = std::hint::black_box(self.matrix);
            for i in 0..PAIRS {
                if FINISH {
                    finish(simd, matrix, i, &arriving[index], &mut tile[slots[0]]);
                }
                if BEGIN {
                    let [i1, i2] = integrands(simd, matrix, tile, slots, i);
                    let [mirror_i1, mirror_i2] = integrands(simd, matrix, tile, slots, PAIRS + i);
                    inputs[0][i] = simd.add_f64s(i1, mirror_i1);
                    inputs[1][i] = simd.sub_f64s(i1, mirror_i1);
                    inputs[0][PAIRS + i] = simd.sub_f64s(i2, mirror_i2);
                    inputs[1][PAIRS + i] = simd.add_f64s(i2, mirror_i2);
                }
            }
            if BEGIN {
                let oldest = &mut tile[slots[ORDER - 1]];
                let even = multiply(simd, &matrix.local[0], &inputs[0]);
                oldest[..PAIRS].copy_from_slice(&even[..PAIRS]);
                let odd = multiply(simd, &matrix.local[1], &inputs[1]);
                oldest[PAIRS..].copy_from_slice(&odd[..PAIRS]);
                a_re[index] = simd.sub_f64s(even[PAIRS], odd[PAIRS]);
                a_im[index] = simd.sub_f64s(even[0], odd[0]);
                b_re[index] = simd.add_f64s(even[PAIRS], odd[PAIRS]);
                b_im[index] = simd.add_f64s(even[0], odd[0]);
            }
        }
        if BEGIN {
            self.tiles.newest = slots[ORDER - 1];
        }
    }
}

/// Adds the arriving waves to pair i, and turns its even and odd part into nodal values.
#[inline(always)]
fn finish<S: Simd>(
    simd: S,
    matrix: &Matrix,
    i: usize,
    arriving: &[S::f64s; 4],
    state: &mut [S::f64s; NODES],
) {
    let mut parts = [state[i], state[PAIRS + i]];
    for (parity, part) in parts.iter_mut().enumerate() {
        let [of_re, of_im] = matrix.arriving[parity][i];
        *part = simd.mul_add_e_f64s(simd.splat_f64s(of_re), arriving[2 * parity], *part);
        *part = simd.mul_add_e_f64s(simd.splat_f64s(of_im), arriving[2 * parity + 1], *part);
    }
    state[i] = simd.add_f64s(parts[0], parts[1]);
    state[PAIRS + i] = simd.sub_f64s(parts[0], parts[1]);
}

/// `I1` and `Σ (β_s/β_1) u_s²` in one row.
#[inline(always)]
fn integrands<S: Simd, const ORDER: usize>(
    simd: S,
    matrix: &Matrix,
    tile: &[[S::f64s; NODES]; ORDER],
    slots: [usize; ORDER],
    row: usize,
) -> [S::f64s; 2] {
    let u = tile[slots[0]][row];
    let mut i1 = simd.mul_f64s(simd.splat_f64s(matrix.linear[0]), u);
    let mut i2 = simd.mul_f64s(u, u);
    for s in 1..ORDER {
        let u = tile[slots[s]][row];
        let ratio = simd.splat_f64s(BETA[ORDER - 1][s] / BETA[ORDER - 1][0]);
        i1 = simd.mul_add_e_f64s(simd.splat_f64s(matrix.linear[s]), u, i1);
        i2 = simd.mul_add_e_f64s(simd.mul_f64s(ratio, u), u, i2);
    }
    [i1, i2]
}

#[inline(always)]
fn multiply<S: Simd>(
    simd: S,
    matrix: &[[f64; OUTPUTS]; NODES],
    inputs: &[S::f64s; NODES],
) -> [S::f64s; OUTPUTS] {
    let mut sums = [simd.splat_f64s(0.0); OUTPUTS];
    for (column, &input) in matrix.iter().zip(inputs) {
        for (sum, &entry) in sums.iter_mut().zip(column) {
            *sum = simd.mul_add_e_f64s(simd.splat_f64s(entry), input, *sum);
        }
    }
    sums
}
