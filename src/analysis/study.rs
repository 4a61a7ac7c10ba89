//! What a kind works on when it turns stored results into tables and figures.

use std::collections::BTreeMap;

use polars::prelude::DataFrame;

use super::Result;
use super::columns::{frame, numbers, texts};
use super::figure::{Axis, Figure, Series};
use super::frame::{Frame, Row, repeated};
use crate::campaign::{Case, Plot, Study};
use crate::store::{CaseState, Folder};

/// The most curves that one figure can tell apart.
pub const MOST_CURVES: usize = 16;

/// Series are moved into a table for so many cases at a time, so that the table takes over their memory.
const CASES_AT_A_TIME: usize = 64;

/// The series that a case stored, by name.
pub type StoredSeries = BTreeMap<String, Vec<f64>>;

/// A study's frame, and what its kind has made of it.
pub struct Analysis<'a> {
    pub study: &'a Study,
    pub folder: &'a Folder,
    /// A row for each case, until a kind pools them.
    pub frame: DataFrame,
    /// The columns that tell the rows apart: the study's axes, and any that the kind adds. Each has a column `axis.<name>`.
    pub axes: Vec<String>,
    /// For each of the study's entries.
    series: Vec<StoredSeries>,
    pub(super) has_solution: Vec<bool>,
    pub side_tables: Vec<(&'static str, DataFrame)>,
    pub figures: Vec<Figure>,
    pub remarks: Vec<String>,
    /// The study's own, or the kind's default.
    pub(super) plots: Vec<Plot>,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(
        study: &'a Study,
        folder: &'a Folder,
        frame: DataFrame,
        states: Vec<CaseState>,
    ) -> Self {
        let stored = |state: CaseState| match state.record {
            Some(record) => (
                record.measurement.series,
                record.solution.is_some() && !state.lacks_solution,
            ),
            None => Default::default(),
        };
        let (series, has_solution) = states.into_iter().map(stored).unzip();
        Self {
            study,
            folder,
            frame,
            axes: study.axes.clone(),
            series,
            has_solution,
            side_tables: Vec::new(),
            figures: Vec::new(),
            remarks: Vec::new(),
            plots: study.plots.clone().unwrap_or_default(),
        }
    }

    pub fn case(&self, row: Row) -> &'a Case {
        &self.study.entries[row.entry()].case
    }

    /// A series that a row's case stored; empty if there is none.
    pub fn series(&self, row: Row, name: &str) -> &[f64] {
        self.series[row.entry()]
            .get(name)
            .map_or(&[], Vec::as_slice)
    }

    /// The same, to leave some of its values empty by making them NaN.
    pub fn series_mut(&mut self, row: Row, name: &str) -> &mut [f64] {
        self.series[row.entry()]
            .get_mut(name)
            .map_or(&mut [], Vec::as_mut_slice)
    }

    /// Changes the cells of a column of numbers on some rows, each given by its entry.
    pub fn set(
        &mut self,
        column: &str,
        cells: impl IntoIterator<Item = (usize, Option<f64>)>,
    ) -> Result<()> {
        let cells: BTreeMap<usize, Option<f64>> = cells.into_iter().collect();
        let cell =
            |row: Row| (cells.get(&row.entry()).copied()).unwrap_or_else(|| row.number(column));
        let changed = numbers(column, self.frame.rows().map(cell));
        self.frame.with_column(changed)?;
        Ok(())
    }

    /// Adds to the notes of some rows, each given by its entry.
    pub fn add_notes(&mut self, notes: impl IntoIterator<Item = (usize, String)>) -> Result<()> {
        let mut added: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (entry, note) in notes {
            added.entry(entry).or_default().push(note);
        }
        if added.is_empty() {
            return Ok(());
        }
        let note = |row: Row| {
            let own = Some(row.text("note")).filter(|note| !note.is_empty());
            let more = added.get(&row.entry()).into_iter().flatten().cloned();
            let more = more.filter(|new| !row.text("note").contains(new));
            own.into_iter().chain(more).collect::<Vec<_>>().join("; ")
        };
        let changed = texts("note", self.frame.rows().map(note));
        self.frame.with_column(changed)?;
        Ok(())
    }

    /// Makes a side table of `id` and these series, with a row for each value of the first. The
    /// series are gone afterwards.
    pub fn move_series_to_table(
        &mut self,
        name: &'static str,
        columns: &[&str],
    ) -> Result<&mut DataFrame> {
        let mut table = DataFrame::empty();
        for start in (0..self.frame.height().max(1)).step_by(CASES_AT_A_TIME) {
            let cases = self.frame.slice(start as i64, CASES_AT_A_TIME);
            let lengths: Vec<(usize, usize)> = (cases.rows())
                .map(|row| (row.entry(), self.series(row, columns[0]).len()))
                .collect();
            let rows = repeated(lengths.iter().map(|&(_, length)| length));
            let mut part = vec![cases.column("id")?.take(&rows)?];
            for &column in columns {
                let cells = lengths.iter().flat_map(|&(entry, length)| {
                    let values = self.series[entry].remove(column).unwrap_or_default();
                    (0..length).map(move |i| values.get(i).copied())
                });
                part.push(numbers(column, cells));
            }
            table.vstack_mut_owned(frame(part)?)?;
        }
        Ok(&mut self.side_tables.push_mut((name, table)).1)
    }

    /// Adds a figure of curves, unless it would show no data.
    pub fn plot(
        &mut self,
        name: &str,
        title: &str,
        caption: &str,
        axes: [Axis; 2],
        series: Vec<Series>,
    ) {
        self.figures
            .extend(Figure::curves(name, title, caption, axes, series));
    }
}
