//! The mean square against 1/L, for each family of cases that are alike in scaled units.

use crate::analysis::figure::Axis;
use crate::analysis::fit::{Fitted, Trend};
use crate::analysis::{Analysis, Result};
use crate::measure::sampling::QUIET;

const TREND: Trend = Trend {
    y: "mean_square",
    x: f64::recip,
    is_sound: |row| {
        row.flag("stationary") == Some(true)
            && row.flag("chaotic") != Some(false)
            && row.optional(QUIET) != Some(1.0)
    },
    sound: "stationary and chaotic",
};

pub fn fit(analysis: &mut Analysis) -> Result<()> {
    let fits = analysis.fit_trend(&TREND)?;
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
    let [intercept, slope] = fit.line.as_ref()?.estimates();
    let verdict = match slope.value?.abs() > 2.0 * slope.error? {
        true => "more than twice its error",
        false => "within two errors of zero",
    };
    Some(fit.remark(&format!(
        "a line in 1/L through the {} stationary, chaotic cases puts the mean of {u}² at {intercept} for an endless domain. Its slope, {slope}, is {verdict}.", fit.cases)))
}
