//! The profiles near the wall, and the spectrum.

use crate::analysis::figure::{Axis, Series, Style, or_else, pairs};
use crate::analysis::frame::Frame;
use crate::analysis::{Analysis, Result};

/// More error bands than this would hide the curves.
const MOST_BANDS: usize = 3;

pub fn draw(analysis: &mut Analysis) -> Result<()> {
    let (u, x) = (analysis.symbol("ū", "u"), analysis.symbol("x̄", "x"));
    let k = analysis.symbol("k̄", "k");
    let from_wall = |what: &str| {
        [
            Axis::linear(&format!("{x}, the distance from the wall")),
            Axis::linear(&format!("{what} of {u}")),
        ]
    };
    let which = "It is taken at the left wall, and averaged with the right one if that is its mirror image.";
    let caption = format!(
        "The rms of {u} about its time mean. The layer ends where the rms comes back from its maximum to the bulk value. {which}"
    );
    let series = curves(analysis, "x_scaled", "rms")?;
    analysis.plot(
        "rms",
        "Fluctuations near the wall",
        &caption,
        from_wall("rms"),
        series,
    );

    let caption = format!("The time mean of {u}. {which}");
    let series = curves(analysis, "x_scaled", "mean")?;
    analysis.plot(
        "mean",
        "Mean profile near the wall",
        &caption,
        from_wall("mean"),
        series,
    );

    let caption = format!(
        "The power of {u}'s departure from its time mean, per unit of wavenumber. Chaos has a plateau at long waves, and a peak near the fastest-growing mode, {k} = 0.71."
    );
    let series = curves(analysis, "k_scaled", "power")?;
    let axes = [Axis::linear(k), Axis::log("power")];
    analysis.plot("spectrum", "Spectrum", &caption, axes, series);
    Ok(())
}

/// One stored series against another, for some of the cases that have them.
fn curves(analysis: &Analysis, x: &str, y: &str) -> Result<Vec<Series>> {
    let measured = (analysis.frame).keep(|row| !analysis.series(row, y).is_empty())?;
    let shown = analysis.some_rows(&measured, 8)?;
    let curve = |(label, rows): &(String, polars::prelude::DataFrame)| {
        let series = |name: &str| analysis.series(rows.row(0), name);
        let errors = match shown.len() {
            ..=MOST_BANDS => series(&format!("{y}_error"))
                .iter()
                .map(|error| error.max(0.0))
                .collect(),
            _ => Vec::new(),
        };
        Series::new(
            or_else(label.clone(), y),
            Style::Line,
            pairs(series(x), series(y)),
        )
        .with_errors(errors)
    };
    Ok(shown.iter().map(curve).collect())
}
