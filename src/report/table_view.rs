//! A table as a page shows it: rounded, and without the columns that never change.

use polars::prelude::DataFrame;
use serde::Serialize;

use super::cells::Cells;
use super::skipped::{self, Skipped};
use crate::analysis::results::SKIP;

/// The rows that a page shows at a time. A browser takes seconds to lay out 10,000.
const PAGE_ROWS: usize = 100;
/// A compact table of up to this many rows is not paged, so that it prints whole and needs no script.
const UNPAGED_ROWS: usize = 500;
/// A longer text wraps in its cell.
const WIDEST_CELL: usize = 30;

/// What the `table` macro takes.
#[derive(Serialize)]
pub struct TableView {
    /// Every row, with every axis and result as a column. Users' templates rely on this form.
    #[serde(flatten)]
    full: Grid,
    compact: Compact,
}

/// The same table with nothing said twice, and with `status` and `note` where they cannot be cut off.
#[derive(Serialize)]
struct Compact {
    /// A row that has a note holds it as one more cell than there are columns.
    #[serde(flatten)]
    grid: Grid,
    /// The note, if every row has the same.
    note: Option<String>,
    /// How many rows have a note of their own.
    noted: usize,
    skipped: Vec<Skipped>,
    /// The length of a line, by which print chooses a type size that fits the paper.
    characters: usize,
}

#[derive(Serialize)]
struct Grid {
    /// The columns that have one value on every row.
    constants: Vec<Constant>,
    columns: Vec<Heading>,
    /// The first rows, which need no script.
    rows: Vec<Vec<String>>,
    height: usize,
    /// Every row, as JSON that is safe inside a `<script>` element.
    json: String,
}

#[derive(Serialize)]
struct Constant {
    name: String,
    value: String,
}

#[derive(Serialize)]
struct Heading {
    name: String,
    numeric: bool,
}

/// A column that is not empty, as text.
struct TextColumn {
    name: String,
    numeric: bool,
    texts: Vec<String>,
    is_constant: bool,
    /// Whether it is an axis or a result.
    leads: bool,
}

impl TableView {
    /// `axes` lead, with the digits that it takes to tell their values apart, and `results`
    /// follow. Of the other columns, the constant ones are shown once. Empty columns are left out.
    pub fn new(frame: &DataFrame, axes: &[&str], results: &[&str]) -> Self {
        let (constants, columns): (Vec<_>, Vec<_>) =
            text_columns(&frame.drop_many(SKIP), axes, results)
                .into_iter()
                .partition(|column| column.is_constant && !column.leads);
        let rows = rows_of(&columns, frame.height());
        Self {
            full: Grid::new(&constants, &columns, rows, PAGE_ROWS),
            compact: Compact::new(frame, axes, results),
        }
    }
}

impl Compact {
    fn new(frame: &DataFrame, axes: &[&str], results: &[&str]) -> Self {
        let (frame, skipped) = skipped::set_aside(frame, axes);
        let mut columns = text_columns(&frame.drop_many(SKIP), axes, results);
        let notes = columns
            .extract_if(.., |column| column.name == "note")
            .next();
        // A wide table scrolls sideways, and only its first column is sure to be in view.
        columns.sort_by_key(|column| !["status", "verdict"].contains(&column.name.as_str()));
        // A lone row keeps its axes and results, or no table would be left.
        let any_varies = columns.iter().any(|column| !column.is_constant);
        let (constants, columns): (Vec<_>, Vec<_>) = columns
            .into_iter()
            .partition(|column| column.is_constant && (any_varies || !column.leads));

        let mut rows = rows_of(&columns, frame.height());
        let (mut note, mut noted) = (None, 0);
        match notes {
            Some(notes) if notes.is_constant => note = notes.texts.into_iter().next(),
            Some(notes) => {
                for (row, text) in rows.iter_mut().zip(notes.texts) {
                    noted += usize::from(!text.is_empty());
                    row.extend((!text.is_empty()).then_some(text));
                }
            }
            None => {}
        }
        let shown = match rows.len() {
            ..=UNPAGED_ROWS => UNPAGED_ROWS,
            _ => PAGE_ROWS,
        };
        Self {
            grid: Grid::new(&constants, &columns, rows, shown),
            note,
            noted,
            skipped,
            characters: columns.iter().map(TextColumn::characters).sum(),
        }
    }
}

impl Grid {
    fn new(
        constants: &[TextColumn],
        columns: &[TextColumn],
        mut rows: Vec<Vec<String>>,
        shown: usize,
    ) -> Self {
        let constant = |column: &TextColumn| Constant {
            name: column.name.clone(),
            value: column.texts[0].clone(),
        };
        let heading = |column: &TextColumn| Heading {
            name: column.name.clone(),
            numeric: column.numeric,
        };
        let json = serde_json::to_string(&rows).expect("lists of strings are valid JSON");
        let height = rows.len();
        rows.truncate(shown);
        Self {
            constants: constants.iter().map(constant).collect(),
            columns: columns.iter().map(heading).collect(),
            rows,
            height,
            json: json.replace('<', "\\u003c"),
        }
    }
}

impl TextColumn {
    /// The least width that it needs, with its margins. A heading can wrap after each `_`.
    fn characters(&self) -> usize {
        let cells = self.texts.iter().map(String::as_str);
        let pieces = self.name.split_inclusive('_').chain(cells);
        let longest = pieces.map(|piece| piece.chars().count()).max();
        longest.unwrap_or(0).min(WIDEST_CELL) + 2
    }
}

/// The axes, then the results, then the rest.
fn text_columns(frame: &DataFrame, axes: &[&str], results: &[&str]) -> Vec<TextColumn> {
    let rank = |name: &str| axes.iter().chain(results).position(|own| *own == name);
    let mut columns = Vec::new();
    for column in frame.columns() {
        let (name, cells) = (column.name().as_str(), Cells::of(column));
        let texts = cells.texts(axes.contains(&name));
        if texts.iter().any(|text| !text.is_empty()) {
            columns.push(TextColumn {
                name: name.to_owned(),
                numeric: column.dtype().is_primitive_numeric(),
                texts,
                is_constant: cells.is_constant(),
                leads: rank(name).is_some(),
            });
        }
    }
    columns.sort_by_key(|column| rank(&column.name).unwrap_or(usize::MAX));
    columns
}

fn rows_of(columns: &[TextColumn], height: usize) -> Vec<Vec<String>> {
    let row = |row: usize| columns.iter().map(|c| c.texts[row].clone()).collect();
    (0..height).map(row).collect()
}

#[cfg(test)]
mod tests {
    use polars::df;

    use super::*;

    fn names(grid: &Grid) -> Vec<&str> {
        grid.columns.iter().map(|column| &*column.name).collect()
    }

    fn constants(grid: &Grid) -> Vec<[&str; 2]> {
        grid.constants
            .iter()
            .map(|c| [&*c.name, &c.value])
            .collect()
    }

    #[test]
    fn axes_lead_and_stay_distinct_while_constants_are_shown_once() {
        let frame = df!(
            "order" => [4i64, 4],
            "note" => [None::<&str>, None],
            "L" => [200.0, 200.001],
            "error" => [0.5, 0.5],
            "resolved" => [Some(true), None],
            "nu" => [1.00001e-4, 1.00002e-4],
        );
        let TableView { full, compact } = TableView::new(&frame.unwrap(), &["nu"], &["error"]);
        assert_eq!(names(&full), ["nu", "error", "L", "resolved"]);
        assert_eq!(full.rows[0], ["1.00001e-4", "0.5", "200", "true"]);
        assert_eq!(full.rows[1], ["1.00002e-4", "0.5", "200", ""]);
        assert_eq!(constants(&full), [["order", "4"]]);
        assert_eq!(names(&compact.grid), ["nu", "L", "resolved"]);
        assert_eq!(constants(&compact.grid), [["error", "0.5"], ["order", "4"]]);
    }

    #[test]
    fn only_the_compact_form_moves_status_notes_and_skipped_rows() {
        let frame = df!(
                    "n" => [1i64, 2, 3],
                    "status" => ["done", "blew-up", "skipped"],
                    "note" => [None, Some("at once"), Some("too large")],
        SKIP[0] => [None, None, Some(2.0)],
        SKIP[1] => [None, None, Some("too large")],
                );
        let TableView { full, compact } = TableView::new(&frame.unwrap(), &["n"], &[]);
        assert_eq!(full.rows[2], ["3", "skipped", "too large"]);
        assert_eq!(names(&compact.grid), ["status", "n"]);
        let rows = [vec!["done", "1"], vec!["blew-up", "2", "at once"]];
        assert_eq!(compact.grid.rows, rows);
        assert_eq!((compact.noted, compact.skipped.len()), (1, 1));
    }

    #[test]
    fn a_lone_row_keeps_its_results_and_a_shared_note_is_said_once() {
        let frame = df!("error" => [0.5], "order" => [4i64], "note" => ["coarse"]);
        let compact = Compact::new(&frame.unwrap(), &[], &["error"]);
        assert_eq!(compact.grid.rows, [["0.5"]]);
        assert_eq!(compact.note.as_deref(), Some("coarse"));
    }

    #[test]
    fn only_a_very_long_compact_table_is_paged() {
        let shown = |height: i64| {
            let frame = df!("n" => Vec::from_iter(0..height)).unwrap();
            let view = TableView::new(&frame, &["n"], &[]);
            [view.full.rows.len(), view.compact.grid.rows.len()]
        };
        assert_eq!([shown(500), shown(501)], [[100, 500], [100, 100]]);
    }
}
