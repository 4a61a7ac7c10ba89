//! The rows that lie on one line of error against step size.

use polars::prelude::DataFrame;

use crate::analysis::frame::Frame;
use crate::analysis::{Analysis, Result, identity};

/// The rows that are done, and the columns in which they agree if they differ only in h, and in an
/// `n: auto` that follows it.
pub fn along_h(analysis: &Analysis) -> Result<(DataFrame, Vec<String>)> {
    let done = analysis.frame.done()?;
    let mut by = identity::all_but(&done, &["h", "n", "output", "accuracy"]);
    by.push("case.given_n".into());
    Ok((done, by))
}
