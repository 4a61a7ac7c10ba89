//! Cells become Polars tables.

use polars::prelude::{Column, DataFrame, PolarsResult};

use crate::campaign::{Role, Value};

/// A table being filled, a row at a time.
pub struct Table {
    columns: Vec<(String, Option<Role>, Vec<Option<Value>>)>,
}

impl Table {
    /// A column without a role gets its type from its cells.
    pub fn new<'a>(columns: impl IntoIterator<Item = (&'a str, Option<Role>)>) -> Self {
        let mut table = Self {
            columns: Vec::new(),
        };
        for (name, role) in columns {
            if table.columns.iter().all(|(other, ..)| other != name) {
                table.columns.push((name.to_owned(), role, Vec::new()));
            }
        }
        table
    }

    /// Text columns, then columns of real numbers.
    pub fn of(texts: &[&str], numbers: &[&str]) -> Self {
        let texts = texts.iter().map(|&name| (name, Some(Role::Text)));
        Self::new(texts.chain(numbers.iter().map(|&name| (name, Some(Role::Result)))))
    }

    /// Adds a row, given each cell by its column's name.
    pub fn push_with(&mut self, cell: impl Fn(&str) -> Option<Value>) {
        self.columns
            .iter_mut()
            .for_each(|(name, _, cells)| cells.push(cell(name)));
    }

    /// Adds a row to a table made by `of`. A number that is not finite leaves its cell empty.
    pub fn push(&mut self, texts: &[&str], numbers: &[f64]) {
        let texts = texts
            .iter()
            .map(|&text| (!text.is_empty()).then(|| Value::Text(text.to_owned())));
        let numbers = numbers
            .iter()
            .map(|&number| number.is_finite().then_some(Value::Number(number)));
        self.columns
            .iter_mut()
            .zip(texts.chain(numbers))
            .for_each(|((.., cells), cell)| cells.push(cell));
    }

    pub fn into_frame(self) -> PolarsResult<DataFrame> {
        let height = self.columns.first().map_or(0, |(.., cells)| cells.len());
        DataFrame::new(
            height,
            self.columns
                .into_iter()
                .map(|(name, role, cells)| column(&name, role, cells))
                .collect(),
        )
    }
}

fn column(name: &str, role: Option<Role>, cells: Vec<Option<Value>>) -> Column {
    let numbers = || {
        cells.iter().map(|cell| match cell {
            &Some(Value::Number(number)) => Some(number),
            _ => None,
        })
    };
    let all_numbers = || {
        cells
            .iter()
            .flatten()
            .all(|cell| matches!(cell, Value::Number(_)))
    };
    match role.unwrap_or_else(|| {
        if all_numbers() {
            Role::Result
        } else {
            Role::Text
        }
    }) {
        Role::Count => Column::new(
            name.into(),
            numbers()
                .map(|number| number.map(|number| number as i64))
                .collect::<Vec<_>>(),
        ),
        Role::Flag => {
            let flags = cells
                .iter()
                .map(|cell| cell.as_ref().map(|cell| *cell == Value::Flag(true)));
            Column::new(name.into(), flags.collect::<Vec<_>>())
        }
        Role::Text => Column::new(
            name.into(),
            cells
                .iter()
                .map(|cell| cell.as_ref().map(Value::to_string))
                .collect::<Vec<_>>(),
        ),
        _ => Column::new(name.into(), numbers().collect::<Vec<_>>()),
    }
}
