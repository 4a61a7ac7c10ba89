//! The hot loop: a pass over the history, with a panel in each SIMD lane.
//!
//! Lanes never mix, so a panel's bits do not depend on where a rank's share begins.

use std::ops::Range;

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use super::arithmetic::{History, Inputs, row};
use super::matrix::Matrix;
use super::waves::Waves;
use crate::solver::Order;
use crate::solver::math::NODES;
use crate::solver::simd::{ARCH, Aligned, MAX_LANES, lanes, max_abs};

/// A step begins with each panel's own part, and finishes by adding the waves that arrive.
#[derive(Clone, Copy)]
pub enum Pass {
    Begin,
    FinishAndBegin,
    Finish,
}

/// The history, indexed by tile, slot, row and lane. A tile is one vector of panels.
pub struct Tiles {
    data: Aligned,
    order: Order,
    lanes: usize,
    newest: usize,
    /// What left each panel at the last two steps, by the parity of the step.
    waves: [Waves; 2],
    parity: usize,
    /// 1 in the lanes of the last tile that hold a panel. The others get no waves, and so stay zero.
    used: [f64; MAX_LANES],
}

/// What is the same for every tile.
pub struct Rule {
    pub matrix: Matrix,
    pub damping: Complex64,
    pub reach: usize,
}

impl Tiles {
    pub fn new(panels: usize, order: Order) -> Self {
        let lanes = lanes();
        Self {
            data: Aligned::zeros(panels.next_multiple_of(lanes) * order.get() * NODES),
            order,
            lanes,
            newest: 0,
            waves: [0, 1].map(|_| Waves::new(panels)),
            parity: 0,
            used: std::array::from_fn(|lane| f64::from(lane <= (panels + lanes - 1) % lanes)),
        }
    }

    /// Where row 0 of a panel is, `age` steps ago. The next rows are each `lanes` further.
    fn place(&self, age: usize, panel: usize) -> usize {
        // The lanes are a power of two, and a division would cost more than the copy.
        let (tile, lane) = (panel >> self.lanes.ilog2(), panel & (self.lanes - 1));
        let slot = self.newest + age;
        let slot = slot.checked_sub(self.order.get()).unwrap_or(slot);
        (tile * self.order.get() + slot) * NODES * self.lanes + lane
    }

    pub fn write(&mut self, age: usize, panel: usize, values: &[f64; NODES]) {
        let first = self.place(age, panel);
        let rows = &mut self.data[first..];
        for (node, value) in values.iter().enumerate() {
            rows[row(node) * self.lanes] = *value;
        }
    }

    pub fn read(&self, age: usize, panel: usize) -> [f64; NODES] {
        let rows = &self.data[self.place(age, panel)..];
        std::array::from_fn(|node| rows[row(node) * self.lanes])
    }

    /// The history of some panels, in a form that does not depend on the number of lanes.
    pub fn pack(&self, panels: Range<usize>) -> Vec<f64> {
        let mut packed = Vec::with_capacity(panels.len() * self.order.get());
        for panel in panels {
            packed.extend((0..self.order.get()).map(|age| self.read(age, panel)));
        }
        packed.into_flattened()
    }

    pub fn unpack(&mut self, panels: Range<usize>, packed: &[f64]) {
        for (panel, history) in panels.zip(packed.as_chunks().0.chunks(self.order.get())) {
            for (age, values) in history.iter().enumerate() {
                self.write(age, panel, values);
            }
        }
    }

    /// The largest magnitude in the newest state of some panels, or NaN.
    pub fn max_abs(&self, panels: Range<usize>) -> f64 {
        let from = panels.start.next_multiple_of(self.lanes).min(panels.end);
        let to = (panels.end / self.lanes * self.lanes).max(from);
        let whole_tiles = (from..to)
            .step_by(self.lanes)
            .map(|panel| max_abs(&self.data[self.place(0, panel)..][..NODES * self.lanes]));
        let others = (panels.start..from)
            .chain(to..panels.end)
            .map(|panel| max_abs(&self.read(0, panel)));
        f64::from_bits(
            whole_tiles
                .chain(others)
                .map(f64::to_bits)
                .fold(0, u64::max),
        )
    }

    pub fn lanes(&self) -> usize {
        self.lanes
    }

    pub fn count(&self) -> usize {
        self.data.len() / (self.order.get() * NODES * self.lanes)
    }

    /// What has left the panels at the step `ahead` of the last one that all tiles have begun.
    pub fn waves(&mut self, ahead: usize) -> &mut Waves {
        &mut self.waves[(self.parity + ahead) % 2]
    }

    /// Notes that every tile has begun so many more steps.
    pub fn count_steps(&mut self, steps: usize) {
        self.newest = (self.newest + steps * (self.order.get() - 1)) % self.order.get();
        self.parity = (self.parity + steps) % 2;
    }

    /// One pass over some tiles, which are `ahead` steps further than all have come.
    pub fn sweep(&mut self, pass: Pass, rule: &Rule, range: Range<usize>, ahead: usize) {
        let work = Work {
            tiles: self,
            rule,
            range,
            ahead,
        };
        match work.tiles.order {
            Order::First => work.run::<1>(pass),
            Order::Second => work.run::<2>(pass),
            Order::Third => work.run::<3>(pass),
            Order::Fourth => work.run::<4>(pass),
        }
    }
}

struct Work<'a> {
    tiles: &'a mut Tiles,
    rule: &'a Rule,
    range: Range<usize>,
    ahead: usize,
}

impl Work<'_> {
    fn run<const ORDER: usize>(self, pass: Pass) {
        match pass {
            Pass::Begin => ARCH.dispatch(Sweep::<ORDER, false, true>(self)),
            Pass::FinishAndBegin => ARCH.dispatch(Sweep::<ORDER, true, true>(self)),
            Pass::Finish => ARCH.dispatch(Sweep::<ORDER, true, false>(self)),
        }
    }
}

struct Sweep<'a, const ORDER: usize, const FINISH: bool, const BEGIN: bool>(Work<'a>);

impl<const ORDER: usize, const FINISH: bool, const BEGIN: bool> WithSimd
    for Sweep<'_, ORDER, FINISH, BEGIN>
{
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Work {
            tiles,
            rule,
            range,
            ahead,
        } = self.0;
        let slots: [usize; ORDER] =
            std::array::from_fn(|age| (tiles.newest + ahead * (ORDER - 1) + age) % ORDER);
        let [even, odd] = &mut tiles.waves;
        let (left, leaving) = if (tiles.parity + ahead).is_multiple_of(2) {
            (&*even, odd)
        } else {
            (&*odd, even)
        };
        let incoming = left.incoming(rule.damping, rule.reach);
        let [a_re, a_im, b_re, b_im] = leaving.vectors::<S>();
        let all = S::as_mut_simd_f64s(&mut tiles.data)
            .0
            .as_chunks_mut::<NODES>()
            .0
            .as_chunks_mut::<ORDER>()
            .0;
        let (last, zero) = (all.len().wrapping_sub(1), simd.splat_f64s(0.0));
        let mut inputs = Inputs::new(simd);
        for (index, states) in range.clone().zip(&mut all[range]) {
            // Left to itself, the compiler hoists all 300 broadcasts out of this loop and spills them.
            let matrix = std::hint::black_box(&rule.matrix);
            let mut arriving = if FINISH {
                incoming.at(simd, index)
            } else {
                [zero; 4]
            };
            if index == last {
                for part in &mut arriving {
                    *part = simd.mul_f64s(*part, S::as_simd_f64s(&tiles.used).0[0]);
                }
            }
            let mut history = History { states, slots };
            if BEGIN {
                [a_re[index], a_im[index], b_re[index], b_im[index]] = history.begin(
                    simd,
                    matrix,
                    FINISH.then_some(&arriving),
                    &mut inputs,
                    #[inline(always)]
                    |_, _, u| u,
                );
            } else {
                history.finish(simd, matrix, &arriving);
            }
        }
    }
}
