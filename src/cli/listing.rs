//! What `plan` and `status` share: cases as JSON, and text in columns.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::json;

use super::outcome::{complain, say};
use crate::campaign::{Campaign, Case, CaseId, Entry, Study, Value, boundary_name};
use crate::store::{Counts, Status};

/// The tables have every note.
const MOST_NOTES: usize = 20;

/// A case of a study, with the columns of `tables/cases` that are known before it runs.
#[derive(Serialize)]
pub struct Listed<'a, More> {
    study: &'a str,
    id: CaseId,
    status: Status,
    nu: f64,
    #[serde(rename = "L")]
    length: f64,
    n: usize,
    h: Option<f64>,
    order: usize,
    operator: &'static str,
    units: &'static str,
    boundary: &'static str,
    accuracy: Option<f64>,
    seed: u64,
    steps: u64,
    axes: BTreeMap<&'a str, serde_json::Value>,
    #[serde(flatten)]
    more: More,
}

impl<'a, More> Listed<'a, More> {
    pub fn new(study: &'a Study, entry: &Entry, status: Status, more: More) -> Self {
        let axis = |value: &Option<Value>| match value {
            Some(Value::Text(text)) => json!(text),
            value => json!(value.as_ref().and_then(Value::number)),
        };
        let (case, setup) = (&entry.case, &entry.case.setup);
        Self {
            study: &study.name,
            id: case.id,
            status,
            nu: setup.problem.nu,
            length: case.length,
            n: setup.n,
            h: step(case),
            order: setup.order.get(),
            operator: setup.operator.name(),
            units: case.units.name(),
            boundary: boundary_name(setup.problem.boundary),
            accuracy: setup.accuracy.map(|accuracy| accuracy.get()),
            seed: case.seed,
            steps: case.steps,
            axes: study
                .axes
                .iter()
                .map(String::as_str)
                .zip(entry.axes.iter().map(axis))
                .collect(),
            more,
        }
    }
}

/// In the study's units. `None` for a kind that finds its own.
fn step(case: &Case) -> Option<f64> {
    (!case.kind.searches_h).then(|| case.domain().time(case.setup.h))
}

pub fn step_text(case: &Case) -> String {
    step(case).map(crate::wording::number).unwrap_or_default()
}

/// Prints a campaign's warnings, and each distinct note on its cases.
pub fn say_remarks(campaign: &Campaign) {
    for warning in &campaign.warnings {
        complain(format!("warning: {warning}"));
    }
    let mut counts: Vec<((&str, &str), usize)> = Vec::new();
    for (study, entry) in entries(&campaign.studies) {
        for note in entry
            .case
            .notes
            .iter()
            .map(|note| (study.name.as_str(), note.as_str()))
        {
            match counts.iter().position(|(other, _)| *other == note) {
                Some(index) => counts[index].1 += 1,
                None if counts.len() < MOST_NOTES => counts.push((note, 1)),
                None => {}
            }
        }
    }
    for ((study, note), rows) in counts {
        say(format!(
            "Note on {} of {study}: {note}",
            crate::wording::count(rows, "case")
        ));
    }
}

pub fn say_json(value: &impl Serialize) {
    say(serde_json::to_string_pretty(value).expect("a listing is plain data"));
}

/// Every study's every case.
pub fn entries(studies: &[Study]) -> impl Iterator<Item = (&Study, &Entry)> {
    studies
        .iter()
        .flat_map(|study| study.entries.iter().map(move |entry| (study, entry)))
}

pub fn axes(study: &Study, entry: &Entry) -> String {
    let typed = |value: &Option<Value>| Some(study.as_typed(value.as_ref()?));
    let values: Vec<Option<Value>> = entry.axes.iter().map(typed).collect();
    crate::campaign::describe_axes(&study.axes, values.iter().map(Option::as_ref))
}

/// `3 done, 1 pending`.
pub fn status_counts(counts: &Counts) -> String {
    counts
        .iter()
        .map(|(status, count)| format!("{count} {status}"))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Prints rows under a heading, each column as wide as its widest cell.
pub fn say_columns<const N: usize>(
    heading: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) {
    let rows: Vec<[String; N]> = std::iter::once(heading.map(String::from))
        .chain(rows)
        .collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count().min(60))
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        row.iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect::<String>()
            .trim_end()
            .to_owned()
    };
    say(rows.iter().map(line).collect::<Vec<_>>().join("\n"));
}
