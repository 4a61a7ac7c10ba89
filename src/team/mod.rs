//! Who computes together: one small trait, over threads and over MPI.

mod counters;
mod error;
mod launch;
mod launcher;
mod link;
#[cfg(feature = "mpi")]
mod mpi;
mod threads;
mod waiting;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use launch::{cores, launch};
pub use link::Link;
pub use threads::{alone, on_threads};

/// A group of ranks. Unless a method says otherwise, every rank must call it, in the same order.
pub trait Team {
    fn rank(&self) -> usize;

    fn size(&self) -> usize;

    /// Rank `r` brings `all[bounds[r]..bounds[r + 1]]`, and every rank leaves with all of it.
    fn all_gather(&self, all: &mut [f64], bounds: &[usize]);

    /// Swaps equally long messages with the ranks to the left and right. The ranks form a ring,
    /// so the last is to the left of the first. An empty pair of slices skips that side, and the
    /// neighbour there must skip it too.
    fn exchange(&self, send: [&[f64]; 2], receive: [&mut [f64]; 2]);

    /// Replaces every rank's bytes with those of `root`.
    fn broadcast(&self, root: usize, bytes: &mut Vec<u8>);

    /// Divides the ranks into consecutive teams of `size`. The last may be smaller.
    fn split(&self, size: usize) -> Box<dyn Team>;

    /// For long waits: it leaves the core free and calls `meanwhile` now and then.
    fn barrier(&self, meanwhile: &dyn Fn());

    /// The next number, from 0, of a counter that every rank of the launch shares, whatever its team.
    /// One rank may call it alone, and it does not wait for another to finish what it is computing.
    fn draw(&self, counter: u64) -> usize;

    /// Tells every rank of the launch, whatever its team, to stop. One rank may call it alone.
    fn raise_alarm(&self);

    /// Whether an alarm has reached this rank. One rank may call it alone.
    fn alarm(&self) -> bool;
}

impl dyn Team + '_ {
    /// Rank 0 leads: it alone touches files.
    pub fn leads(&self) -> bool {
        self.rank() == 0
    }

    /// Every rank's values, in the order of the ranks.
    pub fn collect<const N: usize>(&self, mine: [f64; N]) -> Vec<[f64; N]> {
        let mut all = vec![mine; self.size()];
        if self.size() > 1 {
            let bounds: Vec<usize> = (0..=self.size()).map(|rank| rank * N).collect();
            self.all_gather(all.as_flattened_mut(), &bounds);
        }
        all
    }

    /// Whether `mine` is true on any rank.
    pub fn any(&self, mine: bool) -> bool {
        self.collect([f64::from(mine)])
            .iter()
            .any(|&[flag]| flag != 0.0)
    }

    /// The lists of all ranks, joined in their order.
    pub fn join(&self, mine: &[usize]) -> Vec<usize> {
        let mut bounds = vec![0];
        for [length] in self.collect([mine.len() as f64]) {
            bounds.push(bounds[bounds.len() - 1] + length as usize);
        }
        let mut all = vec![0.0; bounds[self.size()]];
        for (slot, &number) in all[bounds[self.rank()]..].iter_mut().zip(mine) {
            *slot = number as f64;
        }
        if !all.is_empty() {
            self.all_gather(&mut all, &bounds);
        }
        all.into_iter().map(|number| number as usize).collect()
    }

    /// Runs `decide` on the leader alone, and returns its answer on every rank.
    pub fn ask_leader<T: Serialize + DeserializeOwned>(&self, decide: impl FnOnce() -> T) -> T {
        self.ask(0, decide)
    }

    /// The complaint of the first rank that has one, on every rank.
    pub fn first_complaint(&self, mine: Option<String>) -> Option<String> {
        let flags = self.collect([f64::from(mine.is_some())]);
        let root = flags.iter().position(|&[flag]| flag != 0.0)?;
        self.ask(root, || mine)
    }

    fn ask<T: Serialize + DeserializeOwned>(&self, root: usize, decide: impl FnOnce() -> T) -> T {
        if self.rank() != root {
            let mut bytes = Vec::new();
            self.broadcast(root, &mut bytes);
            return postcard::from_bytes(&bytes).expect("every rank runs the same program");
        }
        let answer = decide();
        if self.size() > 1 {
            let mut bytes = postcard::to_stdvec(&answer).expect("a message is plain data");
            self.broadcast(root, &mut bytes);
        }
        answer
    }
}

/// Cuts `0..count` into nearly equal shares for the first `active` of `size` ranks.
pub fn shares(count: usize, active: usize, size: usize) -> Vec<usize> {
    (0..=size)
        .map(|rank| count * rank.min(active) / active)
        .collect()
}
