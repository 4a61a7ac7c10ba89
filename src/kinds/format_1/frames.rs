//! A finished case's stored frames, for judging it anew.

use crate::campaign::Case;
use crate::store::CaseFolder;

/// Fewer frames than this say too little about a time average.
pub const FEWEST_FRAMES: usize = 32;

/// The frames from a time on, in the paper's units. There are none if the solution is gone, if it has
/// under a point for each scaled unit, or if the frames cover only a part of that time.
pub fn stored_frames(
    case: &Case,
    folder: &CaseFolder,
    from: f64,
) -> impl Iterator<Item = Vec<f64>> {
    let (output, scaling) = (case.output, case.scaling());
    let is_whole = output.from as f64 * case.setup.h <= from && output.to == case.steps;
    let solution = folder
        .solution()
        .ok()
        .filter(|_| is_whole && output.points as f64 > case.length + 1.0);
    let from = case.domain().time(from);
    solution.into_iter().flat_map(move |solution| {
        let first = solution.t.partition_point(|&t| t < from);
        let frames = (first..solution.t.len()).filter_map(move |index| solution.frame(index).ok());
        frames.map(move |u| u.into_iter().map(|u| scaling.paper_u(u)).collect())
    })
}
