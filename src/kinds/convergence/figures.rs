//! The error against the step, the grid and the cost.

use std::collections::BTreeMap;

use polars::prelude::DataFrame;

use super::lines::along_h;
use crate::analysis::figure::{Axis, Series, Style, or_else};
use crate::analysis::frame::{Frame, Row};
use crate::analysis::{Analysis, MOST_CURVES, Result, identity};

/// `against` names what the errors are taken against.
pub fn draw(analysis: &mut Analysis, against: &str) -> Result<()> {
    let error = || Axis::log("relative error");
    let (done, by) = along_h(analysis)?;
    let lines = analysis.curves(&done, &by, [2, MOST_CURVES])?;
    let mut series = errors(&lines, |row| row.number("scaled.h"));
    series.extend(slopes(&lines));
    let caption = format!(
        "The largest error at t_end, against {against}. Grey lines have the slope of each order."
    );
    let axes = [Axis::log(analysis.symbol("h/ν", "h")), error()];
    analysis.plot("error", "Error against step size", &caption, axes, series);

    let measured = analysis.frame.having(&["error"])?;
    let by = identity::all_but(&measured, &["n", "output"]);
    let lines = analysis.curves(&measured, &by, [2, MOST_CURVES])?;
    let series = errors(&lines, |row| row.number("n"));
    let caption = format!(
        "The largest error at t_end, against {against}. It levels off where the error of the time step takes over."
    );
    let axes = [Axis::linear("n"), error()];
    analysis.plot("grid", "Error against grid order", &caption, axes, series);

    if analysis.frame.shared("operator").is_none() {
        let by = identity::all_but(&measured, &["h", "n", "output"]);
        let lines = analysis.curves(&measured, &by, [1, MOST_CURVES])?;
        let mut series = errors(&lines, |row| {
            Some(row.number("seconds")? * row.number("ranks")?)
        });
        // Short times are noisy, and a curve in their order would zigzag.
        for series in &mut series {
            series.points.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        let caption = "The error that each operator reaches in a given time, set-up and output included. Lower and further left is better.";
        let axes = [Axis::log("core-seconds"), error()];
        analysis.plot("cost", "Error against cost", caption, axes, series);
    }
    Ok(())
}

fn errors(lines: &[(String, DataFrame)], x: fn(Row) -> Option<f64>) -> Vec<Series> {
    let curve = |(label, rows): &(String, DataFrame)| {
        let points = rows.points(|row| x(row).zip(row.number("error")));
        Series::new(
            or_else(label.clone(), "measured"),
            Style::LineAndMarkers,
            points,
        )
    };
    lines.iter().map(curve).collect()
}

/// For each order, a line of that slope just under its first curve.
fn slopes(lines: &[(String, DataFrame)]) -> Vec<Series> {
    let mut guides = BTreeMap::new();
    for (_, rows) in lines {
        let points = rows.points(|row| row.number("scaled.h").zip(row.number("error")));
        let order = rows.row(0).number("order").unwrap_or(1.0) as i32;
        if let [(least, _), .., (most, _)] = points[..] {
            // The lowest constant belongs to a point that neither round-off nor a large step has lifted.
            let constant = points
                .iter()
                .map(|(h, error)| error / h.powi(order))
                .fold(f64::INFINITY, f64::min);
            let line = [least, most].map(|h| (h, 0.4 * constant * h.powi(order)));
            guides.entry(order).or_insert_with(|| {
                Series::new(format!("slope {order}"), Style::Guide, line.to_vec())
            });
        }
    }
    guides.into_values().collect()
}
