//! The variance, β and the skewness against the lag, with both theories drawn in.

use polars::prelude::DataFrame;

use crate::analysis::figure::{Axis, Series, Style, or_else};
use crate::analysis::frame::{ENTRY, Frame, Row};
use crate::analysis::{Analysis, Result};
use crate::statistics::extent;
use crate::wording::{estimate, number};

/// The name of each theory, its β, and the skewness of its increments.
const THEORIES: [(&str, &str, f64, f64); 2] = [
    ("Edwards-Wilkinson", "1/4", 0.25, 0.0),
    ("Kardar-Parisi-Zhang", "1/3", 1.0 / 3.0, 0.359),
];

/// Below this lag the cells of chaos still add to the variance, and β says nothing of the long waves.
const CELLS: f64 = 400.0;

pub fn draw(analysis: &mut Analysis) -> Result<()> {
    let measured = analysis.frame.having(&["variance"])?;
    let mut shown = analysis.curves(&measured, &[ENTRY], [1, 8])?;
    for (label, rows) in &mut shown {
        *label = or_else(label.clone(), &format!("L = {}", rows.row(0).text("L")));
        analysis.remarks.extend(remark(label, rows));
    }
    let Some((first, last)) = extent(measured.rows().filter_map(|row| row.number("lag"))) else {
        return Ok(());
    };
    let curves = |column: &str| -> Vec<Series> {
        let curve = |(label, rows): &(String, DataFrame)| {
            let point = |row: Row| Some((row.number("lag")?, row.estimate(column)));
            Series::of_estimates(label, Style::LineAndMarkers, rows.rows().filter_map(point))
        };
        shown.iter().map(curve).collect()
    };
    let level =
        |label: String, y: f64| Series::new(label, Style::Guide, vec![(first, y), (last, y)]);
    let lag = Axis::log(analysis.symbol("lag / ν", "lag"));

    let mut series = curves("variance");
    let (x, y) = series[0].points[series[0].points.len() / 2];
    series.extend(THEORIES.map(|(name, beta, power, _)| {
        let ends = [x, last].map(|lag| (lag, y * (lag / x).powf(2.0 * power)));
        Series::new(format!("β = {beta} ({name})"), Style::Guide, ends.to_vec())
    }));
    let caption =
        "The variance of the height's change over a lag. It grows as the lag to the power 2β.";
    analysis.plot(
        "variance",
        "Variance of the increments",
        caption,
        [lag.clone(), Axis::log("variance")],
        series,
    );

    let mut series = curves("local_beta");
    series.extend(THEORIES.map(|(name, beta, power, _)| level(format!("{beta} ({name})"), power)));
    let caption = "Half the slope of the variance, from half the lag to twice the lag, so neighbouring points are not independent. The crossover is the rise from 1/4 towards 1/3.";
    let axes = [lag.clone(), spanning("β", &series)];
    analysis.plot("local-beta", "Local growth exponent", caption, axes, series);

    let mut series = curves("skewness");
    series.extend(
        THEORIES.map(|(name, _, _, skewness)| level(format!("{skewness} ({name})"), skewness)),
    );
    let caption = "The skewness of the height's change. The cells alone give 0.2 at the shortest lag and 0.08 near a lag of 500, so only a rise after that speaks for Kardar-Parisi-Zhang growth.";
    let axes = [lag, spanning("skewness", &series)];
    analysis.plot(
        "skewness",
        "Skewness of the increments",
        caption,
        axes,
        series,
    );
    Ok(())
}

/// An axis that has room for the guides as well as for the data.
fn spanning(label: &str, series: &[Series]) -> Axis {
    let heights = series
        .iter()
        .flat_map(|series| &series.points)
        .map(|point| point.1);
    let (least, most) = extent(heights).unwrap_or((0.0, 1.0));
    let margin = 0.15 * (most - least);
    Axis::linear(label).between(least - margin, most + margin)
}

/// What β says at the longest lag at which it can tell the two theories apart.
fn remark(label: &str, rows: &DataFrame) -> Option<String> {
    let is_sharp = |row: &Row| {
        row.number("local_beta_error")
            .is_some_and(|error| error < 0.01)
            && row.number("lag") >= Some(CELLS)
    };
    let Some(row) = rows.rows().rfind(is_sharp) else {
        return Some(format!(
            "For {label}, no lag beyond the scale of the cells has a β that is sharp enough to tell 1/4 from 1/3."
        ));
    };
    let (beta, error) = (row.number("local_beta")?, row.number("local_beta_error")?);
    let verdict = match [0.25, 1.0 / 3.0].map(|theory| (beta - theory) / error) {
        [..-2.0, _] => "That is below 1/4 by more than two errors.",
        [..=2.0, _] => "Within two errors, that is the Edwards-Wilkinson value 1/4.",
        [_, ..-2.0] => "That lies between 1/4 and 1/3, and is more than two errors from each.",
        [_, ..=2.0] => "Within two errors, that is the Kardar-Parisi-Zhang value 1/3.",
        _ => "That is above 1/3 by more than two errors.",
    };
    let lag = number(row.number("lag")?);
    Some(format!(
        "For {label}, β = {} at a lag of {lag}. {verdict}",
        estimate(beta, Some(error))
    ))
}
