//! What a checkpoint holds of a segment that is under way.

use serde::{Deserialize, Serialize};

use crate::solver::Snapshot;

/// What a segment has measured so far. It is part of the checkpoint format.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct SegmentStats {
    /// The largest `Grid::tail` seen; known to the leader alone.
    pub tail: f64,
    /// The start-up and the operator, the first time that they were built.
    pub setup_seconds: f64,
    /// Stepping alone.
    pub step_seconds: f64,
}

/// A segment under way.
#[derive(Serialize, Deserialize)]
pub struct SavedSegment {
    pub stats: SegmentStats,
    pub snapshot: Snapshot,
}
