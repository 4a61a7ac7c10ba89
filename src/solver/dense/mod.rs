//! The paper's matrices M and N, with their rows spread over the ranks.

mod assembly;
mod product;

use std::ops::Range;

use assembly::Assembly;
pub use product::multiply;

use super::nodal::Convolution;
use super::simd::{Aligned, MAX_LANES};
use super::{LocalGrids, Problem, Ranks, Unbuilt};
use crate::team::{Team, shares};

/// The doubles in a row of M and N together.
pub fn row_length(n: usize) -> usize {
    (2 * (n + 1)).next_multiple_of(2 * MAX_LANES)
}

pub struct Dense<'a> {
    team: &'a dyn Team,
    /// Where each rank's rows start.
    bounds: Vec<usize>,
    /// The same, in `integrands`.
    pair_bounds: Vec<usize>,
    /// This rank's rows, with `M_ij` and `N_ij` side by side.
    matrix: Aligned,
    j: Vec<f64>,
    /// `I1` and `I2` side by side, so that one all-gather carries both.
    integrands: Aligned,
    backwards: bool,
}

impl<'a> Dense<'a> {
    /// Algorithm 1.
    pub fn assemble(
        problem: &Problem,
        delta: f64,
        n: usize,
        local: LocalGrids,
        ranks: Ranks<'a>,
    ) -> Result<Self, Unbuilt> {
        let team = ranks.team;
        let bounds = shares(n + 1, team.size(), team.size());
        let rows = bounds[team.rank()]..bounds[team.rank() + 1];
        let matrix = Aligned::try_zeros(rows.len() * row_length(n));
        let (false, Some(mut matrix)) = (team.any(matrix.is_none()), matrix) else {
            return Err(Unbuilt::OutOfMemory);
        };

        let mut assembly = Assembly::new(problem, delta, n, local);
        let mut work = rows.zip(matrix.chunks_mut(row_length(n)));
        let mut j = Vec::new();
        // The ranks meet after about a tenth of a second, to see whether one was told to stop.
        let batch = (200_000_000 / (n * n)).max(1);
        for _ in 0..(n + 1).div_ceil(team.size()).div_ceil(batch) {
            j.extend(
                work.by_ref()
                    .take(batch)
                    .map(|(i, row)| assembly.row(i, row)),
            );
            if team.any((ranks.stop)()) {
                return Err(Unbuilt::Stopped);
            }
        }
        let pair_bounds = bounds.iter().map(|bound| 2 * bound).collect();
        Ok(Self {
            team,
            bounds,
            pair_bounds,
            matrix,
            j,
            integrands: Aligned::zeros(row_length(n)),
            backwards: false,
        })
    }
}

impl Convolution for Dense<'_> {
    fn rows(&self) -> Range<usize> {
        self.bounds[self.team.rank()]..self.bounds[self.team.rank() + 1]
    }

    fn apply(&mut self, i1: &[f64], i2: &[f64], v: &mut [f64]) {
        let rows = self.rows();
        for ((pair, i1), i2) in self.integrands.as_chunks_mut().0[rows]
            .iter_mut()
            .zip(i1)
            .zip(i2)
        {
            *pair = [*i1, *i2];
        }
        self.team
            .all_gather(&mut self.integrands, &self.pair_bounds);
        // The rows that one step read last are still in cache when the next reads them first.
        self.backwards = !self.backwards;
        multiply(&self.matrix, &self.integrands, v, self.backwards);
        v.iter_mut().zip(&self.j).for_each(|(v, j)| *v += j);
    }

    fn gather(&self, share: &[f64]) -> Vec<f64> {
        let mut whole = vec![0.0; self.bounds[self.team.size()]];
        whole[self.rows()].copy_from_slice(share);
        self.team.all_gather(&mut whole, &self.bounds);
        whole
    }
}
