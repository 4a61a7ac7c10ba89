//! What a kind works on when it turns stored results into tables and figures.

use super::row::{Row, labels};
use super::table::Table;
use crate::analysis::figure::{Axis, Figure, Series};
use crate::campaign::Study;
use crate::store::Folder;

/// The most curves that one figure can tell apart.
pub const MOST_CURVES: usize = 16;

/// A study's rows, one a case to begin with, and what its kind has made of them.
pub struct Analysis<'a> {
    pub study: &'a Study,
    pub folder: &'a Folder,
    pub rows: Vec<Row<'a>>,
    pub side_tables: Vec<(&'static str, Table)>,
    pub figures: Vec<Figure>,
    pub remarks: Vec<String>,
}

impl<'a> Analysis<'a> {
    /// Up to `most` of the groups, evenly picked from first to last, each with its legend entry.
    pub fn named(&self, groups: &[Vec<usize>], most: usize) -> Vec<(String, Vec<Row<'a>>)> {
        let picked = groups.len().min(most);
        let groups: Vec<Vec<usize>> = (0..picked)
            .map(|i| groups[i * (groups.len() - 1) / (picked - 1).max(1)].clone())
            .collect();
        let rows = groups.iter().map(|group| {
            group
                .iter()
                .map(|&index| self.rows[index].clone())
                .collect()
        });
        labels(self.study, &self.rows, &groups)
            .into_iter()
            .zip(rows)
            .collect()
    }

    /// Up to `most` of the rows that pass a test, each with its legend entry.
    pub fn some_rows(&self, most: usize, test: impl Fn(&Row) -> bool) -> Vec<(String, Row<'a>)> {
        let singles: Vec<Vec<usize>> = (0..self.rows.len())
            .filter(|&index| test(&self.rows[index]))
            .map(|index| vec![index])
            .collect();
        self.named(&singles, most)
            .into_iter()
            .filter_map(|(label, mut rows)| Some((label, rows.pop()?)))
            .collect()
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

/// A point from each row that has one, in ascending x.
pub fn points(rows: &[Row], point: impl Fn(&Row) -> Option<(f64, f64)>) -> Vec<(f64, f64)> {
    let mut points: Vec<(f64, f64)> = rows.iter().filter_map(point).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

/// Two series as points.
pub fn pairs(x: &[f64], y: &[f64]) -> Vec<(f64, f64)> {
    x.iter().copied().zip(y.iter().copied()).collect()
}

/// The least and greatest value; `None` if there are none.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .into_iter()
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// `label`, or `fallback` for a lone curve, which no axis names.
pub fn or_else(label: String, fallback: &str) -> String {
    if label.is_empty() {
        fallback.to_owned()
    } else {
        label
    }
}
