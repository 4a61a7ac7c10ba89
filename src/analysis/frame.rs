//! Short forms of the Polars operations that every kind needs, and a view of one row.
//!
//! A study's frame has the columns of its table, its variables, and working columns, whose names
//! have a dot. `records` lists those.

use polars::prelude::{
    AnyValue, BooleanChunked, ChunkCompareEq, DataFrame, IdxCa, SortMultipleOptions,
    UniqueKeepStrategy,
};

use super::Result;
use crate::campaign::Value;
use crate::statistics::Estimate;
use crate::store::Status;

/// The place in its study of the case that a row stands for.
pub const ENTRY: &str = "case.entry";

pub trait Frame {
    fn row(&self, index: usize) -> Row<'_>;

    fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone;

    /// The rows that pass a test.
    fn keep(&self, test: impl Fn(Row) -> bool) -> Result<DataFrame>;

    /// The rows that have this text in a column.
    fn with_text(&self, column: &str, text: &str) -> Result<DataFrame>;

    fn done(&self) -> Result<DataFrame> {
        self.with_text("status", Status::Done.name())
    }

    /// The rows that have a value in each of these columns.
    fn having(&self, columns: &[&str]) -> Result<DataFrame>;

    /// The rows that agree in these columns, a frame for each group, in order of first appearance.
    /// The cost grows with groups times columns, so narrow a frame first if it may have many groups.
    fn groups(&self, by: &[impl AsRef<str>]) -> Result<Vec<DataFrame>>;

    /// The first row of each such group.
    fn distinct(&self, by: &[impl AsRef<str>]) -> Result<DataFrame>;

    /// In ascending order. Rows that tie keep their order, and empty cells come last.
    fn sorted(&self, by: &[&str]) -> Result<DataFrame>;

    /// The column that has the values of this one as the user typed them.
    fn for_reading(&self, column: &str) -> String;

    /// The value of a column, if every row has the same.
    fn shared(&self, column: &str) -> Option<Value> {
        let mut cells = self.rows().map(|row| row.cell(column));
        let first = cells.next()?;
        cells.all(|cell| cell == first).then_some(first)?
    }

    /// A point from each row that has one, in ascending x.
    fn points(&self, point: impl Fn(Row) -> Option<(f64, f64)>) -> Vec<(f64, f64)> {
        let mut points: Vec<(f64, f64)> = self.rows().filter_map(point).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }
}

impl Frame for DataFrame {
    fn row(&self, index: usize) -> Row<'_> {
        Row { frame: self, index }
    }

    fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        (0..self.height()).map(|index| self.row(index))
    }

    fn keep(&self, test: impl Fn(Row) -> bool) -> Result<DataFrame> {
        Ok(self.filter(&self.rows().map(test).collect::<BooleanChunked>())?)
    }

    fn with_text(&self, column: &str, text: &str) -> Result<DataFrame> {
        Ok(self.filter(&self.column(column)?.str()?.equal(text))?)
    }

    fn having(&self, columns: &[&str]) -> Result<DataFrame> {
        Ok(self.drop_nulls(Some(&names(columns)))?)
    }

    fn groups(&self, by: &[impl AsRef<str>]) -> Result<Vec<DataFrame>> {
        Ok(match (self.height(), by) {
            (0, _) => Vec::new(),
            (1, _) | (_, []) => vec![self.clone()],
            _ => self.partition_by_stable(names(by), true)?,
        })
    }

    fn distinct(&self, by: &[impl AsRef<str>]) -> Result<DataFrame> {
        if self.height() <= 1 || by.is_empty() {
            return Ok(self.head(Some(1)));
        }
        Ok(self.unique_stable(Some(&names(by)), UniqueKeepStrategy::First, None)?)
    }

    fn for_reading(&self, column: &str) -> String {
        let typed = format!("typed.{column}");
        if self.column(&typed).is_ok() {
            typed
        } else {
            column.to_owned()
        }
    }

    fn sorted(&self, by: &[&str]) -> Result<DataFrame> {
        let options = SortMultipleOptions::default()
            .with_maintain_order(true)
            .with_nulls_last(true);
        Ok(self.sort(names(by), options)?)
    }
}

/// Each name once, since Polars refuses a key that is given twice.
pub fn names(columns: &[impl AsRef<str>]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for name in columns.iter().map(AsRef::as_ref) {
        if !names.iter().any(|other| other == name) {
            names.push(name.to_owned());
        }
    }
    names
}

/// The index of each row so many times, for `take`.
pub fn repeated(times: impl Iterator<Item = usize>) -> IdxCa {
    let indices = (0..).zip(times).flat_map(|(row, times)| vec![row; times]);
    IdxCa::from_vec("".into(), indices.collect())
}

/// One row of a frame. To read a column that the frame lacks is a mistake in the code, and panics.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    frame: &'a DataFrame,
    pub index: usize,
}

impl<'a> Row<'a> {
    pub fn has(self, column: &str) -> bool {
        self.frame.get_column_index(column).is_some()
    }

    /// A number that only some tables have, such as another kind's, or one that only some cases store.
    pub fn optional(self, column: &str) -> Option<f64> {
        self.has(column).then(|| self.number(column))?
    }

    /// A column with its `_error`.
    pub fn estimate(self, column: &str) -> Estimate {
        let [value, error, freedom] = Estimate::default().cells(column).map(|cell| cell.0);
        Estimate::new(
            self.number(&value),
            self.number(&error),
            self.optional(&freedom).unwrap_or(f64::NAN),
        )
    }

    pub fn cell(self, column: &str) -> Option<Value> {
        let cells = self
            .frame
            .column(column)
            .unwrap_or_else(|_| panic!("no column is named `{column}`"));
        match cells.get(self.index).ok()? {
            AnyValue::Boolean(flag) => Some(Value::Flag(flag)),
            AnyValue::Float64(number) => Some(Value::Number(number)),
            AnyValue::Int64(count) => Some(Value::Number(count as f64)),
            other => other.get_str().map(Value::from),
        }
    }

    pub fn number(self, column: &str) -> Option<f64> {
        self.cell(column)?.number()
    }

    pub fn flag(self, column: &str) -> Option<bool> {
        self.number(column).map(|number| number != 0.0)
    }

    /// Empty for an empty cell.
    pub fn text(self, column: &str) -> String {
        match self.cell(column) {
            Some(Value::Text(text)) => text,
            other => other.map(|value| value.to_string()).unwrap_or_default(),
        }
    }

    /// The place in its study of the case that it stands for.
    pub fn entry(self) -> usize {
        self.number(ENTRY)
            .expect("a study's frame keeps its entries") as usize
    }

    pub fn is(self, status: Status) -> bool {
        self.text("status") == status.name()
    }

    pub fn is_unfinished(self) -> bool {
        self.flag("case.unfinished") == Some(true)
    }

    /// `nu=1e-4, order=2`.
    pub fn describe(self, axes: &[String]) -> String {
        let values: Vec<Option<Value>> = axes
            .iter()
            .map(|axis| self.cell(&self.frame.for_reading(axis)))
            .collect();
        crate::campaign::describe_axes(axes, values.iter().map(Option::as_ref))
    }

    /// `case 3fa9c1… (nu=1e-4, order=2)`.
    pub fn title(self, axes: &[String]) -> String {
        match self.describe(axes) {
            axes if axes.is_empty() => format!("case {}", self.text("id")),
            axes => format!("case {} ({axes})", self.text("id")),
        }
    }
}
