//! The spectrum, how it settles, and how it and the dimension scale with L.

use polars::prelude::DataFrame;

use crate::analysis::figure::{Axis, Series, Style, or_else, pairs, x_extent};
use crate::analysis::fit::{Fitted, Trend};
use crate::analysis::frame::Frame;
use crate::analysis::{Analysis, Result, identity};

const TREND: Trend = Trend {
    y: "kaplan_yorke",
    x: |length| length,
    is_sound: |row| row.flag("chaotic") == Some(true),
    sound: "chaotic",
};

pub fn draw(analysis: &mut Analysis) -> Result<()> {
    let measured = analysis.frame.having(&["largest_exponent"])?;
    let series = spectra(analysis, &analysis.some_rows(&measured, 8)?, false);
    let caption = "The Lyapunov exponents in scaled units, the largest first. Each positive one is a direction in which perturbations grow.";
    let exponent = || Axis::linear("exponent λ");
    analysis.plot(
        "spectrum",
        "Lyapunov spectrum",
        caption,
        [Axis::linear("index"), exponent()],
        series,
    );

    let followed = (analysis.frame).keep(|row| !analysis.series(row, "settling.t").is_empty())?;
    for (number, (label, rows)) in (1..).zip(analysis.some_rows(&followed, 2)?) {
        let stored = |name: &str| analysis.series(rows.row(0), name);
        let curve = |index: usize| {
            let points = pairs(stored("settling.t"), stored(&format!("settling.{index}")));
            (!points.is_empty()).then(|| Series::new(format!("λ {index}"), Style::Line, points))
        };
        let series = (1..=analysis.case(rows.row(0)).setup.tangents)
            .filter_map(curve)
            .collect();
        let title = format!("Exponents settling, {label}");
        let caption = "The mean of some exponents from average_from up to each time. A curve that has not levelled off needs a longer run, and a lasting fall of the first marks the end of chaos.";
        let axes = [Axis::linear(analysis.symbol("t/ν", "t")), exponent()];
        analysis.plot(
            &format!("settling-{number}"),
            title.trim_end_matches(", "),
            caption,
            axes,
            series,
        );
    }

    let chaotic = identity::counted(&measured)?.keep(TREND.is_sound)?;
    if chaotic.shared("L").is_none() {
        let sizes = chaotic.distinct(&[identity::family(&chaotic), vec!["L".into()]].concat())?;
        let series = spectra(analysis, &analysis.some_rows(&sizes, 8)?, true);
        let caption = "The spectra against their index over L. Where the chaos is extensive, they fall on one curve as L grows.";
        analysis.plot(
            "collapse",
            "Spectra of several sizes",
            caption,
            [Axis::linear("index / L"), exponent()],
            series,
        );
    }
    Ok(())
}

fn spectra(analysis: &Analysis, shown: &[(String, DataFrame)], over_length: bool) -> Vec<Series> {
    let curve = |(label, rows): &(String, DataFrame)| {
        let stored = |name| analysis.series(rows.row(0), name);
        let length = if over_length {
            analysis.case(rows.row(0)).length
        } else {
            1.0
        };
        let x: Vec<f64> = stored("index").iter().map(|index| index / length).collect();
        let label = or_else(label.clone(), "measured");
        Series::new(label, Style::LineAndMarkers, pairs(&x, stored("exponent")))
            .with_errors(stored("exponent_error").to_vec())
    };
    let mut series: Vec<Series> = shown.iter().map(curve).collect();
    let span = x_extent(&series);
    series
        .extend(span.map(|(_, most)| Series::new("", Style::Guide, vec![(0.0, 0.0), (most, 0.0)])));
    series
}

/// The dimension against L, with a line for each family of cases.
pub fn dimension(analysis: &mut Analysis) -> Result<()> {
    let fits = analysis.fit_trend(&TREND)?;
    analysis.remarks.extend(fits.iter().filter_map(remark));
    let caption = "The Kaplan-Yorke dimension of the cases that are fitted. Where the chaos is extensive, it grows in proportion to L.";
    let axes = [Axis::linear("L"), Axis::linear("Kaplan-Yorke dimension")];
    let series = fits.into_iter().flat_map(|fit| fit.series).collect();
    analysis.plot("dimension", "Dimension against L", caption, axes, series);
    Ok(())
}

fn remark(fit: &Fitted) -> Option<String> {
    let [intercept, slope] = fit.line.as_ref()?.estimates();
    Some(fit.remark(&format!(
        "the dimension of the {} chaotic cases grows by {slope} for each unit of L, on a line that starts from {intercept}.", fit.cases)))
}
