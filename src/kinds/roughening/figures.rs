//! The width, its local exponent, the height's spectrum and its skewness, with both theories drawn in.

use super::growth::Growth;
use crate::analysis::Analysis;
use crate::analysis::figure::{Axis, Series, Style, x_extent};
use crate::campaign::Case;
use crate::statistics::Estimate;

pub fn draw(analysis: &mut Analysis, shown: &[(String, &Case, &Growth)]) {
    // Before this, a small initial state is still growing into chaos.
    let start = shown
        .iter()
        .map(|(_, case, _)| (case.scaled_time() / 16.0).min(60.0))
        .fold(f64::INFINITY, f64::min);
    let end = shown
        .iter()
        .map(|(_, case, _)| case.scaled_time())
        .fold(0.0, f64::max);
    // `scale` gives the divisors of x and y from L.
    let curves = |pick: for<'e> fn(&'e Growth) -> (&'e [f64], &'e [Estimate]),
                  least: f64,
                  scale: &dyn Fn(f64) -> [f64; 2]| {
        let curve = |(label, case, growth): &(String, &Case, &Growth)| {
            let ((x, y), [across, up]) = (pick(growth), scale(case.length));
            let kept = x.iter().zip(y).filter(|(x, _)| **x >= least);
            let over = |part: Option<f64>| part.map(|part| part / up);
            let points = kept.map(|(x, y)| {
                (
                    x / across,
                    Estimate::new(over(y.value), over(y.error), y.freedom),
                )
            });
            Series::of_estimates(label, Style::LineAndMarkers, points)
        };
        shown.iter().map(curve).collect::<Vec<_>>()
    };
    let law = |label: &str, (x0, y0): (f64, f64), to: f64, power: f64| {
        Series::new(
            label,
            Style::Guide,
            vec![(x0, y0), (to, y0 * (to / x0).powf(power))],
        )
    };
    let laws = [
        ("1/4 (Edwards-Wilkinson)", 0.25),
        ("1/3 (Kardar-Parisi-Zhang)", 1.0 / 3.0),
    ];
    let (t, k) = (analysis.symbol("t/ν", "t"), analysis.symbol("k̄", "k"));
    let (time, plain) = (|| Axis::log(t), |_| [1.0; 2]);

    let mut series = curves(|growth| (&growth.times, &growth.width), start, &plain);
    let anchor = series
        .last()
        .and_then(|series| series.points.get(series.points.len() / 3).copied());
    series.extend(anchor.into_iter().flat_map(|anchor| {
        laws.map(|(name, beta)| law(&format!("slope {name}"), anchor, end, beta))
    }));
    let caption = "The root of the height's variance over x, averaged over seeds. Bars come from the spread over seeds.";
    analysis.plot(
        "width",
        "Interface width",
        caption,
        [time(), Axis::log("width")],
        series,
    );

    let mut series = curves(
        |growth| (&growth.times, &growth.local_beta),
        2.0 * start,
        &plain,
    );
    series.extend(laws.map(|(name, beta)| law(name, (start, beta), end, 0.0)));
    let caption = "The slope of the width over a factor of four in time, so neighbouring points are not independent. A crossover would be a rise from 1/4 to 1/3; saturation is a fall to 0.";
    analysis.plot(
        "local-beta",
        "Local growth exponent",
        caption,
        [time(), Axis::linear("β").between(-0.1, 0.5)],
        series,
    );

    let mut series = curves(
        |growth| (&growth.wavenumbers, &growth.height_power),
        0.0,
        &plain,
    );
    series
        .iter_mut()
        .for_each(|series| series.style = Style::Line);
    let anchor = series
        .last()
        .and_then(|series| series.points.iter().rfind(|point| point.0 < 0.1).copied());
    let longest = x_extent(&series);
    series.extend(
        anchor
            .zip(longest)
            .map(|(anchor, (least, _))| law("slope −2 (α = 1/2)", anchor, least, -2.0)),
    );
    let caption = "The height's power over the second half of the run. Settled long waves fall as the wavenumber to the power −(1 + 2α). Both theories give α = 1/2.";
    analysis.plot(
        "spectrum",
        "Height spectrum",
        caption,
        [Axis::log(k), Axis::log("power of the height")],
        series,
    );

    let mut series = curves(|growth| (&growth.times, &growth.skewness), start, &plain);
    series.extend([
        law("0 (Edwards-Wilkinson)", (start, 0.0), end, 0.0),
        law(
            "0.29 (Kardar-Parisi-Zhang, flat start)",
            (start, 0.2935),
            end,
            0.0,
        ),
    ]);
    let caption = "The skewness of the height over the middle four fifths of the domain.";
    analysis.plot(
        "skewness",
        "Skewness of the height",
        caption,
        [time(), Axis::linear("skewness").between(-0.5, 0.5)],
        series,
    );

    if shown
        .iter()
        .any(|(_, case, _)| case.length != shown[0].1.length)
    {
        for (name, theory, z) in [
            ("collapse-ew", "Edwards-Wilkinson", 2.0),
            ("collapse-kpz", "Kardar-Parisi-Zhang", 1.5),
        ] {
            let series = curves(|growth| (&growth.times, &growth.width), start, &|length| {
                [length.powf(z), length.sqrt()]
            });
            let caption = format!(
                "The widths, rescaled with the {theory} exponents α = 1/2 and z = {z}. Where those hold, the curves fall on one."
            );
            let axes = [
                Axis::log(&format!("{} / L^{z}", analysis.symbol("(t/ν)", "t"))),
                Axis::log("width / √L"),
            ];
            analysis.plot(
                name,
                &format!("Family-Vicsek collapse, z = {z}"),
                &caption,
                axes,
                series,
            );
        }
    }
}
