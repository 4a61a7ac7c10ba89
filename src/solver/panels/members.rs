//! Several states of one problem, with a state in each SIMD lane, so that no lane is idle on a
//! short domain. They are the members of an ensemble, or tangent vectors.
//!
//! Each sum is formed in the order in which `Panels` forms it, so a member has the same bits here
//! as by itself.

use std::array::from_fn;
use std::sync::Arc;

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use super::arithmetic::{History, Inputs, row};
use super::coupling::Ends;
use super::lane_waves::LaneWaves;
use super::layout::Layout;
use super::matrix::Matrix;
use crate::solver::green::Green;
use crate::solver::math::NODES;
use crate::solver::sbdf::Scheme;
use crate::solver::simd::{ARCH, Aligned, lanes};
use crate::solver::{Order, Problem};

/// All that one scheme needs on one grid. It costs as much as some hundred steps, so it is shared.
pub struct Coefficients {
    pub(super) matrix: Matrix,
    /// `E(H)`.
    damping: Complex64,
    ends: Ends,
    pub(super) layout: Layout,
    order: Order,
}

impl Coefficients {
    pub fn new(problem: &Problem, scheme: Scheme, n: usize) -> Self {
        let (green, width) = (Green::new(problem, scheme.delta), 2.0 / (n / NODES) as f64);
        Self {
            matrix: Matrix::new(&green, &scheme, width),
            damping: green.wave(width),
            ends: Ends::new(problem, &green),
            layout: Layout::new(problem, scheme.delta, n, 1),
            order: scheme.order,
        }
    }
}

pub struct Members {
    coefficients: Arc<Coefficients>,
    /// The history, indexed by group, panel, slot, row and lane. A group fills one SIMD vector.
    data: Aligned,
    lanes: usize,
    newest: usize,
}

impl Members {
    /// `count` states that are zero.
    pub fn new(coefficients: Arc<Coefficients>, count: usize) -> Self {
        let values = NODES * coefficients.layout.count * coefficients.order.get();
        Self {
            data: Aligned::zeros(count.next_multiple_of(lanes()) * values),
            coefficients,
            lanes: lanes(),
            newest: 0,
        }
    }

    /// `count` tangent vectors that are zero. They have the problem's G, but zero wall values.
    pub fn tangents(problem: &Problem, scheme: Scheme, n: usize, count: usize) -> Self {
        let coefficients = Coefficients {
            ends: Ends::new(&problem.homogeneous(), &Green::new(problem, scheme.delta)),
            ..Coefficients::new(problem, scheme, n)
        };
        Self::new(Arc::new(coefficients), count)
    }

    /// Where the nodes of a member are, `age` steps ago. The rest of its group follow each.
    fn places(&self, age: usize, member: usize) -> impl Iterator<Item = usize> + use<> {
        let (order, panels) = (
            self.coefficients.order.get(),
            self.coefficients.layout.count,
        );
        let (lanes, slot) = (self.lanes, (self.newest + age) % order);
        let (first, lane) = (member / lanes * panels, member % lanes);
        (0..panels * NODES).map(move |node| {
            (((first + node / NODES) * order + slot) * NODES + row(node % NODES)) * lanes + lane
        })
    }

    pub fn read(&self, age: usize, member: usize) -> impl Iterator<Item = f64> {
        self.places(age, member).map(|place| self.data[place])
    }

    pub fn write(&mut self, age: usize, member: usize, values: impl IntoIterator<Item = f64>) {
        for (place, value) in self.places(age, member).zip(values) {
            self.data[place] = value;
        }
    }

    /// Steps the members as tangent vectors, with `2 u w` for `u²`: once for each window of
    /// `order` in the solution's `states`, which are oldest first.
    pub fn advance_along(&mut self, states: &[Vec<f64>]) {
        let factors = |u: &Vec<f64>| {
            let panels = u.as_chunks::<NODES>().0.iter();
            // `row` is its own inverse.
            panels.map(|u| from_fn(|i| 2.0 * u[row(i)])).collect()
        };
        let factors: Vec<_> = states.iter().map(factors).collect();
        self.take_steps::<true>(states.len() + 1 - self.coefficients.order.get(), &factors);
    }

    fn take_steps<const TANGENT: bool>(&mut self, steps: usize, factors: &[Vec<[f64; NODES]>]) {
        let order = self.coefficients.order.get();
        match self.coefficients.order {
            _ if steps == 0 => {}
            Order::First => ARCH.dispatch(Steps::<1, TANGENT>(self, steps, factors)),
            Order::Second => ARCH.dispatch(Steps::<2, TANGENT>(self, steps, factors)),
            Order::Third => ARCH.dispatch(Steps::<3, TANGENT>(self, steps, factors)),
            Order::Fourth => ARCH.dispatch(Steps::<4, TANGENT>(self, steps, factors)),
        }
        self.newest = (self.newest + steps * (order - 1)) % order;
    }
}

/// One group, each of whose states is indexed by node and then by lane.
#[cfg(any(test, feature = "python"))]
impl crate::solver::stepper::Stepper for Members {
    fn load(&mut self, history: &[Vec<f64>]) {
        for (age, state) in history.iter().enumerate() {
            for (place, values) in self.places(age, 0).zip(state.chunks(self.lanes)) {
                self.data[place..][..self.lanes].copy_from_slice(values);
            }
        }
    }

    fn advance(&mut self, steps: u64) {
        self.take_steps::<false>(steps as usize, &[]);
    }

    fn gather(&self, age: usize) -> Vec<f64> {
        let mut state = Vec::with_capacity(self.data.len() / self.coefficients.order.get());
        for place in self.places(age, 0) {
            state.extend_from_slice(&self.data[place..][..self.lanes]);
        }
        state
    }

    fn max_abs(&self) -> f64 {
        let panels = self.data.chunks(NODES * self.lanes).skip(self.newest);
        let largest = panels
            .step_by(self.coefficients.order.get())
            .map(crate::solver::max_abs);
        f64::from_bits(largest.map(f64::to_bits).fold(0, u64::max))
    }
}

/// The members, how many steps they take, and for tangent vectors 2u by step, panel and row.
struct Steps<'a, const ORDER: usize, const TANGENT: bool>(
    &'a mut Members,
    usize,
    &'a [Vec<[f64; NODES]>],
);

impl<const ORDER: usize, const TANGENT: bool> WithSimd for Steps<'_, ORDER, TANGENT> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(members, steps, factors) = self;
        let coefficients = &*members.coefficients;
        let rows = S::as_mut_simd_f64s(&mut members.data).0.as_chunks_mut().0;
        let mut waves = LaneWaves::new(simd, &coefficients.layout);
        let mut inputs = Inputs::new(simd);
        // A group takes all its steps while it is in cache.
        for group in (rows.as_chunks_mut::<ORDER>().0).chunks_mut(coefficients.layout.count) {
            let mut slots: [usize; ORDER] = from_fn(|age| (members.newest + age) % ORDER);
            for step in 0..steps {
                for (panel, states) in group.iter_mut().enumerate() {
                    let by_age: Option<[_; ORDER]> =
                        TANGENT.then(|| from_fn(|age| &factors[step + ORDER - 1 - age][panel]));
                    let leaving = History { states, slots }.begin(
                        simd,
                        std::hint::black_box(&coefficients.matrix),
                        (step > 0).then_some(&waves.arriving[panel]),
                        &mut inputs,
                        #[inline(always)]
                        |age, row, u| match by_age {
                            Some(by_age) => simd.splat_f64s(by_age[age][row]),
                            None => u,
                        },
                    );
                    waves.leave(panel, leaving);
                }
                slots = from_fn(|age| slots[(age + ORDER - 1) % ORDER]);
                waves.carry(coefficients.damping, &coefficients.ends);
            }
            for (states, arriving) in group.iter_mut().zip(&waves.arriving) {
                let matrix = std::hint::black_box(&coefficients.matrix);
                History { states, slots }.finish(simd, matrix, arriving);
            }
        }
    }
}
