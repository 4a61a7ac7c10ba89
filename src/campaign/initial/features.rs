//! Where an expression in x changes faster than evenly spaced samples can see.
//!
//! Every constant here enters case ids: the features weigh in `Shape::finer_grid`, which may raise
//! `n: auto`. So a change would orphan stored results.

use std::ops::Range;

use crate::campaign::expression::Expression;

/// The search starts from this many equal cells.
const FIRST_CELLS: usize = 8;
/// It stops after halving this many, which bounds its time.
const MOST_CELLS: usize = 100_000;

/// A change over less than this part of [-1, 1] is a jump, since no grid can follow it.
const JUMP: f64 = 1e-7;

/// The part of a cell's bounds that each half has where an operation is smooth. A straight line
/// gives 1/2, while a narrow feature leaves nearly all to one half. The ends are not derived: they
/// suit the bumps and fronts, down to a width of 2e-4, of the test
/// `auto_takes_the_points_that_a_narrow_feature_needs`.
const SMOOTH_SHARE: Range<f64> = 0.2..0.7;

/// A cell that could add less than this to an operation's relative mean square is left alone. It is
/// the square of 1e-5, the error that a grid is refined for when no `accuracy` is set.
const NEGLIGIBLE: f64 = 1e-10;

/// A change is relative to its operation's whole range, or to this if that is less. The argument of
/// `exp` or `sin` may span thousands, and yet a change of 1 in it changes their value wholly.
const LARGEST_SCALE: f64 = 1.0;

#[derive(Default)]
pub struct Features {
    /// Positions on [-1, 1] that crowd around each feature, down to its own width.
    pub knots: Vec<f64>,
    /// The height of the largest jump.
    pub jump: f64,
}

/// Halves each cell for as long as the bounds on some operation do not shrink in step with it. Each
/// operation is watched by itself, so that a small feature is not lost on a steep background.
/// `position` turns a point of [-1, 1] into the expression's x.
pub fn find(function: &Expression, position: impl Fn(f64) -> f64) -> Features {
    let widths = |from: f64, to: f64| {
        let mut widths = Vec::new();
        function.bounds([position(from), position(to)], &mut widths);
        widths
    };
    let scales: Vec<f64> = widths(-1.0, 1.0)
        .iter()
        .map(|width| width.min(LARGEST_SCALE))
        .collect();
    let mut size = 2.0 / FIRST_CELLS as f64;
    let starts = (0..FIRST_CELLS).map(|index| index as f64 * size - 1.0);
    let mut cells: Vec<(f64, Vec<f64>)> = starts
        .map(|from| (from, widths(from, from + size)))
        .collect();
    let mut features = Features::default();
    while !cells.is_empty() && features.knots.len() < MOST_CELLS {
        if size < JUMP {
            let heights = cells
                .iter()
                .filter_map(|(_, widths)| widths.last().copied());
            features.jump = heights.fold(0.0, f64::max);
            break;
        }
        size /= 2.0;
        let is_rough = |((half, whole), scale): ((&f64, &f64), &f64)| {
            let matters = (half / scale).powi(2) * size > NEGLIGIBLE;
            matters && !SMOOTH_SHARE.contains(&(half / whole))
        };
        let mut rough = Vec::new();
        for (from, whole) in cells {
            features.knots.push(from + size);
            for from in [from, from + size] {
                let half = widths(from, from + size);
                if half.iter().zip(&whole).zip(&scales).any(is_rough) {
                    rough.push((from, half));
                }
            }
        }
        cells = rough;
    }
    features
}
