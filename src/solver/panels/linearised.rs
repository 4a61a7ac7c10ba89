//! The step of tangent vectors, with a vector in each SIMD lane, so that none is idle on a short domain.
//!
//! A tangent vector w takes the same step as u, with `2 u w` for `u²` and zero wall values.

use std::array::from_fn;

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use super::arithmetic::{History, Inputs, row};
use super::coupling::Ends;
use super::matrix::Matrix;
use crate::solver::Problem;
use crate::solver::green::Green;
use crate::solver::math::NODES;
use crate::solver::sbdf::Scheme;
use crate::solver::simd::{ARCH, Aligned, lanes};

pub struct Linearised {
    matrix: Matrix,
    /// `E(H)`.
    damping: Complex64,
    /// What the ends send back for each part of A and B that reaches them.
    ends: [[f64; 4]; 4],
    /// The history, indexed by group, panel, slot, row and lane. A group is one SIMD vector of vectors.
    data: Aligned,
    panels: usize,
    order: usize,
    lanes: usize,
    newest: usize,
}

impl Linearised {
    /// `count` vectors that are zero.
    pub fn new(problem: &Problem, scheme: Scheme, n: usize, count: usize) -> Self {
        let (green, panels) = (Green::new(problem, scheme.delta), n / NODES);
        let ends = Ends::new(&problem.homogeneous(), &green);
        let response = |part| {
            let [a, b] = bytemuck::cast::<[f64; 4], _>(from_fn(|k| f64::from(k == part)));
            bytemuck::cast(ends.send_back([b, a]))
        };
        Self {
            matrix: Matrix::new(&green, &scheme, 2.0 / panels as f64),
            damping: green.wave(2.0 / panels as f64),
            ends: from_fn(response),
            data: Aligned::zeros(count.next_multiple_of(lanes()) * n * scheme.order),
            panels,
            order: scheme.order,
            lanes: lanes(),
            newest: 0,
        }
    }

    /// Where the nodes of a vector are, `age` steps ago.
    fn places(&self, age: usize, vector: usize) -> impl Iterator<Item = usize> + use<> {
        let (order, lanes, slot) = (self.order, self.lanes, (self.newest + age) % self.order);
        let (first, lane) = (vector / lanes * self.panels, vector % lanes);
        (0..self.panels * NODES).map(move |node| {
            (((first + node / NODES) * order + slot) * NODES + row(node % NODES)) * lanes + lane
        })
    }

    pub fn read(&self, age: usize, vector: usize) -> impl Iterator<Item = f64> {
        self.places(age, vector).map(|place| self.data[place])
    }

    pub fn write(&mut self, age: usize, vector: usize, values: impl IntoIterator<Item = f64>) {
        for (place, value) in self.places(age, vector).zip(values) {
            self.data[place] = value;
        }
    }

    /// Takes a step for each window of `order` in the solution's `states`, which are oldest first.
    pub fn advance(&mut self, states: &[Vec<f64>]) {
        let factors = |u: &Vec<f64>| {
            let panels = u.as_chunks::<NODES>().0.iter();
            // `row` is its own inverse.
            panels.map(|u| from_fn(|i| 2.0 * u[row(i)])).collect()
        };
        let factors: Vec<_> = states.iter().map(factors).collect();
        match self.order {
            1 => ARCH.dispatch(Steps::<1>(self, &factors)),
            2 => ARCH.dispatch(Steps::<2>(self, &factors)),
            3 => ARCH.dispatch(Steps::<3>(self, &factors)),
            _ => ARCH.dispatch(Steps::<4>(self, &factors)),
        }
        let steps = states.len() + 1 - self.order;
        self.newest = (self.newest + steps * (self.order - 1)) % self.order;
    }
}

/// The vectors, and 2u by step, panel and row.
struct Steps<'a, const ORDER: usize>(&'a mut Linearised, &'a [Vec<[f64; NODES]>]);

impl<const ORDER: usize> WithSimd for Steps<'_, ORDER> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(vectors, factors) = self;
        let rows = S::as_mut_simd_f64s(&mut vectors.data).0.as_chunks_mut().0;
        let zeros = [simd.splat_f64s(0.0); 4];
        let (mut waves, mut inputs) = (vec![zeros; vectors.panels], Inputs::new(simd));
        // A group takes all its steps while it is in cache.
        for group in rows.as_chunks_mut::<ORDER>().0.chunks_mut(vectors.panels) {
            let mut slots: [usize; ORDER] = from_fn(|age| (vectors.newest + age) % ORDER);
            for window in factors.windows(ORDER) {
                for (panel, (states, leaving)) in group.iter_mut().zip(&mut waves).enumerate() {
                    let by_age: [_; ORDER] = from_fn(|age| &window[ORDER - 1 - age][panel]);
                    *leaving = History { states, slots }.begin(
                        simd,
                        std::hint::black_box(&vectors.matrix),
                        None,
                        &mut inputs,
                        #[inline(always)]
                        |age, row, _| simd.splat_f64s(by_age[age][row]),
                    );
                }
                slots.rotate_right(1);

                let (reaching, mut entering) =
                    (carry(simd, vectors.damping, &mut waves, None), zeros);
                for (part, response) in reaching.into_iter().zip(vectors.ends) {
                    for (sum, weight) in entering.iter_mut().zip(response) {
                        *sum = simd.mul_add_e_f64s(simd.splat_f64s(weight), part, *sum);
                    }
                }
                carry(simd, vectors.damping, &mut waves, Some(entering));
                for (states, &[a_re, a_im, b_re, b_im]) in group.iter_mut().zip(&waves) {
                    let arriving = [
                        simd.add_f64s(a_re, b_re),
                        simd.add_f64s(a_im, b_im),
                        simd.sub_f64s(a_re, b_re),
                        simd.sub_f64s(a_im, b_im),
                    ];
                    let matrix = std::hint::black_box(&vectors.matrix);
                    History { states, slots }.finish(simd, matrix, &arriving);
                }
            }
        }
    }
}

/// Carries A to the right end and B to the left, and returns them. Given what enters at the ends,
/// it also replaces the waves that leave each panel with those that arrive.
#[inline(always)]
fn carry<S: Simd>(
    simd: S,
    damping: Complex64,
    waves: &mut [[S::f64s; 4]],
    entering: Option<[S::f64s; 4]>,
) -> [S::f64s; 4] {
    let (re, im) = (simd.splat_f64s(damping.re), simd.splat_f64s(damping.im));
    let minus_im = simd.splat_f64s(-damping.im);
    let mut sums = entering.unwrap_or([simd.splat_f64s(0.0); 4]);
    for right in 0..waves.len() {
        for (part, panel) in [(0, right), (2, waves.len() - 1 - right)] {
            let ([x, y], wave) = ([sums[part], sums[part + 1]], &mut waves[panel]);
            sums[part] = simd.mul_add_e_f64s(re, x, simd.mul_add_e_f64s(minus_im, y, wave[part]));
            sums[part + 1] = simd.mul_add_e_f64s(re, y, simd.mul_add_e_f64s(im, x, wave[part + 1]));
            if entering.is_some() {
                (wave[part], wave[part + 1]) = (x, y);
            }
        }
    }
    sums
}
