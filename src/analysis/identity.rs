//! Which rows belong together. Every kind and `compare` go by these rules.
//!
//! - The *problem* is L, the boundary, the walls, and an initial state that is not random.
//! - A *trajectory* is a problem with its random initial state, if it has one. Rows that differ only
//!   in the method, the ranks, the length of the run or what is read off it follow the same one.
//! - A row *counts* if it is done and resolved. A fit takes one such row for each trajectory.

use polars::prelude::DataFrame;

use super::Result;
use super::frame::Frame;

/// The settings that change only how a trajectory is computed and stored.
pub const METHOD: [&str; 9] = [
    "h",
    "n",
    "order",
    "operator",
    "startup",
    "local_grids",
    "accuracy",
    "units",
    "output",
];

/// The settings that make a trajectory.
const TRAJECTORY: [&str; 6] = ["nu", "boundary", "left", "right", "initial", "seed"];

/// Whether a setting is one of these, or a part of one, as `output.points` is of `output`.
fn is_among(setting: &str, names: &[&str]) -> bool {
    names.contains(&setting) || names.contains(&setting.split('.').next().unwrap_or(setting))
}

fn settings(frame: &DataFrame, test: impl Fn(&str) -> bool) -> Vec<String> {
    let names = frame.columns().iter().map(|column| column.name().as_str());
    names
        .filter(|name| name.strip_prefix("setting.").is_some_and(&test))
        .map(String::from)
        .collect()
}

/// The columns in which rows agree if they differ in nothing but these settings.
pub fn all_but(frame: &DataFrame, names: &[&str]) -> Vec<String> {
    settings(frame, |setting| !is_among(setting, names))
}

/// The columns in which rows agree if they follow the same trajectory.
pub fn trajectory(frame: &DataFrame) -> Vec<String> {
    settings(frame, |setting| is_among(setting, &TRAJECTORY))
}

/// The columns in which rows agree if, in scaled units, they differ only in L and in how they start.
pub fn family(frame: &DataFrame) -> Vec<String> {
    let method = settings(frame, |setting| {
        is_among(setting, &["operator", "order", "startup"])
    });
    [method, vec!["scaled.step".into(), "scaled.walls".into()]].concat()
}

/// The rows that count. A kind that does not step has no `resolved`.
pub fn counted(frame: &DataFrame) -> Result<DataFrame> {
    frame
        .done()?
        .keep(|row| row.flag("resolved") != Some(false))
}

/// The rows that may enter a fit: of those that count on each trajectory, the first in the order of some columns.
pub fn independent(frame: &DataFrame, best_first: &[&str]) -> Result<DataFrame> {
    counted(frame)?
        .sorted(best_first)?
        .distinct(&trajectory(frame))
}
