//! `<study>.summary`: each value's mean over the seeds, with its standard error.

use polars::prelude::{DataFrame, DataType};

use super::columns::{counts, frame, numbers, texts};
use super::frame::{Frame, names};
use super::{Analysis, Result, identity};
use crate::campaign::{Role, Setting};
use crate::statistics::{Estimate, excess_scatter};
use crate::wording::count;

/// The mean of a column's cells that are not empty, and its standard error.
pub fn mean_and_error(rows: &DataFrame, column: &str) -> Result<Estimate> {
    let values = rows.column(column)?.as_materialized_series();
    let count = values.len() - values.null_count();
    let spread = || values.cast(&DataType::Float64).ok()?.std(1);
    let error = (count > 1).then(spread).flatten();
    Ok(Estimate::new(
        values.mean(),
        error.map(|spread| spread / (count as f64).sqrt()),
        count as f64 - 1.0,
    ))
}

impl Analysis<'_> {
    /// The columns of the axes as they were asked for, but for some.
    pub(super) fn axes_but(&self, names: &[String]) -> Vec<String> {
        let others = self.axes.iter().filter(|axis| !names.contains(axis));
        others.map(|axis| format!("axis.{axis}")).collect()
    }

    /// The axes that change only the seed: `seed` itself, or else the variables that it is made of.
    pub(super) fn seed_axes(&self) -> Result<Vec<String>> {
        if self.axes.iter().any(|axis| axis == "seed") {
            return Ok(vec!["seed".to_owned()]);
        } else if self.frame.shared("seed").is_some() {
            return Ok(Vec::new());
        }
        let mut alike = identity::all_but(&self.frame, &["seed"]);
        alike.extend(self.study.kind.keys.iter().map(|key| key.name.to_owned()));
        let splits = |rows: &DataFrame, by: &[String], more: &[String]| -> Result<bool> {
            Ok(rows.distinct(&[by, more].concat())?.height() > rows.distinct(by)?.height())
        };
        let (cases, mut found) = (self.frame.distinct(&["id"])?, Vec::new());
        for axis in self
            .axes
            .iter()
            .filter(|axis| Setting::named(axis).is_none())
        {
            if splits(&cases, &alike, &[format!("axis.{axis}")])? {
                found.push(axis.clone());
            }
        }
        // A variable that changes another setting as well makes no ensemble.
        if splits(&self.frame, &self.axes_but(&found), &alike)? {
            found.clear();
        }
        Ok(found)
    }

    /// Adds the table if there are seeds that the kind has not pooled.
    pub(super) fn summarise(&mut self) -> Result<()> {
        let (axes, rows) = (&self.axes, &self.frame);
        let seed_axes = self.seed_axes()?;
        if seed_axes.is_empty() || rows.column("seed")?.null_count() > 0 {
            return Ok(());
        }
        let values: Vec<&str> = (self.study.kind.columns.iter())
            .filter(|column| column.role != Role::Timing && !column.name.ends_with("_error"))
            .map(|column| column.name)
            .collect();

        let errors: Vec<String> = (self.study.kind.columns.iter())
            .filter_map(|column| match column.role {
                Role::Estimate(error) => Some(error.to_owned()),
                _ => None,
            })
            .collect();
        let by = self.axes_but(&seed_axes);
        let mut narrow = rows.select(names(
            &[&by[..], &names(&values), &errors, &names(&["note"])].concat(),
        ))?;
        narrow.with_column(identity::counts_once(rows, &by)?)?;
        let (mut groups, mut notes) = (Vec::new(), Vec::new());
        for all in narrow.groups(&by)? {
            let counted = all.filter(all.column(identity::COUNTS)?.bool()?)?;
            notes.push(note(&all, &counted, &values));
            groups.push(counted);
        }

        let shown = axes.iter().filter(|axis| !seed_axes.contains(axis));
        let mut table = rows.distinct(&by)?.select(shown)?.into_columns();
        let mut own = vec![counts("seeds", groups.iter().map(DataFrame::height))];
        for name in values {
            let found = groups.iter().map(|seeds| mean_and_error(seeds, name));
            let found = found.collect::<Result<Vec<_>>>()?;
            own.push(numbers(
                &format!("{name}_mean"),
                found.iter().map(|found| found.value),
            ));
            own.push(numbers(
                &format!("{name}_sem"),
                found.iter().map(|found| found.error),
            ));
        }
        own.push(texts("note", notes));
        // A user's axis keeps its name.
        own.retain(|column| axes.iter().all(|axis| axis != column.name().as_str()));
        table.extend(own);
        self.side_tables.push(("summary", frame(table)?));
        Ok(())
    }
}

fn note(all: &DataFrame, counted: &DataFrame, values: &[&str]) -> String {
    let (seeds, mut notes) = (counted.height(), Vec::new());
    if seeds < all.height() {
        notes.push(format!(
            "left out, as not done, not resolved or the same case as another: {} of {}",
            all.height() - seeds,
            count(all.height(), "row")
        ));
    }
    for column in values.iter().filter_map(|name| counted.column(name).ok()) {
        if (1..seeds).contains(&column.null_count()) {
            let filled = seeds - column.null_count();
            notes.push(format!(
                "{} is from the {filled} of {seeds} seeds that have one",
                column.name()
            ));
        }
    }
    for name in values
        .iter()
        .filter(|name| counted.column(&format!("{name}_error")).is_ok())
    {
        let estimates: Vec<Estimate> = counted.rows().map(|row| row.estimate(name)).collect();
        notes.extend(excess_scatter(&estimates).map(|times| format!("the seeds' {name} scatters {times:.1} times as much as their error bars allow, so trust only {name}_sem")));
    }
    // A doubt about the seeds is one about their mean.
    let own: Vec<String> = counted
        .rows()
        .map(|row| row.text("note"))
        .filter(|note| !note.is_empty())
        .collect();
    notes.extend(own.first().map(|first| {
        format!(
            "{} of {seeds} seeds have a note, such as: {first}",
            own.len()
        )
    }));
    notes.join("; ")
}
