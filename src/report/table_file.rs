//! A table as the bytes of a CSV and of a Parquet file.

use std::borrow::Cow;
use std::path::Path;

use polars::prelude::{Column, DataFrame, IntoColumn, PolarsResult, StringChunked};
use polars_io::prelude::{CsvWriter, ParquetWriter, QuoteStyle, SerWriter};

use super::ReportError;

/// The CSV and the Parquet form of a table. `path` only names it in an error.
pub fn encode(frame: &DataFrame, path: &Path) -> Result<[Vec<u8>; 2], ReportError> {
    let both = || Ok([csv(frame)?, parquet(frame)?]);
    both().map_err(|cause| ReportError::Table {
        path: path.to_owned(),
        cause,
    })
}

fn csv(frame: &DataFrame) -> PolarsResult<Vec<u8>> {
    let columns = frame.columns().iter().map(defuse_column).collect();
    let mut frame = DataFrame::new(frame.height(), columns)?;
    let mut bytes = Vec::new();
    CsvWriter::new(&mut bytes)
        // A case id may look like a number; the quotes say that it is text.
        .with_quote_style(QuoteStyle::NonNumeric)
        .n_threads(1)
        .finish(&mut frame)?;
    Ok(bytes)
}

fn parquet(frame: &DataFrame) -> PolarsResult<Vec<u8>> {
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes)
        .set_parallel(false)
        .finish(&mut frame.clone())?;
    Ok(bytes)
}

fn defuse_column(column: &Column) -> Column {
    let defused = match column.str() {
        Ok(cells) if cells.iter().flatten().any(is_formula) => {
            let cells: StringChunked = cells.iter().map(|cell| cell.map(defuse)).collect();
            cells.into_column()
        }
        _ => column.clone(),
    };
    defused.with_name(defuse(column.name()).as_ref().into())
}

/// A spreadsheet takes a cell that starts with an apostrophe as text.
fn defuse(text: &str) -> Cow<'_, str> {
    if is_formula(text) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}

fn is_formula(text: &str) -> bool {
    // East Asian spreadsheets accept the full-width signs too.
    const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let visible = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    visible.starts_with(SIGNS) && !text.parse().is_ok_and(f64::is_finite)
}
