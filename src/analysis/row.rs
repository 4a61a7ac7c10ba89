//! A row of a study's table, and rows grouped into the curves of a figure.

use std::collections::{BTreeMap, HashMap};

use crate::campaign::{Case, Entry, Role, Study, Value};
use crate::solver::Setup;
use crate::store::{CaseState, Measurement, Status};
use crate::wording;

/// A case, what was found on it, and its cells. An empty cell is absent.
#[derive(Clone)]
pub struct Row<'a> {
    /// The place of `entry` in its study.
    pub index: usize,
    pub entry: &'a Entry,
    pub status: Status,
    measurement: Option<&'a Measurement>,
    pub cells: BTreeMap<&'a str, Value>,
}

impl<'a> Row<'a> {
    pub fn new(study: &'a Study, index: usize, state: &'a CaseState) -> Self {
        let entry = &study.entries[index];
        let (case, record) = (&entry.case, state.record.as_ref());
        let mut row = Self {
            index,
            entry,
            status: state.status,
            measurement: record.map(|record| &record.measurement),
            cells: BTreeMap::new(),
        };
        for (name, value) in study.axes.iter().zip(&entry.axes) {
            row.cells
                .extend(value.clone().map(|value| (name.as_str(), value)));
        }
        let setup = &case.setup;
        row.set_text("study", &study.name);
        row.set_text("id", &case.id.to_string());
        row.set_text("status", state.status.name());
        row.set_text("operator", setup.operator.name());
        row.set("nu", setup.problem.nu);
        row.set("L", case.length);
        row.set("n", setup.n as f64);
        row.set("order", setup.order.get() as f64);
        row.set("seed", case.seed as f64);
        if !case.kind.searches_h {
            row.set("h", setup.h);
            row.set("steps", case.kind.steps.then_some(case.steps as f64));
        }
        let shortened = case.shortened_from.map(|h| {
            format!(
                "h was shortened from {} to divide t_end",
                wording::number(h)
            )
        });
        let notes = [
            row.measurement.map(|measurement| &measurement.note),
            shortened.as_ref(),
        ];
        let notes: Vec<&str> = notes
            .into_iter()
            .flatten()
            .map(String::as_str)
            .filter(|note| !note.is_empty())
            .collect();
        row.set_text("note", &notes.join("; "));

        let Some(record) = record else {
            return row;
        };
        row.set("seconds", record.seconds);
        // A skipped case used no ranks, and keeps the number that it asked for.
        let attempt = record
            .attempts
            .last()
            .filter(|_| state.status != Status::Skipped);
        row.set("ranks", attempt.map(|attempt| attempt.ranks as f64));
        row.cells.extend(
            record
                .measurement
                .resolved
                .map(|resolved| ("resolved", Value::Flag(resolved))),
        );
        for (name, &value) in &record.measurement.values {
            let is_flag = study
                .kind
                .columns
                .iter()
                .any(|column| column.name == name && column.role == Role::Flag);
            row.cells.insert(
                name,
                if is_flag {
                    Value::Flag(value != 0.0)
                } else {
                    Value::Number(value)
                },
            );
        }
        row
    }

    pub fn case(&self) -> &'a Case {
        &self.entry.case
    }

    pub fn nu(&self) -> f64 {
        self.case().setup.problem.nu
    }

    pub fn is_done(&self) -> bool {
        self.status == Status::Done
    }

    pub fn get(&self, column: &str) -> Option<f64> {
        match self.cells.get(column) {
            Some(&Value::Number(value)) => Some(value),
            _ => None,
        }
    }

    pub fn flag(&self, column: &str) -> Option<bool> {
        self.cells
            .get(column)
            .map(|value| *value == Value::Flag(true))
    }

    /// A stored series; empty if there is none.
    pub fn series(&self, name: &str) -> &'a [f64] {
        self.measurement
            .and_then(|measurement| measurement.series.get(name))
            .map_or(&[], Vec::as_slice)
    }

    /// Leaves the cell as it is unless there is a finite value.
    pub fn set(&mut self, column: &'a str, value: impl Into<Option<f64>>) {
        self.cells.extend(
            value
                .into()
                .filter(|value| value.is_finite())
                .map(|value| (column, Value::Number(value))),
        );
    }

    pub fn set_text(&mut self, column: &'a str, text: &str) {
        if !text.is_empty() {
            self.cells.insert(column, Value::Text(text.to_owned()));
        }
    }

    /// The settings as one text, but for those named and their parts: `output` covers `output.points`.
    pub fn settings_except(&self, names: &[&str]) -> String {
        let kept = |name: &str| {
            !names.contains(&name) && !names.contains(&name.split('.').next().unwrap_or(name))
        };
        self.case()
            .settings
            .iter()
            .filter(|(name, _)| kept(name))
            .map(|(name, value)| format!("{name}={value:?};"))
            .collect()
    }

    /// The same for cases that differ only in L and seed, once all is in scaled units.
    pub fn scaled_family(&self) -> String {
        let (case, root) = (self.case(), self.nu().sqrt());
        let walls = case.setup.problem.walls().map(|wall| {
            let (order, derivative) = wall.derivative();
            (
                order,
                [root * wall.u(), root.powi(order + 1) * derivative].map(wording::number),
            )
        });
        let Setup {
            operator,
            order,
            startup,
            h,
            ..
        } = case.setup;
        format!(
            "{operator:?} {order:?} {startup:?} {:.2e} {walls:?}",
            h / self.nu()
        )
    }

    /// `case 3fa9c1… (nu=1e-4, order=2)`.
    pub fn title(&self, study: &Study) -> String {
        let id = self
            .cells
            .get("id")
            .map(Value::to_string)
            .unwrap_or_default();
        match crate::campaign::describe_axes(
            &study.axes,
            study.axes.iter().map(|axis| self.cells.get(axis.as_str())),
        ) {
            axes if axes.is_empty() => format!("case {id}"),
            axes => format!("case {id} ({axes})"),
        }
    }
}

/// The indices of the rows that have a key, grouped by it, in order of first appearance.
pub fn group_by(rows: &[Row], key: impl Fn(&Row) -> Option<String>) -> Vec<Vec<usize>> {
    let mut places = HashMap::new();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, key) in rows
        .iter()
        .enumerate()
        .filter_map(|(index, row)| Some((index, key(row)?)))
    {
        let place = *places.entry(key).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(index);
    }
    groups
}

/// Names groups of rows by the axes that are constant within each and tell them apart.
pub fn labels(study: &Study, rows: &[Row], groups: &[Vec<usize>]) -> Vec<String> {
    let shared = |group: &Vec<usize>, axis: &str| {
        let first = rows[*group.first()?].cells.get(axis);
        first.filter(|_| {
            group
                .iter()
                .all(|&index| rows[index].cells.get(axis) == first)
        })
    };
    let telling = |axis: &&String| {
        groups
            .iter()
            .any(|group| shared(group, axis) != shared(&groups[0], axis))
    };
    let axes: Vec<&String> = study.axes.iter().filter(telling).collect();
    let label = |group| {
        let part = |axis: &&String| {
            let value = shared(group, axis)?.to_string();
            Some(match axis.as_str() {
                "nu" => format!("ν = {value}"),
                "order" => format!("order {value}"),
                "operator" => value,
                axis => format!("{axis} = {value}"),
            })
        };
        axes.iter().filter_map(part).collect::<Vec<_>>().join(", ")
    };
    groups.iter().map(label).collect()
}
