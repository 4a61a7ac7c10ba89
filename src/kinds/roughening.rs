//! `roughening`: how the interface `-∫u dx` widens, over an ensemble of seeds.
//!
//! Yakhot conjectured that it grows as `t^β` with the Kardar-Parisi-Zhang exponent 1/3. The linear
//! Edwards-Wilkinson equation gives 1/4. Both give the roughness exponent α = 1/2.

use super::{Kind, before_the_end, one_run};
use crate::analysis::ensemble::{Ensemble, Measured, pool};
use crate::analysis::figure::{Axis, Series, Style};
use crate::analysis::row::{Row, group_by};
use crate::analysis::study::{Analysis, extent, or_else};
use crate::analysis::table::Table;
use crate::campaign::{Column, Key, KindSpec, Role, Value};
use crate::measure::interface::{History, Interface};
use crate::measure::segment::Segment;
use crate::measure::{Halt, Session};
use crate::store::{Measurement, StoreError};
use crate::wording::{count, estimate, number};

const KIND: Kind = Kind {
    spec: KindSpec::stepping(
        "roughening",
        &[Key {
            name: "fit_from",
            default: Some("t_end / 16"),
            check: before_the_end,
            decides: false,
            is_time: true,
        }],
        &[
            Column::new("seeds", Role::Count),
            Column::new("beta", Role::Estimate("beta_error")),
            Column::new("beta_error", Role::Diagnostic),
            Column::new("alpha", Role::Estimate("alpha_error")),
            Column::new("alpha_error", Role::Diagnostic),
            Column::new("skewness", Role::Estimate("skewness_error")),
            Column::new("skewness_error", Role::Diagnostic),
            Column::new("saturation", Role::Diagnostic),
        ],
    ),
    seconds: one_run,
    measure,
    analyse,
};
inventory::submit!(KIND);

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, mut history) = (session.case, session.recall::<History>()?);
    let interface = Interface::new(case);
    let run = session.advance(&Segment::whole(case), &mut history, &interface)?;
    let mut measurement = run.measurement(&case.setup);
    if run.end.is_ok() {
        interface.record(history, &mut measurement);
    }
    Ok(measurement)
}

fn analyse(analysis: &mut Analysis) -> Result<(), StoreError> {
    let groups = group_by(&analysis.rows, |row| {
        Some(format!(
            "{} {}",
            row.settings_except(&["seed"]),
            row.case().keys["fit_from"]
        ))
    });
    let mut ensembles = Vec::new();
    let mut rows = Vec::new();
    for mut group in groups {
        // Rows that are one case, as the seeds of a state that is not random are, count once.
        group.sort_by_key(|&index| analysis.rows[index].case().seed);
        group.dedup_by_key(|index| analysis.rows[*index].case().id);
        let (row, ensemble) = pool(
            &group
                .iter()
                .map(|&index| &analysis.rows[index])
                .collect::<Vec<_>>(),
        );
        rows.push(row);
        ensembles.push(ensemble);
    }
    analysis.rows = rows;

    let columns = [
        "nu",
        "t_scaled",
        "width",
        "width_error",
        "local_beta",
        "local_beta_error",
        "skewness",
        "skewness_error",
    ];
    let mut table = Table::of(&["id"], &columns);
    for (row, ensemble) in analysis.rows.iter().zip(&ensembles) {
        let Some(Value::Text(id)) = row.cells.get("id") else {
            continue;
        };
        for (i, &t) in ensemble.times.iter().enumerate() {
            table.push(
                &[id],
                [
                    [row.nu(), t],
                    ensemble.width[i],
                    ensemble.local_beta[i],
                    ensemble.skewness[i],
                ]
                .as_flattened(),
            );
        }
    }
    analysis.side_tables.push(("width", table));

    let shown = analysis
        .some_rows(8, |row| row.get("seeds") > Some(0.0))
        .into_iter()
        .filter_map(|(label, row)| {
            let index = analysis
                .rows
                .iter()
                .position(|other| other.index == row.index)?;
            Some((
                or_else(label, &format!("L = {}", number(row.case().length))),
                row,
                &ensembles[index],
            ))
        });
    let shown: Vec<_> = shown.collect();
    analysis.remarks.extend(
        shown
            .iter()
            .filter_map(|(label, row, _)| remark(label, row)),
    );
    figures(analysis, &shown);
    Ok(())
}

/// What the fitted exponent supports, and no more.
fn remark(label: &str, row: &Row) -> Option<String> {
    let (beta, error) = (row.get("beta")?, row.get("beta_error"));
    let agrees = |exponent: f64| error.map(|error| (beta - exponent).abs() <= 2.0 * error);
    let verdict = match (agrees(0.25), agrees(1.0 / 3.0)) {
        _ if row.get("saturation") > Some(0.6) => {
            "The width nears saturation on this domain, so this is no growth exponent."
        }
        _ if row.get("seeds") < Some(5.0) => "So few seeds give no error bar to judge it by.",
        (Some(true), Some(true)) => "That cannot tell 1/4 from 1/3; more seeds might.",
        (Some(true), _) => {
            "Within two errors, that is the Edwards-Wilkinson value 1/4 and not the Kardar-Parisi-Zhang value 1/3."
        }
        (_, Some(true)) => {
            "Within two errors, that is the Kardar-Parisi-Zhang value 1/3 and not the Edwards-Wilkinson value 1/4."
        }
        _ if (0.25..1.0 / 3.0).contains(&beta) => {
            "That lies between 1/4 and 1/3, and is more than two errors from each."
        }
        _ => {
            "That is more than two errors from both 1/4 and 1/3; the local exponent shows whether the range is one of steady growth."
        }
    };
    let (from, to) = (
        number(row.case().keys["fit_from"] / row.nu()),
        number(row.case().scaled_time()),
    );
    Some(format!(
        "For {label}, β = {} from t/ν = {from} to {to}, over {}. {verdict}",
        estimate(beta, error),
        count(row.get("seeds")? as usize, "seed")
    ))
}

fn figures(analysis: &mut Analysis, shown: &[(String, Row, &Ensemble)]) {
    // Before this, a small initial state is still growing into chaos.
    let start = shown
        .iter()
        .map(|(_, row, _)| (row.case().scaled_time() / 16.0).min(60.0))
        .fold(f64::INFINITY, f64::min);
    let end = shown
        .iter()
        .map(|(_, row, _)| row.case().scaled_time())
        .fold(0.0, f64::max);
    // `scale` gives the divisors of x and y from L.
    let curves = |pick: for<'e> fn(&'e Ensemble) -> (&'e [f64], &'e [Measured]),
                  least: f64,
                  scale: &dyn Fn(f64) -> [f64; 2]| {
        let curve = |(label, row, ensemble): &(String, Row, &Ensemble)| {
            let ((x, y), [across, up]) = (pick(ensemble), scale(row.case().length));
            let kept = x
                .iter()
                .zip(y)
                .filter(|(x, [y, _])| **x >= least && y.is_finite());
            let (points, errors) = kept
                .map(|(x, [y, error])| {
                    (
                        (x / across, y / up),
                        if error.is_finite() { error / up } else { 0.0 },
                    )
                })
                .unzip();
            Series::new(label, Style::LineAndMarkers, points).with_errors(errors)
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
    let (time, plain) = (|| Axis::log("t/ν"), |_| [1.0; 2]);

    let mut series = curves(|ensemble| (ensemble.times, &ensemble.width), start, &plain);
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
        |ensemble| (ensemble.times, &ensemble.local_beta),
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
        |ensemble| (ensemble.wavenumbers, &ensemble.height_power),
        0.0,
        &plain,
    );
    series
        .iter_mut()
        .for_each(|series| series.style = Style::Line);
    let anchor = series
        .last()
        .and_then(|series| series.points.iter().rfind(|point| point.0 < 0.1).copied());
    let longest = extent(
        series
            .iter()
            .flat_map(|series| &series.points)
            .map(|point| point.0),
    );
    series.extend(
        anchor
            .zip(longest)
            .map(|(anchor, (least, _))| law("slope −2 (α = 1/2)", anchor, least, -2.0)),
    );
    let caption = "The height's power over the second half of the run. Settled long waves fall as k̄ to the power −(1 + 2α). Both theories give α = 1/2.";
    analysis.plot(
        "spectrum",
        "Height spectrum",
        caption,
        [Axis::log("k̄"), Axis::log("power of the height")],
        series,
    );

    let mut series = curves(
        |ensemble| (ensemble.times, &ensemble.skewness),
        start,
        &plain,
    );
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

    if shown.iter().any(|(_, row, _)| row.nu() != shown[0].1.nu()) {
        for (name, theory, z) in [
            ("collapse-ew", "Edwards-Wilkinson", 2.0),
            ("collapse-kpz", "Kardar-Parisi-Zhang", 1.5),
        ] {
            let series = curves(
                |ensemble| (ensemble.times, &ensemble.width),
                start,
                &|length| [length.powf(z), length.sqrt()],
            );
            let caption = format!(
                "The widths, rescaled with the {theory} exponents α = 1/2 and z = {z}. Where those hold, the curves fall on one."
            );
            let axes = [
                Axis::log(&format!("(t/ν) / L^{z}")),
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
