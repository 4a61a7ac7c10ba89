//! What a run is to do. `admission` lets it into its folder, and `rounds` carries it out.

use std::time::Duration;

use super::Stop;
use crate::campaign::Case;
use crate::store::Folder;

/// Every rank has the same.
pub struct Job<'a> {
    pub cases: &'a [&'a Case],
    /// Prepared already.
    pub folder: &'a Folder,
    pub stop: &'a Stop,
    pub checkpoint_every: Duration,
    /// Whether to compute again the finished cases whose solution was removed.
    pub restore_solutions: bool,
}
