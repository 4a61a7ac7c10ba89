//! What every operator offers, and what it needs.

use super::sbdf::Scheme;
use super::stopping::Stopper;
use super::{Setup, Unbuilt};

/// Makes a stepper for each scheme that a trajectory needs on its way.
pub trait Build<'a>: Copy {
    fn build(self, setup: &Setup, scheme: Scheme) -> Result<Box<dyn Stepper + 'a>, Unbuilt>;

    fn stopper(self) -> Stopper<'a> {
        Stopper(None)
    }
}

/// Applies `v ← G*I1 + DG*I2 + J` to a history of states, of which each rank holds a share.
///
/// The results depend neither on the number of ranks nor on how steps are grouped into calls.
pub trait Stepper {
    /// Sets the history: whole states, newest first.
    fn load(&mut self, history: &[Vec<f64>]);

    fn advance(&mut self, steps: u64);

    /// The whole state of `age` steps ago, on every rank.
    fn gather(&self, age: usize) -> Vec<f64>;

    /// The largest magnitude in this rank's share of the newest state, or NaN.
    fn max_abs(&self) -> f64;
}
