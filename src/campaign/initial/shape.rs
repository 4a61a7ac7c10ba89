//! An initial state as the user gave it, and how well a grid holds it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::features::Features;
use crate::solver::{Grid, Operator, evenly_spaced};

/// A grid that misses the given state by more than this part of its rms solves another problem.
pub const INITIAL_TOLERANCE: f64 = 1e-3;

/// The error is integrated over an even cell for about every third point, within these limits, and
/// over the cells of the features.
const CELLS: [usize; 2] = [128, 1 << 20];

/// A narrow feature may raise n to this, or to 16 times what it was.
const MOST_POINTS: usize = 400_000;

pub type Function = Arc<dyn Fn(f64) -> f64 + Send + Sync>;

/// A function on [-1, 1], in any unit of u. Cases with the same state share one.
pub struct Shape {
    pub function: Function,
    /// Its largest magnitude.
    pub size: f64,
    features: Features,
    /// By whether the grid has panels, and by n.
    errors: Mutex<HashMap<(bool, usize), f64>>,
}

impl Shape {
    /// The error is a position where the function is not finite.
    pub fn new(function: Function, mut features: Features) -> Result<Self, f64> {
        let magnitude = |x: f64| Some(function(x).abs()).filter(|value| *value < 1e100);
        // A prime number of intervals, so that no likely sine vanishes at every point.
        let mut points = evenly_spaced(102).into_iter().chain([0.0]);
        let size = points.try_fold(0.0, |size, x| {
            magnitude(x).map(|value| value.max(size)).ok_or(x)
        })?;
        let size = features
            .knots
            .iter()
            .filter_map(|&x| magnitude(x))
            .fold(size, f64::max);
        features.knots.shrink_to_fit();
        Ok(Self {
            function,
            size,
            features,
            errors: Mutex::default(),
        })
    }

    /// The rms by which a grid's interpolant misses the function, over the function's own rms.
    pub fn error(&self, operator: Operator, n: usize) -> f64 {
        let mut errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (operator == Operator::Panels, n);
        *errors
            .entry(key)
            .or_insert_with(|| self.measure(operator, n))
    }

    fn measure(&self, operator: Operator, n: usize) -> f64 {
        let mut edges = evenly_spaced((3 * n / 10).clamp(CELLS[0], CELLS[1]) + 1);
        edges.extend(&self.features.knots);
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        // The two-point Gauss rule on each cell.
        let offsets = [-1.0, 1.0].map(|side| (1.0 + side / 3f64.sqrt()) / 2.0);
        let rule =
            |cell: &[f64]| offsets.map(|s| (cell[0] + s * (cell[1] - cell[0]), cell[1] - cell[0]));
        let (points, weights): (Vec<f64>, Vec<f64>) = edges.windows(2).flat_map(rule).unzip();

        let grid = Grid::new(operator, n);
        let nodal: Vec<f64> = grid.nodes().iter().map(|&x| (self.function)(x)).collect();
        let (mut missed, mut whole) = (0.0, 0.0);
        for ((&x, weight), held) in points
            .iter()
            .zip(weights)
            .zip(grid.interpolate(&nodal, &points))
        {
            let given = (self.function)(x);
            missed += weight * (held - given).powi(2);
            whole += weight * given * given;
        }
        match (missed / whole).sqrt() {
            _ if missed == 0.0 => 0.0,
            error if error.is_finite() => error,
            _ => 1.0,
        }
    }

    /// A finer grid, if this one misses the function by over `INITIAL_TOLERANCE` and another does not.
    /// It goes on towards the error `aim` while that at most triples the points.
    ///
    /// The answer is part of a case's identity.
    pub fn finer_grid(&self, operator: Operator, n: usize, aim: f64) -> Option<usize> {
        let holds = |n: usize, tolerance: f64| self.error(operator, n) <= tolerance;
        if holds(n, INITIAL_TOLERANCE) || self.features.jump > 0.1 * self.size {
            return None;
        }
        // Whole panels, and quick transforms.
        let sizes = (4..24).flat_map(|power| [4, 5, 6].map(|factor| factor << power));
        let sizes =
            sizes.filter(|&size| size > n && size <= MOST_POINTS.max(16 * n).min(4_000_000));
        let least = sizes.clone().find(|&size| holds(size, INITIAL_TOLERANCE))?;
        let mut finer = sizes.filter(|size| (least..=3 * least).contains(size));
        finer
            .clone()
            .find(|&size| holds(size, aim))
            .or(finer.next_back())
    }
}
