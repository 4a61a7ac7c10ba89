//! The mean square against 1/L, for each family of cases that are alike in scaled units.

use crate::analysis::figure::{Axis, Series, Style, or_else};
use crate::analysis::frame::{Frame, Row};
use crate::analysis::{Analysis, MOST_CURVES, Result, identity};
use crate::statistics::{LineFit, extent};
use crate::wording::{estimate, number};

pub fn fit(analysis: &mut Analysis) -> Result<()> {
    let measured = analysis.frame.having(&["mean_square_error"])?;
    let family = identity::family(&measured);
    let mut series = Vec::new();
    for (label, rows) in analysis.curves(&measured, &family, [1, MOST_CURVES / 2])? {
        let point = |row: Row| {
            Some((
                1.0 / row.number("L")?,
                row.number("mean_square")?,
                row.number("mean_square_error")?,
            ))
        };
        let all: Vec<(f64, f64, f64)> = rows.rows().filter_map(point).collect();
        let Some((_, largest)) =
            extent(all.iter().map(|point| point.0)).filter(|(least, most)| least < most)
        else {
            continue;
        };
        let sound = rows.keep(|row| {
            row.flag("stationary") == Some(true) && row.flag("chaotic") != Some(false)
        })?;
        let weighted: Vec<_> = (sound.rows().filter_map(point))
            .map(|(x, y, error)| (x, y, error.powi(-2)))
            .collect();
        let (points, errors) = all.iter().map(|&(x, y, error)| ((x, y), error)).unzip();
        series.push(
            Series::new(or_else(label.clone(), "measured"), Style::Markers, points)
                .with_errors(errors),
        );
        if let Some(LineFit {
            intercept,
            slope,
            errors,
        }) = LineFit::fit(&weighted)
        {
            series.push(Series::new(
                format!("fit {label}").trim(),
                Style::Guide,
                vec![(0.0, intercept), (largest, intercept + slope * largest)],
            ));
            let verdict = if slope.abs() > 2.0 * errors[1] {
                "more than twice its error"
            } else {
                "within two errors of zero"
            };
            analysis.remarks.push(format!(
                "{}a line in 1/L through the {} stationary, chaotic cases puts the mean of ū² at {} for an endless domain. Its slope, {}, is {verdict}.",
                if label.is_empty() { "Here ".to_owned() } else { format!("For {label}, ") },
                number(weighted.len() as f64),
                estimate(intercept, Some(errors[0])),
                estimate(slope, Some(errors[1])),
            ));
        }
    }
    let caption = "The time mean of ū² over the domain. Error bars allow for correlation in time. The walls' share of the domain falls as 1/L.";
    analysis.plot(
        "trend",
        "Mean square against 1/L",
        caption,
        [Axis::linear("1/L"), Axis::linear("mean of ū²")],
        series,
    );
    Ok(())
}
