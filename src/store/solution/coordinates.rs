//! Where and when a case's solution is sampled.

use crate::campaign::Case;
use crate::solver::{Boundary, evenly_spaced};

/// The positions on [-1, 1] of a frame's values.
pub fn frame_positions(case: &Case) -> Vec<f64> {
    let points = case.output.points;
    match case.setup.problem.boundary {
        Boundary::Walls => positions(case, points - 1),
        Boundary::Periodic => positions(case, points),
    }
}

/// The positions on [-1, 1] of `final/u`. They are enough to carry the state to another grid, and
/// their intervals number a power of two, so that any two such samplings have all the coarser's points in common.
pub fn final_positions(case: &Case) -> Vec<f64> {
    positions(case, (2 * case.setup.n).next_power_of_two().max(256))
}

/// A ring leaves out x = 1, which is x = -1 again.
fn positions(case: &Case, intervals: usize) -> Vec<f64> {
    let mut x = evenly_spaced(intervals + 1);
    if case.setup.problem.boundary == Boundary::Periodic {
        x.pop();
    }
    x
}

/// The time of the frame at a step, in the study's units.
pub fn frame_time(case: &Case, step: u64) -> f64 {
    let t = if step == case.steps {
        case.t_end
    } else {
        step as f64 * case.setup.h
    };
    case.domain().time(t)
}
