//! Pairs the rows of two runs of a study by their axis values, and with the same problem where there is a choice.

use std::collections::BTreeSet;

use polars::prelude::{DataFrameJoinOps, JoinArgs, JoinType};

use super::side::{RunRow, Sheet};
use crate::analysis::columns::{counts, frame, texts};
use crate::analysis::frame::Frame;
use crate::analysis::{Result, identity};
use crate::campaign::{Setting, Value};

/// The rows of the first run in order, each with its partner if it has one, and then the other's that are left.
pub fn pair<'a>(first: Sheet<'a>, other: Sheet<'a>) -> Result<Vec<[Option<RunRow<'a>>; 2]>> {
    let matches = by_axes(first, other)?;
    let row = |sheet, row: usize| RunRow { sheet, row };
    let is_like = |&[a, b]: &[usize; 2]| {
        identity::problem_differences([row(first, a).case(), row(other, b).case()]).is_empty()
    };
    let (mut pairs, mut unlike): (Vec<_>, Vec<_>) = matches.into_iter().partition(is_like);
    let paired = |pairs: &[[usize; 2]]| {
        [0, 1].map(|side| BTreeSet::from_iter(pairs.iter().map(|pair| pair[side])))
    };
    let [ours, theirs] = paired(&pairs);
    unlike.retain(|[a, b]| !ours.contains(a) && !theirs.contains(b));
    pairs.extend(unlike);

    let [ours, theirs] = paired(&pairs);
    let mut rows: Vec<[Option<usize>; 2]> = pairs.into_iter().map(|pair| pair.map(Some)).collect();
    rows.extend(
        first
            .rows()
            .filter(|own| !ours.contains(&own.row))
            .map(|own| [Some(own.row), None]),
    );
    rows.extend(
        other
            .rows()
            .filter(|own| !theirs.contains(&own.row))
            .map(|own| [None, Some(own.row)]),
    );
    rows.sort_by_key(|&[a, b]| (a.is_none(), a, b));
    let both = |[a, b]: [Option<usize>; 2]| [a.map(|a| row(first, a)), b.map(|b| row(other, b))];
    Ok(rows.into_iter().map(both).collect())
}

/// The places of the rows that agree on every axis that both runs know.
fn by_axes(first: Sheet, other: Sheet) -> Result<Vec<[usize; 2]>> {
    let units = |sheet: Sheet| BTreeSet::from_iter(sheet.rows().map(|row| row.case().units.name()));
    let across_units = units(first) != units(other);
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
    // These read differently in the two units, so the problem must decide.
    axes.retain(|axis| !across_units || !Setting::named(axis).is_some_and(Setting::is_mapping));

    let key = |row: RunRow, axis: &str| {
        let is_time = row.case().kind.is_time(axis);
        match row.axis(axis) {
            Some(Value::Number(t)) if across_units && is_time => {
                format!("{:.9e}", row.case().study_to_scaled().time(t))
            }
            // L from ν and L as written may differ in the last digits.
            Some(Value::Number(value)) => format!("{value:.11e}"),
            value => format!("{value:?}"),
        }
    };
    let keys: Vec<String> = (0..=axes.len())
        .map(|number| format!("key {number}"))
        .collect();
    let keyed = |sheet: Sheet, name: &str| {
        let mut columns = vec![
            counts(name, sheet.rows().map(|row| row.row)),
            texts(&keys[0], sheet.rows().map(|_| sheet.study.kind.name)),
        ];
        for (name, axis) in keys[1..].iter().zip(&axes) {
            columns.push(texts(name, sheet.rows().map(|row| key(row, axis))));
        }
        frame(columns)
    };
    let inner = JoinArgs::new(JoinType::Inner);
    let joined = keyed(first, "first")?.join(&keyed(other, "other")?, &keys, &keys, inner, None)?;
    let places = joined
        .rows()
        .filter_map(|row| Some([row.number("first")?, row.number("other")?]));
    Ok(places
        .map(|places| places.map(|place| place as usize))
        .collect())
}
