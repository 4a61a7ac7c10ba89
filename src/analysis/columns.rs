//! Values become typed Polars columns.

use polars::prelude::{BooleanChunked, Column, DataFrame};

use super::Result;
use crate::campaign::{Role, Value};
use crate::statistics::Estimate;

/// A frame of columns that are equally long.
pub fn frame(columns: Vec<Column>) -> Result<DataFrame> {
    let height = columns.first().map_or(0, Column::len);
    Ok(DataFrame::new(height, columns)?)
}

/// A number that is not finite leaves its cell empty, and -0 becomes 0.
pub fn numbers(name: &str, cells: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Column {
    let finite = |cell: Option<f64>| Some(cell? + 0.0).filter(|number| number.is_finite());
    let cells: Vec<Option<f64>> = cells.into_iter().map(|cell| finite(cell.into())).collect();
    Column::new(name.into(), cells)
}

/// A column, its `_error` and its `.freedom`.
pub fn estimates(name: &str, cells: impl IntoIterator<Item = Estimate>) -> [Column; 3] {
    let cells: Vec<Estimate> = cells.into_iter().collect();
    let names = Estimate::default().cells(name);
    [0, 1, 2].map(|part| {
        numbers(
            &names[part].0,
            cells.iter().map(|cell| cell.cells("")[part].1),
        )
    })
}

pub fn counts(name: &str, cells: impl IntoIterator<Item = usize>) -> Column {
    let cells: Vec<i64> = cells.into_iter().map(|count| count as i64).collect();
    Column::new(name.into(), cells)
}

/// An empty text leaves its cell empty.
pub fn texts(name: &str, cells: impl IntoIterator<Item = impl Into<String>>) -> Column {
    let filled = |text: String| Some(text).filter(|text| !text.is_empty());
    let cells: Vec<Option<String>> = cells.into_iter().map(|cell| filled(cell.into())).collect();
    Column::new(name.into(), cells)
}

/// A column of the type that its role asks for.
pub fn typed(name: &str, role: Role, cells: impl IntoIterator<Item = Option<Value>>) -> Column {
    let cells = cells.into_iter();
    let number = |cell: Option<Value>| cell?.number();
    match role {
        Role::Count => {
            let whole = cells.map(|cell| number(cell).map(|number| number as i64));
            Column::new(name.into(), whole.collect::<Vec<_>>())
        }
        Role::Flag => {
            let flags = cells.map(|cell| number(cell).map(|number| number != 0.0));
            Column::new(name.into(), flags.collect::<Vec<_>>())
        }
        Role::Text => texts(
            name,
            cells.map(|cell| cell.map(in_full).unwrap_or_default()),
        ),
        _ => numbers(name, cells.map(number)),
    }
}

/// A column of numbers, or of text if any cell is no number.
pub fn inferred(name: &str, cells: impl IntoIterator<Item = Option<Value>>) -> Column {
    let cells: Vec<Option<Value>> = cells.into_iter().collect();
    let is_number = |cell: &Value| matches!(cell, Value::Number(_));
    match cells.iter().flatten().all(is_number) {
        true => typed(name, Role::Result, cells),
        false => typed(name, Role::Text, cells),
    }
}

/// The column with its other cells empty.
pub fn only_where(column: &Column, kept: &BooleanChunked) -> Result<Column> {
    let empty = Column::full_null(column.name().clone(), column.len(), column.dtype());
    Ok(column.zip_with(kept, &empty)?)
}

fn in_full(value: Value) -> String {
    match value {
        Value::Number(number) => crate::wording::exact(number),
        Value::Text(text) => text,
        Value::Flag(flag) => flag.to_string(),
    }
}
