//! Which rows belong together. Every kind and `compare` go by these rules.
//!
//! - The *problem* is L, the boundary, the walls, and an initial state that is not random.
//! - A *trajectory* is a problem with its random initial state, if it has one. Rows that differ only
//!   in the method, the ranks, the length of the run or what is read off it follow the same one.
//! - A row *counts* if it is done and resolved. A fit takes one such row for each trajectory.

use std::collections::HashSet;

use polars::prelude::{Column, DataFrame};

use super::Result;
use super::columns::numbers;
use super::frame::{ENTRY, Frame, Row, names};
use crate::campaign::{Case, Part, SETTINGS, Setting, Value};
use crate::solver::{Grid, max_abs, max_distance};

/// The settings that decide one of these parts.
fn deciding(parts: &[Part]) -> Vec<&'static str> {
    Setting::names(|setting| parts.contains(&setting.part))
}

/// The columns in which rows agree if they differ only in how one solution is computed and stored.
pub fn all_but_the_method(frame: &DataFrame) -> Vec<String> {
    all_but(frame, &deciding(&[Part::Scheme, Part::Resolution]))
}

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

/// The parts of the problem in which two cases differ, whatever their units. None, if it is the same problem.
pub fn problem_differences(cases: [&Case; 2]) -> Vec<&'static str> {
    let [a, b] = cases.map(|case| {
        let mut settings = case.settings_in(case.scaled());
        settings.extend(
            SETTINGS
                .iter()
                .filter_map(|setting| Some((setting.name, (setting.value)(case)?)))
                .filter(|(name, _)| !case.settings.contains_key(name)),
        );
        settings
    });
    let is_alike = |setting: &str| {
        let names = a
            .keys()
            .chain(b.keys())
            .filter(|name| is_among(name, &[setting]));
        names
            .map(|name| (a.get(name), b.get(name)))
            .all(|pair| match pair {
                (Some(Value::Number(a)), Some(Value::Number(b))) => {
                    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
                }
                (a, b) => a == b,
            })
    };
    let differing = |setting| match setting {
        "nu" | "seed" => None,
        "left" | "right" => (is_alike("boundary") && !is_alike(setting)).then_some("walls"),
        "initial" => (!start_alike(cases)).then_some("initial state"),
        _ => (!is_alike(setting)).then_some(setting),
    };
    let mut parts: Vec<_> = deciding(&[Part::Problem])
        .into_iter()
        .filter_map(differing)
        .collect();
    parts.dedup();
    parts
}

/// Whether both start from a random state, or both from one shape, however each is written.
fn start_alike(cases: [&Case; 2]) -> bool {
    let [a, b] = cases.map(|case| {
        case.settings
            .iter()
            .filter(|(name, _)| is_among(name, &["initial", "units", "nu"]))
    });
    match cases.map(|case| case.settings.contains_key("seed")) {
        [false, false] if !a.eq(b) => {
            let finer = &cases[usize::from(cases[1].setup.n > cases[0].setup.n)].setup;
            let grid = Grid::new(finer.operator, finer.n);
            let [a, b] = cases.map(|case| {
                let u = case.setup.initial.sample(&case.setup.problem, grid.nodes());
                u.into_iter()
                    .map(|u| case.scaled().u(u))
                    .collect::<Vec<_>>()
            });
            max_distance(&a, &b) <= 1e-6 * max_abs(&a)
        }
        [a, b] => a == b,
    }
}

/// The columns in which rows agree if they follow the same trajectory.
pub fn trajectory(frame: &DataFrame) -> Vec<String> {
    settings(frame, |setting| {
        is_among(setting, &deciding(&[Part::Problem]))
    })
}

/// The columns in which rows agree if, in scaled units, they differ only in L and in how they start.
pub fn family(frame: &DataFrame) -> Vec<String> {
    let method = settings(frame, |setting| {
        is_among(setting, &deciding(&[Part::Scheme]))
    });
    [method, vec!["scaled.step".into(), "scaled.walls".into()]].concat()
}

/// The rows that count. A kind that does not step has no `resolved`.
pub fn counted(frame: &DataFrame) -> Result<DataFrame> {
    frame
        .done()?
        .keep(|row| row.flag("resolved") != Some(false))
}

/// The name of the column that `counts_once` makes.
pub const COUNTS: &str = "case.counts";

/// Marks the rows that count, but of those that are one case only the first in each group.
pub fn counts_once(frame: &DataFrame, groups: &[String]) -> Result<Column> {
    let distinct = [groups, &["id".to_owned()]].concat();
    let needed = [&distinct[..], &names(&[ENTRY, "status", "resolved"])].concat();
    let first = counted(&frame.select(names(&needed))?)?.distinct(&distinct)?;
    let entries: HashSet<usize> = first.rows().map(|row| row.entry()).collect();
    let marks: Vec<bool> = frame
        .rows()
        .map(|row| entries.contains(&row.entry()))
        .collect();
    Ok(Column::new(COUNTS.into(), marks))
}

/// The rows that may enter a fit: of those that count on each trajectory, the one that averages over
/// the longest time. To take the smallest error would favour a run that is quiet by chance.
pub fn independent(frame: &DataFrame) -> Result<DataFrame> {
    let mut rows = counted(frame)?;
    let rank = |row: Row| {
        Some(row.optional("setting.average_from").unwrap_or(0.0) - row.number("setting.t_end")?)
    };
    rows.with_column(numbers("window.rank", rows.rows().map(rank)))?;
    rows.sorted(&["window.rank"])?.distinct(&trajectory(frame))
}
