//! The values in a state file, whatever its format, and the copy of them that goes with the results.

use crate::campaign::error::{Complaint, complaint};

/// How the copy of a `solution.h5` begins, before its L.
pub const SOLUTION_MARK: &str = "# from a solution at L = ";
/// How each note on the original begins in a copy.
pub const NOTE_MARK: &str = "# ksweep noted: ";

/// At least two finite values of u.
pub struct SampledState {
    /// Strictly ascending. `None` if the file gives u alone.
    pub x: Option<Vec<f64>>,
    pub u: Vec<f64>,
    /// For a `solution.h5`, its L. Then x runs from -1 to 1 and u is in the paper's units, whatever the file's.
    pub solved_at: Option<f64>,
    /// What was read otherwise than the user may expect. Each speaks of the file as "it".
    pub notes: Vec<String>,
}

impl SampledState {
    pub(super) fn new(x: Option<Vec<f64>>, u: Vec<f64>) -> Self {
        Self {
            x,
            u,
            solved_at: None,
            notes: Vec::new(),
        }
    }

    /// Puts the samples in the order of x, each once.
    pub(super) fn checked(mut self) -> Result<Self, Complaint> {
        if let Some(x) = self.x {
            let mut points: Vec<(f64, f64)> = x.into_iter().zip(self.u).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.dedup();
            if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(complaint(
                    format!("it gives two values of u at x = {:?}", pair[0].0),
                    "keep one state, with x in the first column; a single column with decimal commas needs the header `u`",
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

    /// A table of x and u that is the same for every spelling of them. It is part of a case's identity.
    pub fn csv(&self) -> String {
        let row = |(index, u): (usize, &f64)| match &self.x {
            Some(x) => format!("{:e},{:e}\n", x[index] + 0.0, u + 0.0),
            None => format!("{:e}\n", u + 0.0),
        };
        let header = if self.x.is_some() { "x,u\n" } else { "u\n" };
        let rows = self.u.iter().enumerate().map(row);
        std::iter::once(header.to_owned()).chain(rows).collect()
    }

    /// A file that reads back as the same samples, with the same notes.
    pub fn copy(&self) -> String {
        let notes = self.notes.iter().map(|note| format!("{NOTE_MARK}{note}\n"));
        self.preamble() + &notes.collect::<String>() + &self.csv()
    }

    /// What a solution's samples need besides `csv`.
    pub fn preamble(&self) -> String {
        self.solved_at.map_or(String::new(), |length| {
            format!("{SOLUTION_MARK}{length:e}\n")
        })
    }
}
