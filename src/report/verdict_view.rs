//! A claim as a page shows it, with the values that were measured.

use serde::Serialize;

use crate::analysis::frame::{Frame, Row};
use crate::analysis::results::{Finding, JudgedRow, StudyResults, Verdict};
use crate::campaign::Value;
use crate::statistics::extent;
use crate::wording::{count, estimate, number};

/// What the `verdict` macro takes.
#[derive(Serialize)]
pub struct VerdictView<'a> {
    claim: Option<&'a str>,
    #[serde(rename = "where")]
    only_where: Option<&'a str>,
    text: &'a str,
    outcome: &'static str,
    detail: &'a str,
    judged: usize,
    rows: &'a [JudgedRow],
    measured: Vec<Measured<'a>>,
}

/// What one column of the check came to, over all the rows judged.
#[derive(Serialize)]
struct Measured<'a> {
    name: &'a str,
    value: String,
}

impl<'a> VerdictView<'a> {
    pub fn new(verdict: &'a Verdict, study: &StudyResults) -> Self {
        let rows: Vec<Row> = (verdict.places.iter().map(|&i| study.frame.row(i))).collect();
        let has_column = |name: &str| study.table.column(name).is_ok();
        // An axis or a variable was given, not measured. A lone value shows its error beside it.
        let is_measured = |name: &&String| {
            let is_shown_error = rows.len() == 1
                && (name.strip_suffix("_error"))
                    .is_some_and(|value| verdict.names.iter().any(|other| other == value));
            has_column(name) && !study.axes.contains(name) && !is_shown_error
        };
        let measured = verdict.names.iter().filter(is_measured).filter_map(|name| {
            let value = summarise(name, &rows)?;
            Some(Measured { name, value })
        });
        Self {
            claim: verdict.claim.as_deref(),
            only_where: verdict.only_where.as_deref(),
            text: &verdict.text,
            outcome: match verdict.outcome {
                Finding::Holds => "holds",
                Finding::Fails => "fails",
                Finding::Pending => "pending",
            },
            detail: &verdict.detail,
            judged: verdict.judged,
            rows: &verdict.rows,
            measured: measured.collect(),
        }
    }
}

/// A lone number with its error, the range of several, or how many rows have each flag or text.
fn summarise(name: &str, rows: &[Row]) -> Option<String> {
    let (mut numbers, mut texts) = (Vec::new(), Vec::<(String, usize)>::new());
    for row in rows.iter().filter(|row| row.has(name)) {
        match row.cell(name) {
            Some(Value::Number(value)) => numbers.push(value),
            Some(_) => {
                let text = row.text(name);
                match texts.iter_mut().find(|(other, _)| *other == text) {
                    Some((_, rows)) => *rows += 1,
                    None => texts.push((text, 1)),
                }
            }
            None => {}
        }
    }
    let filled = numbers.len() + texts.iter().map(|(_, rows)| rows).sum::<usize>();
    let counted = |(text, rows): &(String, usize)| format!("{text} on {}", count(*rows, "row"));
    let mut parts: Vec<String> = match (rows, extent(numbers)) {
        _ if filled == 0 => return None,
        ([row], Some((value, _))) => vec![estimate(value, row.optional(&format!("{name}_error")))],
        ([row], None) => vec![row.text(name)],
        (_, Some((least, most))) if number(least) == number(most) => vec![number(least)],
        (_, Some((least, most))) => vec![format!("{} to {}", number(least), number(most))],
        (_, None) => texts.iter().map(counted).collect(),
    };
    // Empty cells can fail a claim whose other values are well within its bound.
    if filled < rows.len() {
        parts.push(counted(&("no value".to_owned(), rows.len() - filled)));
    }
    Some(parts.join(", "))
}

#[cfg(test)]
mod tests {
    use polars::df;

    use super::*;

    #[test]
    fn a_column_is_told_by_its_range_its_error_or_its_counts() {
        let frame = df!(
            "beta" => [Some(0.2512), Some(0.2), None],
            "beta_error" => [0.011, 0.1, 0.1],
            "resolved" => [true, false, true],
        );
        let frame = frame.unwrap();
        let rows: Vec<Row> = frame.rows().collect();
        let range = summarise("beta", &rows).unwrap();
        assert_eq!(range, "0.2 to 0.2512, no value on 1 row");
        assert_eq!(summarise("beta", &rows[..1]).unwrap(), "0.251 ± 0.011");
        assert_eq!(summarise("beta", &rows[2..]), None);
        let counts = summarise("resolved", &rows).unwrap();
        assert_eq!(counts, "true on 2 rows, false on 1 row");
    }
}
