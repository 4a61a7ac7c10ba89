//! How far the waves reach, and how ranks divide the panels.
//!
//! A step of a panel depends only on the panels within reach. So a rank that also holds `depth`
//! times that many of each neighbour's panels, its halo, can take `depth` steps alone. It repeats
//! the neighbour's arithmetic there, and so has the same bits.

use std::ops::Range;

use super::waves::MARGIN;
use crate::solver::green::Green;
use crate::solver::math::NODES;
use crate::solver::{Boundary, Problem};
use crate::team::shares;

/// A wave is dropped once it is damped by 2⁻⁵⁶, a sixteenth of an ulp.
const NEGLIGIBLE: f64 = 56.0 * std::f64::consts::LN_2;

/// A message between hosts takes about as long as a step of this many panels.
const MESSAGE: usize = 256;

#[derive(Clone, Copy)]
pub struct Layout {
    /// The panels of the whole domain.
    pub count: usize,
    pub boundary: Boundary,
    /// The panels within which a wave dies, or `None` if the whole domain must be summed. It
    /// depends on the problem alone.
    pub reach: Option<usize>,
    /// How many shares there are. With one, each rank of the team computes the whole domain.
    pub shares: usize,
    /// The steps between two exchanges of halos, or 0 if there are none.
    pub depth: usize,
}

impl Layout {
    pub fn new(problem: &Problem, delta: f64, n: usize, ranks: usize) -> Self {
        let count = n / NODES;
        let width = 2.0 / count as f64;
        let reach = (NEGLIGIBLE / (Green::new(problem, delta).b() * width)).ceil() as usize;
        // With twice the reach between them, the two ends are independent of each other.
        let reach = (reach <= MARGIN && 2 * reach <= count).then_some(reach);
        // A halo must come from the next rank alone.
        let shares = if count / ranks >= reach.unwrap_or(1) {
            ranks
        } else {
            1
        };
        // A step costs `MESSAGE / depth` in messages, and `reach * depth / 2` in repeated panels.
        let depth = reach.filter(|_| shares > 1).map_or(0, |reach| {
            let best = (2 * MESSAGE / reach).isqrt();
            best.min(count / shares / (2 * reach)).max(1)
        });
        Self {
            count,
            boundary: problem.boundary,
            reach,
            shares,
            depth,
        }
    }

    /// The panels in one halo.
    pub fn halo(&self) -> usize {
        self.depth * self.reach.unwrap_or(0)
    }

    /// Where each share starts, in units of which a panel has `per_panel`.
    pub fn bounds(&self, per_panel: usize) -> Vec<usize> {
        let bounds = shares(self.count, self.shares, self.shares);
        bounds.iter().map(|bound| bound * per_panel).collect()
    }

    pub fn part(&self, rank: usize) -> Part {
        let (bounds, rank) = (self.bounds(1), rank % self.shares);
        let outermost = [rank == 0, rank + 1 == self.shares];
        let walls = outermost.map(|end| end && self.boundary == Boundary::Walls);
        Part {
            share: bounds[rank]..bounds[rank + 1],
            walls,
            halos: walls.map(|wall| if wall { 0 } else { self.halo() }),
        }
    }
}

/// What one rank holds: a halo, its share, and another halo. Side 0 is the left.
#[derive(Clone)]
pub struct Part {
    /// By the numbers that its panels have in the whole domain.
    pub share: Range<usize>,
    pub walls: [bool; 2],
    pub halos: [usize; 2],
}

impl Part {
    pub fn held(&self) -> usize {
        self.halos[0] + self.share.len() + self.halos[1]
    }

    /// The share and up to `more` panels of each halo, counted from the first panel held.
    pub fn around_share(&self, more: usize) -> Range<usize> {
        let [left, right] = self.halos;
        left.saturating_sub(more)..left + self.share.len() + right.min(more)
    }
}
