//! Pairs the rows of two runs of a study by their axis values.

use polars::prelude::{Column, DataFrame, DataFrameJoinOps, JoinArgs, JoinType, PolarsResult};

use super::side::{Row, Sheet};
use crate::campaign::Value;

/// The rows of the first run in order, each with its partner if it has one, and then the other's that are left.
pub fn pair<'a>(first: Sheet<'a>, other: Sheet<'a>) -> PolarsResult<Vec<[Option<Row<'a>>; 2]>> {
    let has = |sheet: Sheet, axis: &str| sheet.rows().any(|row| row.axis(axis).is_some());
    let shared = |axis: &&str| has(first, axis) && has(other, axis);
    let [ours, theirs] = [first, other].map(|sheet| sheet.results.axes.iter().map(String::as_str));
    let mut axes: Vec<&str> = ours.clone().chain(theirs.clone()).filter(shared).collect();
    // If each side has an axis that the other does not know, as after a renaming, only equal cases pair.
    if [ours, theirs]
        .into_iter()
        .all(|mut own| own.any(|axis| !shared(&axis)))
    {
        axes.push("id");
    }
    let keys: Vec<String> = (0..=axes.len())
        .map(|number| format!("key {number}"))
        .collect();
    let frame = |sheet: Sheet, name: &str| {
        let key = |row: Row, number: usize| match axes.get(number).map(|axis| row.axis(axis)) {
            // L from ν and L as written may differ in the last digits.
            Some(Some(Value::Number(value))) => format!("{value:.11e}"),
            Some(value) => format!("{value:?}"),
            None => sheet.study.kind.name.to_owned(),
        };
        let column = |(number, name): (usize, &String)| {
            Column::new(
                name.into(),
                sheet.rows().map(|row| key(row, number)).collect::<Vec<_>>(),
            )
        };
        let rows = Column::new(
            name.into(),
            sheet.rows().map(|row| row.row as i64).collect::<Vec<_>>(),
        );
        DataFrame::new(
            rows.len(),
            keys.iter().enumerate().map(column).chain([rows]).collect(),
        )
    };
    let joined = frame(first, "first")?.join(
        &frame(other, "other")?,
        &keys,
        &keys,
        JoinArgs::new(JoinType::Full),
        None,
    )?;
    let mut rows: Vec<(Option<i64>, Option<i64>)> = joined
        .column("first")?
        .i64()?
        .iter()
        .zip(joined.column("other")?.i64()?.iter())
        .collect();
    rows.sort_by_key(|&(first, other)| (first.is_none(), first, other));
    let row = |sheet, row: Option<i64>| {
        row.map(|row| Row {
            sheet,
            row: row as usize,
        })
    };
    Ok(rows
        .into_iter()
        .map(|(a, b)| [row(first, a), row(other, b)])
        .collect())
}
