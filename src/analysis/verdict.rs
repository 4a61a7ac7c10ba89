//! Judges an `expect` entry on the rows of its study's table.

use std::cmp::Ordering;

use polars::prelude::DataFrame;

use super::frame::{Frame, Row};
use super::results::{Finding, JudgedRow, Verdict};
use crate::campaign::{Case, Condition, Expectation, Study, Value};
use crate::store::Status;
use crate::wording::count;

/// How many failing rows a verdict's sentence names, and how many rows its list has.
const NAMED: usize = 3;
const LISTED: usize = 20;

/// Whether a cell of a row that is done is empty by its definition, so that no claim about it applies.
pub type Excused = fn(&Case, Row, &str) -> bool;

pub fn judge(
    study: &Study,
    axes: &[String],
    rows: &DataFrame,
    expectation: &Expectation,
    excused: Excused,
) -> Verdict {
    let Expectation {
        claim,
        only_where,
        check,
    } = expectation;
    // A value may depend on other cases, as an observed order does, so nothing is final until all have run.
    let waiting = rows.rows().filter(|row| row.is_unfinished()).count();
    let (mut judged, mut without_value, mut without_end) = (Vec::new(), 0, 0);
    for row in rows
        .rows()
        .filter(|row| !row.is_unfinished() && !row.is(Status::Skipped))
    {
        let cells = |name: &str| named(row, name);
        let applies = only_where
            .as_ref()
            .map_or(Some(true), |only| only.holds(&cells));
        let case = &study.entries[row.entry()].case;
        let is_excused = || {
            let empty = empty_names(check, row);
            row.is(Status::Done)
                && !empty.is_empty()
                && empty.iter().all(|name| excused(case, row, name))
        };
        match (applies, check.holds(&cells)) {
            (Some(false), _) => {}
            (None, _) if !row.is(Status::Done) => without_end += 1,
            (None, _) => without_value += 1,
            (_, None) if is_excused() => without_value += 1,
            (_, holds) => judged.push((row, holds, check.margin(&cells))),
        }
    }
    judged.sort_by(|(_, a, a_margin), (_, b, b_margin)| {
        let [a_size, b_size] = [a_margin, b_margin].map(|margin| margin.as_ref().map(|m| m.size));
        let by_size = a_size.partial_cmp(&b_size).unwrap_or(Ordering::Equal);
        (*a == Some(true)).cmp(&(*b == Some(true))).then(by_size)
    });
    let (total, failing) = (
        judged.len(),
        judged.iter().filter(|row| row.1 != Some(true)).count(),
    );
    let places = judged.iter().map(|(row, ..)| row.index).collect();
    let listed = judged
        .into_iter()
        .take(LISTED)
        .map(|(row, holds, margin)| JudgedRow {
            case: row.title(axes),
            holds: holds == Some(true),
            measured: measured(check, row, holds.is_some()),
            comparison: margin.and_then(|margin| margin.comparison),
        });
    let listed: Vec<JudgedRow> = listed.collect();

    let mut found = sentence(&listed, total, failing);
    if total > 0 && without_value > 0 {
        found += &format!(
            "; left out for an empty cell: {}",
            count(without_value, "row")
        );
    }
    if total > 0 && without_end > 0 {
        found += &format!(
            "; `where` also leaves out {} that blew up, failed or were invalid",
            count(without_end, "row")
        );
    }
    let waits = format!("waits for {}", count(waiting, "row"));
    let (outcome, detail) = match (waiting, total, failing) {
        (1.., 0, _) => (Finding::Pending, waits),
        (1.., ..) => (Finding::Pending, format!("{waits}; so far it {found}")),
        (0, 0, _) => {
            let outside = if only_where.is_some() {
                "fails `where`, or "
            } else {
                ""
            };
            let why = format!("judges no row: each {outside}is skipped, or its value is empty");
            (Finding::Fails, why)
        }
        (0, _, 0) => (Finding::Holds, found),
        (0, ..) => (Finding::Fails, found),
    };
    Verdict {
        claim: claim.clone(),
        only_where: only_where.as_ref().map(|only| only.text.clone()),
        text: check.text.clone(),
        outcome,
        detail,
        judged: total,
        rows: listed,
        names: check.names().into_iter().map(String::from).collect(),
        places,
    }
}

/// A claim may name a setting that no case has, such as the `t_end` of a kind that does not step.
fn named(row: Row, name: &str) -> Option<Value> {
    row.has(name).then(|| row.cell(name))?
}

fn empty_names<'a>(check: &'a Condition, row: Row) -> Vec<&'a str> {
    let names = check.names().into_iter();
    names.filter(|name| named(row, name).is_none()).collect()
}

/// The values that a check names on a row, or why it has no answer there.
fn measured(check: &Condition, row: Row, has_answer: bool) -> String {
    let value = |name: &str| Some(format!("{name} = {}", named(row, name)?));
    let values = check
        .names()
        .into_iter()
        .filter_map(value)
        .collect::<Vec<_>>()
        .join(", ");
    match (has_answer, empty_names(check, row).join(", ")) {
        (true, _) => values,
        _ if !row.is(Status::Done) => format!("no value: {}", row.text("status")),
        (_, empty) if empty.is_empty() => {
            format!("no value: the check gives no number for {values}")
        }
        (_, empty) => match row.text("note") {
            note if note.is_empty() => format!("no value for {empty}"),
            note => format!("no value for {empty} ({note})"),
        },
    }
}

/// `worst` are the first of `total` rows.
fn sentence(worst: &[JudgedRow], total: usize, failing: usize) -> String {
    let told = |row: &JudgedRow| {
        let verb = if row.holds { "gives" } else { "would need" };
        let comparison = row
            .comparison
            .as_ref()
            .map(|text| format!(", which {verb} {text}"));
        match row.measured.is_empty() {
            true => row.case.clone(),
            false => format!(
                "{} has {}{}",
                row.case,
                row.measured,
                comparison.unwrap_or_default()
            ),
        }
    };
    let rows = count(total, "row");
    if failing > 0 {
        let named: Vec<String> = worst.iter().take(failing.min(NAMED)).map(told).collect();
        let more = if failing > NAMED { "; …" } else { "" };
        return format!("fails on {failing} of {rows}: {}{more}", named.join("; "));
    }
    match worst.first().filter(|row| row.comparison.is_some()) {
        Some(row) if total == 1 => format!("holds on {rows}: {}", told(row)),
        Some(row) => format!("holds on {rows}; nearest to the bound, {}", told(row)),
        None => format!("holds on {rows}"),
    }
}
