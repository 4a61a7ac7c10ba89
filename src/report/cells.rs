//! The cells of a column as the text that a page shows.

use std::collections::HashSet;

use polars::prelude::{Column, DataType};

use super::text::printable;
use crate::rounding::rounded_to;
use crate::wording::exact;

const DIGITS: usize = 4;

/// Each cell of a column as a page shows it, and empty for a null.
pub fn cell_texts(column: &Column) -> Vec<String> {
    Cells::of(column).texts(false)
}

pub enum Cells {
    Real(Vec<Option<f64>>),
    /// Values that are shown in full.
    Exact(Vec<String>),
}

impl Cells {
    pub fn of(column: &Column) -> Self {
        if let Ok(values) = column.f64() {
            return Self::Real(values.iter().collect());
        }
        let text = |cell: Option<&str>| printable(cell.unwrap_or_default()).into_owned();
        let strings = column.cast(&DataType::String).ok();
        Self::Exact(match strings.as_ref().and_then(|cast| cast.str().ok()) {
            Some(cells) => cells.iter().map(text).collect(),
            None => vec![String::new(); column.len()],
        })
    }

    pub fn is_constant(&self) -> bool {
        match self {
            Self::Real(values) => values.windows(2).all(|pair| pair[0] == pair[1]),
            Self::Exact(texts) => texts.windows(2).all(|pair| pair[0] == pair[1]),
        }
    }

    pub fn texts(&self, tell_apart: bool) -> Vec<String> {
        match self {
            Self::Exact(texts) => texts.clone(),
            Self::Real(values) => {
                let digits = if tell_apart {
                    digits_to_tell_apart(values)
                } else {
                    DIGITS
                };
                let text = |value: &Option<f64>| value.map(|value| rounded(value, digits));
                values.iter().map(|v| text(v).unwrap_or_default()).collect()
            }
        }
    }
}

fn digits_to_tell_apart(values: &[Option<f64>]) -> usize {
    const ROUND_TRIP: usize = 17;
    let mut distinct: Vec<f64> = values.iter().flatten().copied().collect();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let suffices = |digits: &usize| {
        let mut seen = HashSet::new();
        distinct.iter().all(|v| seen.insert(rounded(*v, *digits)))
    };
    (DIGITS..ROUND_TRIP).find(suffices).unwrap_or(ROUND_TRIP)
}

fn rounded(value: f64, digits: usize) -> String {
    exact(rounded_to(value, digits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_four_digits() {
        let texts = [1e-5, 1.23456e-3, -0.0, 0.99999, 63.2456, 123456.7, 4e6];
        let expected = ["1e-5", "1.235e-3", "0", "1", "63.25", "123500", "4e6"];
        assert_eq!(texts.map(|value| rounded(value, DIGITS)), expected);
    }
}
