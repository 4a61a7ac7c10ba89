//! A study's cases and their stored records become one frame, with a row for each case.
//!
//! Besides the columns of the study's table and its variables, the frame has these:
//!
//! | Column | Holds |
//! |---|---|
//! | `case.entry`, `case.unfinished` | the case's place in the study, and whether it has yet to end |
//! | `case.given_n` | `n`, unless it was left to `auto` |
//! | `case.quiet` | where a kind stores it: whether the run stayed near a regular state |
//! | `axis.<name>` | an axis value as it was asked for |
//! | `setting.<name>` | each value that decides the result, in the paper's units |
//! | `scaled.h`, `scaled.t_end` | those two over ν |
//! | `scaled.step`, `scaled.walls` | texts that are equal where these are alike in scaled units |
//! | `<column>.<fact>` | what a kind stored about a value, such as the degrees of freedom of its error |

use std::collections::BTreeSet;

use polars::prelude::{Column, DataFrame};

use super::Result;
use super::columns::{counts, frame, inferred, numbers, texts, typed};
use super::frame::ENTRY;
use super::results::SKIP;
use crate::campaign::{
    self, COMMON_COLUMNS, Case, Entry, Part, Role, SETTINGS, Setting, Study, Value,
};
use crate::solver::Boundary;

use crate::store::{CaseState, Measurement, Shortage, Status};
use crate::wording::number;

/// `states` has one for each of the study's entries.
pub fn frame_of(study: &Study, states: &[CaseState]) -> Result<DataFrame> {
    let entries = || study.entries.iter();
    let cases = || entries().map(|entry| &entry.case);
    let asked = |place: usize| entries().map(move |entry| entry.axes[place].clone());
    let own = |column: &campaign::Column| {
        let place = study.axes.iter().position(|axis| axis == column.name);
        // Until a case has a value of its own, as for `ranks`, the one that was asked for stands in.
        let cells = entries().zip(states).map(|(entry, state)| {
            cell(study, &entry.case, state, column).or_else(|| entry.axes[place?].clone())
        });
        typed(column.name, column.role, cells)
    };
    let declared = COMMON_COLUMNS.iter().chain(study.kind.columns);
    let mut columns: Vec<Column> = declared.map(own).collect();

    // A column's name means the column, and any other name is the user's before it is a setting's.
    let variables: BTreeSet<&String> = entries().flat_map(|e| e.variables.keys()).collect();
    let variable = |name: &String| {
        let cell = |entry: &Entry| entry.variables.get(name).cloned();
        inferred(name, entries().map(cell))
    };
    let others = (variables.into_iter().map(variable))
        .chain(optional_settings().map(|setting| optional(setting, cases())))
        .chain((study.axes.iter().enumerate()).map(|(place, axis)| inferred(axis, asked(place))));
    for column in others {
        if columns.iter().all(|other| other.name() != column.name()) {
            columns.push(column);
        }
    }

    let unfinished: Vec<bool> = states.iter().map(|s| s.status.is_unfinished()).collect();
    let skipped = || {
        states.iter().map(|state| {
            Some(&state.record.as_ref()?.measurement).filter(|_| state.status == Status::Skipped)
        })
    };
    // A result that does not say what it lacked counts as of one more cause.
    let cause =
        |skipped: Option<&Measurement>| Some(*skipped?.values.get(Shortage::NAME).unwrap_or(&0.0));
    columns.extend([
        numbers(SKIP[0], skipped().map(cause)),
        texts(
            SKIP[1],
            skipped().map(|skipped| skipped.map_or("", |skipped| &skipped.note)),
        ),
        counts(ENTRY, 0..states.len()),
        Column::new("case.unfinished".into(), unfinished),
        numbers(
            "case.given_n",
            cases().map(|c| (!c.auto_n).then_some(c.setup.n as f64)),
        ),
        numbers("scaled.h", cases().map(|c| c.setup.time_of(1))),
        numbers("scaled.t_end", cases().map(Case::scaled_time)),
        texts("scaled.step", cases().map(|case| scaled_step(study, case))),
        texts("scaled.walls", cases().map(scaled_walls)),
    ]);
    for (place, axis) in study.axes.iter().enumerate() {
        columns.push(inferred(&format!("axis.{axis}"), asked(place)));
        let typed = || asked(place).map(|value| Some(study.as_typed(&value?)));
        if !study.typed.is_empty() && !typed().eq(asked(place)) {
            columns.push(inferred(&format!("typed.{axis}"), typed()));
        }
    }
    let settings: BTreeSet<&str> = cases().flat_map(|c| c.settings.keys().copied()).collect();
    for name in settings {
        let cells = cases().map(|case| case.settings.get(name).cloned());
        columns.push(inferred(&format!("setting.{name}"), cells));
    }
    let values = || (states.iter()).map(|state| Some(&state.record.as_ref()?.measurement.values));
    let facts = values().flatten().flat_map(|values| values.keys());
    for name in BTreeSet::from_iter(facts.filter(|name| name.contains('.'))) {
        columns.push(numbers(name, values().map(|v| v?.get(name).copied())));
    }
    frame(columns)
}

fn optional_settings() -> impl Iterator<Item = &'static Setting> + Clone {
    SETTINGS.iter().filter(|setting| setting.is_optional())
}

/// The optional settings that some of the cases set, which are columns of their table.
pub fn set_by<'a>(
    cases: impl Iterator<Item = &'a Case> + Clone,
) -> impl Iterator<Item = &'static Setting> {
    optional_settings().filter(move |setting| {
        cases
            .clone()
            .any(|case| case.settings.contains_key(setting.name))
    })
}

/// The column of an optional setting.
pub fn optional<'a>(setting: &Setting, cases: impl Iterator<Item = &'a Case>) -> Column {
    inferred(setting.name, cases.map(|case| case.shown(setting)))
}

/// A cell of a study's table, in the study's units.
fn cell(study: &Study, case: &Case, state: &CaseState, column: &campaign::Column) -> Option<Value> {
    let record = state.record.as_ref();
    let value = match column.name {
        "study" => return Some(study.name.as_str().into()),
        "id" => return Some(Value::Text(case.id.to_string())),
        "status" => return Some(state.status.name().into()),

        "note" => return Some(Value::Text(note(case, state))),
        "resolved" => return record?.measurement.resolved.map(Value::Flag),

        "steps" if case.kind.steps && !case.kind.searches_h => case.steps as f64,
        "seconds" => record?.seconds,
        // A skipped case used no ranks.
        "ranks" if state.status != Status::Skipped => record?.attempts.last()?.ranks as f64,
        "ranks" => return None,
        name if let Some(setting) = Setting::named(name) => return case.shown(setting),
        name => *record?.measurement.values.get(name)?,
    };
    Some(match column.role {
        Role::Flag => Value::Flag(value != 0.0),
        _ if column.is_time => Value::Number(case.domain().time(value)),
        _ => Value::Number(value),
    })
}

/// What was used in place of what the user gave.
pub fn input_notes(case: &Case) -> impl Iterator<Item = String> {
    let replaced = case.replaces.map(|old| {
        format!("`n: auto` takes more points than it did for case {old}, whose grid missed the initial state")
    });
    case.notes.iter().cloned().chain(replaced)
}

fn note(case: &Case, state: &CaseState) -> String {
    let stored = state.record.iter().map(|r| r.measurement.note.clone());
    let shortened = case.shortened_from.map(|h| {
        let h = case.domain().time(h);
        format!("h was shortened from {} to divide t_end", number(h))
    });
    let notes = stored.chain(shortened).chain(input_notes(case));
    let notes: Vec<String> = notes.filter(|note| !note.is_empty()).collect();
    notes.join("; ")
}

/// Steps that one `accuracy` chose are alike, whatever they came to.
fn scaled_step(study: &Study, case: &Case) -> String {
    match case.setup.accuracy {
        Some(accuracy) if !study.axes.iter().any(|axis| axis == "h") => {
            format!("for {:e}", accuracy.get())
        }
        _ => format!("{:.2e}", case.setup.time_of(1)),
    }
}

fn scaled_walls(case: &Case) -> String {
    let problem = &case.setup.problem;
    let walls = problem.walls().map(|wall| {
        let wall = case.scaled().wall(wall);
        let (order, derivative) = wall.derivative();
        (order, [wall.u(), derivative].map(number))
    });
    // A ring has no walls, but keeps the mean that it starts with.
    let drift = match problem.boundary {
        Boundary::Periodic => case.setup.initial_drift(),
        Boundary::Walls => 0.0,
    };
    // Any further setting of the problem, such as the boundary, sets a family apart too.
    let mut others = case.settings_in(case.scaled());
    others.retain(|name, _| {
        Setting::named(name)
            .is_some_and(|setting| setting.is_optional() && setting.part == Part::Problem)
    });
    let others = Vec::from_iter(others.iter().map(|(name, value)| format!("{name}={value}")));
    format!("{others:?} {walls:?} {}", (100.0 * drift).round())
}
