//! The mean square against 1/L, for each family of cases that are alike in scaled units.

use super::averages::window;
use crate::analysis::columns::numbers;
use crate::analysis::figure::Axis;
use crate::analysis::fit::{Fitted, Trend};
use crate::analysis::frame::Frame;
use crate::analysis::{Analysis, Result};
use crate::wording::estimate;

const TREND: Trend = Trend {
    y: "mean_square",
    x: f64::recip,
    best_first: "window.rank",
    is_sound: |row| row.flag("stationary") == Some(true) && row.flag("chaotic") != Some(false),
    sound: "stationary and chaotic",
};

pub fn fit(analysis: &mut Analysis) -> Result<()> {
    // The longest window, and not the smallest error, which would favour a run that is quiet by chance.
    let mut rows = analysis.frame.clone();
    rows.with_column(numbers(
        TREND.best_first,
        rows.rows().map(|row| -window(analysis.case(row))),
    ))?;
    let fits = analysis.fit_trend(&rows, &TREND)?;
    let u = analysis.symbol("ū", "u");
    analysis
        .remarks
        .extend(fits.iter().filter_map(|fit| remark(fit, u)));
    let caption = format!(
        "The time mean of {u}² over the domain, for the cases that are fitted. Error bars allow for correlation in time. Walls have a share of the domain that falls as 1/L."
    );
    analysis.plot(
        "trend",
        "Mean square against 1/L",
        &caption,
        [Axis::linear("1/L"), Axis::linear(&format!("mean of {u}²"))],
        fits.into_iter().flat_map(|fit| fit.series).collect(),
    );
    Ok(())
}

fn remark(fit: &Fitted, u: &str) -> Option<String> {
    let line = fit.line.as_ref()?;
    let [intercept_error, slope_error] = line.errors();
    let verdict = match line.slope.abs() > 2.0 * slope_error {
        true => "more than twice its error",
        false => "within two errors of zero",
    };
    Some(format!(
        "{}a line in 1/L through the {} stationary, chaotic cases puts the mean of {u}² at {} for an endless domain. Its slope, {}, is {verdict}.{}",
        if fit.label.is_empty() {
            "Here ".to_owned()
        } else {
            format!("For {}, ", fit.label)
        },
        fit.cases,
        estimate(line.intercept, Some(intercept_error)),
        estimate(line.slope, Some(slope_error)),
        if fit.note.is_empty() {
            String::new()
        } else {
            format!(" Note: {}.", fit.note)
        },
    ))
}
