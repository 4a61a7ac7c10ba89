//! The values in a state file, whatever its format.

use crate::campaign::error::{Complaint, complaint};

/// At least two finite values of u.
pub struct SampledState {
    /// Strictly ascending. `None` if the file gives u alone.
    pub x: Option<Vec<f64>>,
    pub u: Vec<f64>,
    /// For a `solution.h5`, its L. Then x runs from -1 to 1 and u is in the paper's units, whatever the file's.
    pub solved_at: Option<f64>,
    /// Whether the last value of a column is a ring's first again, if that was found not to go by
    /// whether the two are equal. A copy keeps it, since one without it was run by that plain rule.
    pub repeated_end: Option<bool>,
    /// What was read otherwise than the user may expect. Each speaks of the file as "it".
    pub notes: Vec<String>,
}

impl SampledState {
    pub(super) fn new(x: Option<Vec<f64>>, u: Vec<f64>) -> Self {
        Self {
            x,
            u,
            solved_at: None,
            repeated_end: None,
            notes: Vec::new(),
        }
    }

    /// Puts the samples in the order of x, each once. `hint` is the format's own advice on an x that repeats.
    pub(super) fn checked(mut self, hint: &str) -> Result<Self, Complaint> {
        if let Some(x) = self.x.take_if(|x| !x.is_sorted_by(|a, b| a < b)) {
            let mut points: Vec<(f64, f64)> = x.into_iter().zip(self.u).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.dedup();
            if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(complaint(
                    format!("it gives two values of u at x = {:?}", pair[0].0),
                    format!("keep one state, with one u at each x{hint}"),
                ));
            }
            let (x, u) = points.into_iter().unzip();
            (self.x, self.u) = (Some(x), u);
        }
        if self.u.len() < 2 {
            Err(complaint(
                "it has fewer than two samples",
                "give rows of `x,u`, or one column of u",
            ))
        } else if !self
            .x
            .iter()
            .flatten()
            .chain(&self.u)
            .all(|value| value.is_finite())
        {
            Err(complaint(
                "it holds a value that is not finite",
                "use the state of a run that did not blow up",
            ))
        } else {
            Ok(self)
        }
    }
}
