//! `roughening`: how the interface `-∫u dx` widens, over an ensemble of seeds.
//!
//! Yakhot conjectured that it grows as `t^β` with the Kardar-Parisi-Zhang exponent 1/3. The linear
//! Edwards-Wilkinson equation gives 1/4. Both give the roughness exponent α = 1/2.

mod figures;
mod growth;
mod limit;

use polars::prelude::DataFrame;

use self::growth::{Growth, Scales, Seed};
use super::keys::before_the_end;
use super::kind::Kind;
use crate::analysis::figure::or_else;
use crate::analysis::frame::{Frame, Row};
use crate::analysis::{self, Analysis, columns};
use crate::campaign::{Case, Column, Key, KindSpec, Role};
use crate::measure::interface::Interface;
use crate::measure::segment::Segment;
use crate::measure::{Halt, Session};
use crate::store::Measurement;
use crate::wording::{count, estimate, number};

const SPEC: KindSpec = KindSpec::stepping(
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
);

pub const KIND: Kind = Kind {
    // α needs a long domain and a long run, and one seed has no scatter.
    excused: |_, row, column| {
        column.starts_with("alpha")
            || (column.ends_with("_error") && row.number("seeds") == Some(1.0))
    },
    ..Kind::new(SPEC, measure, analyse)
};

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, interface) = (session.case, Interface::new(session.case));
    let mut looks = session.recall()?;
    let run = session.advance(&Segment::whole(case), &mut looks, &interface)?;
    let mut measurement = run.measurement(case);
    if run.end.is_ok() {
        interface.record(looks, &mut measurement);
    }
    Ok(measurement)
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    let ensembles = analysis.pool_seeds()?;
    let rows = analysis.frame.clone();
    let growth = |(row, seeds): (Row, &DataFrame)| {
        let stored = |seed| Seed::from_series(|name| analysis.series(seed, name));
        Growth::of(
            &Scales::of(analysis.case(row)),
            &seeds.rows().map(stored).collect::<Vec<_>>(),
        )
    };
    let growths: Vec<Growth> = rows.rows().zip(&ensembles).map(growth).collect();
    let fitted = ["beta", "alpha", "skewness"]
        .into_iter()
        .enumerate()
        .flat_map(|(place, name)| {
            columns::estimates(name, growths.iter().map(|growth| growth.fitted[place]))
        });
    let saturation = columns::numbers("saturation", growths.iter().map(|growth| growth.saturation));
    for column in fitted.chain([saturation]) {
        analysis.frame.with_column(column)?;
    }
    let notes = (rows.rows().zip(&growths)).flat_map(|(row, growth)| {
        let case = analysis.case(row);
        growth
            .limits
            .iter()
            .map(move |limit| (row.entry(), limit.describe(case)))
    });
    analysis.add_notes(notes.collect::<Vec<_>>())?;
    analysis
        .side_tables
        .push(("width", width_table(&rows, &growths)?));

    let measured = analysis.frame.keep(|row| row.number("seeds") > Some(0.0))?;
    let mut shown = Vec::new();
    for (label, ensemble) in analysis.some_rows(&measured, 8)? {
        let (row, case) = (ensemble.row(0), analysis.case(ensemble.row(0)));
        let label = or_else(label, &format!("L = {}", number(case.length)));
        for (_, growth) in (rows.rows().zip(&growths)).filter(|(own, _)| own.entry() == row.entry())
        {
            analysis.remarks.extend(remark(&label, row, case, growth));
            shown.push((label.clone(), case, growth));
        }
    }
    figures::draw(analysis, &shown);
    Ok(())
}

/// A row for each ensemble and time.
fn width_table(ensembles: &DataFrame, growths: &[Growth]) -> analysis::Result<DataFrame> {
    let times = || {
        let each = ensembles.rows().zip(growths);
        each.flat_map(|(row, growth)| (0..growth.times.len()).map(move |i| (row, growth, i)))
    };
    let mut table = vec![
        columns::texts("id", times().map(|(row, ..)| row.text("id"))),
        columns::numbers("nu", times().map(|(row, ..)| row.number("nu"))),
        columns::numbers("t_scaled", times().map(|(_, growth, i)| growth.times[i])),
    ];
    for (place, name) in ["width", "local_beta", "skewness"].into_iter().enumerate() {
        let cell = |(_, growth, i): (Row, &Growth, usize)| {
            [&growth.width, &growth.local_beta, &growth.skewness][place][i]
        };
        table.extend(
            columns::estimates(name, times().map(cell))
                .into_iter()
                .take(2),
        );
    }
    columns::frame(table)
}

/// What the fitted exponent supports, and no more.
fn remark(label: &str, row: Row, case: &Case, growth: &Growth) -> Option<String> {
    let (beta, error) = (row.number("beta")?, row.number("beta_error"));
    let agrees = |exponent: f64| error.map(|error| (beta - exponent).abs() <= 2.0 * error);
    let verdict = match (agrees(0.25), agrees(1.0 / 3.0)) {
        _ if row.number("saturation") > Some(growth::SATURATED) => {
            "The width nears saturation on this domain, so this is no growth exponent."
        }
        _ if row.number("seeds") < Some(5.0) => "So few seeds give no error bar to judge it by.",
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
    let (from, to) = (number(growth.fitted_from), number(case.scaled_time()));
    Some(format!(
        "For {label}, β = {} from {} = {from} to {to}, over {}. {verdict}",
        estimate(beta, error),
        case.units.choose("t/ν", "t"),
        count(row.number("seeds")? as usize, "seed")
    ))
}
