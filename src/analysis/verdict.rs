//! Judges an `expect` line on every row of its study's table.

use polars::prelude::DataFrame;

use super::frame::Frame;
use crate::analysis::results::{Outcome, Verdict};
use crate::campaign::{Expectation, Study};
use crate::store::Status;
use crate::wording::count;

/// How many failing rows a verdict names.
const NAMED: usize = 3;

pub fn judge(study: &Study, rows: &DataFrame, expectation: &Expectation) -> Verdict {
    let (mut held, mut failures) = (0, Vec::new());
    // A value may depend on other cases, as an observed order does, so nothing is final until all have run.
    let waiting = rows.rows().filter(|row| row.is_unfinished()).count();
    for row in rows
        .rows()
        .filter(|row| !row.is_unfinished() && !row.is(Status::Skipped))
    {
        let lookup = |name: &str| {
            row.cell(name)
                .or_else(|| study.entries[row.entry()].variables.get(name).cloned())
        };
        match expectation.judge(&lookup) {
            Some(true) => held += 1,
            // Empty by definition.
            _ if row.is(Status::Done)
                && expectation
                    .names()
                    .into_iter()
                    .any(|name| lookup(name).is_none()) => {}
            None => failures.push(format!(
                "{} has no value: {}",
                row.title(&study.axes),
                row.text("status")
            )),
            Some(false) => {
                let values = expectation
                    .names()
                    .into_iter()
                    .filter_map(|name| Some(format!("{name} = {}", lookup(name)?.to_string())));
                failures.push(format!(
                    "{} has {}",
                    row.title(&study.axes),
                    values.collect::<Vec<_>>().join(", ")
                ));
            }
        }
    }
    let judged = count(held + failures.len(), "row");
    let more = if failures.len() > NAMED { "; …" } else { "" };
    let failed = format!(
        "fails on {} of {judged}: {}{more}",
        failures.len(),
        failures[..failures.len().min(NAMED)].join("; ")
    );
    let (outcome, detail) = match (waiting, failures.len(), held) {
        (1.., 0, _) => (
            Outcome::Pending,
            format!(
                "waits for {}; holds on {judged} so far",
                count(waiting, "row")
            ),
        ),
        (1.., ..) => (
            Outcome::Pending,
            format!("waits for {}; so far it {failed}", count(waiting, "row")),
        ),
        (0, 0, 0) => (
            Outcome::Fails,
            "judges no row: each is skipped, or its value is empty".to_owned(),
        ),
        (0, 0, _) => (Outcome::Holds, format!("holds on {judged}")),
        (0, ..) => (Outcome::Fails, failed),
    };
    Verdict {
        text: expectation.text.clone(),
        outcome,
        detail,
    }
}
