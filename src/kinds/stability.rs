//! `stability`: the largest step that reaches `t_end` without a blow-up (Figure 4).

use polars::prelude::DataFrame;
use serde::{Deserialize, Serialize};

use super::kind::Kind;
use crate::analysis::figure::{Axis, Series, Style, or_else};
use crate::analysis::frame::Frame;
use crate::analysis::{self, Analysis, MOST_CURVES, identity};
use crate::campaign::{Case, Column, KindSpec, Role};
use crate::measure::resolution;
use crate::measure::segment::Segment;
use crate::measure::{Halt, LONG_RUN, Session};
use crate::solver::{Operator, Rates, Setup};
use crate::statistics::extent;
use crate::store::Measurement;
use crate::wording::number;

const SPEC: KindSpec = KindSpec {
    searches_h: true,
    ..KindSpec::stepping(
        "stability",
        &[],
        &[
            Column::time("h_max", Role::Bracket("h_unstable")),
            Column::time("h_unstable", Role::Diagnostic),
        ],
    )
};

pub const KIND: Kind = Kind {
    seconds,
    // With no stable step the search has failed, but with no unstable one it has only ended early.
    excused: |_, _, column| column == "h_unstable",
    extends: |_, _| Err("a `stability` search starts each of its runs at t = 0".into()),
    ..Kind::new(SPEC, measure, analyse)
};

/// The search ends when the unstable step is within this factor of the stable one.
const BRACKET: f64 = 1.02;

/// A run that blows up at this h/ν is failed by its grid, not its step, so the search gives up.
const SMALLEST: f64 = 4e-3;

/// The largest stable step over the one at which a doubtful grid is judged.
const CALM: f64 = 2.0;

/// A stable run of fewer steps than this proves little.
const FEWEST_STEPS: f64 = 50.0;

/// What the search has seen.
#[derive(Default, Serialize, Deserialize)]
struct Search {
    /// The largest stable step, and the resolution of its run.
    stable: Option<(f64, f64)>,
    unstable: Option<f64>,
    runs: u32,
}

impl Search {
    /// Halves the step from just under S = 1 until a run is stable, then bisects.
    fn next(&self, case: &Case) -> Option<f64> {
        match (self.stable, self.unstable) {
            (None, None) => Some((0.99 * case.setup.largest_h()).min(case.t_end)),
            (None, Some(high)) => (high > case.scaled().paper_time(SMALLEST)).then_some(high / 2.0),
            (Some((low, _)), Some(high)) => (high > BRACKET * low).then(|| (low * high).sqrt()),
            (Some(_), None) => None,
        }
    }
}

/// About a dozen runs, which together take as many steps as six at h/ν = 0.3.
fn seconds(case: &Case, rates: &Rates) -> f64 {
    let setup = &case.setup;
    // On too coarse a grid the search goes all the way down, and each run blows up near t/ν = 50.
    let steps = if (setup.n as f64) < 0.97 * case.length {
        150.0 / SMALLEST
    } else {
        20.0 * case.scaled_time()
    };
    12.0 * rates.run(setup, steps / 12.0)
}

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, mut search) = (session.case, session.recall::<Search>()?);
    let run = |session: &mut Session, search: &mut Search, h: f64| {
        let setup = Setup {
            h,
            ..case.setup.clone()
        };
        let part = |runs: u32| f64::from(runs) / f64::from(runs.max(12) + 1);
        let segment = Segment {
            setup: &setup,
            steps: (case.t_end / h).ceil() as u64,
            frames: false,
            part: part(search.runs)..part(search.runs + 1),
        };
        let run = session.advance(&segment, search, &())?;
        Ok::<_, Halt>(run.end.is_ok().then_some(run.stats.tail))
    };
    while let Some(h) = search.next(case) {
        match run(session, &mut search, h)? {
            Some(tail) => search.stable = Some((h, tail)),
            None => search.unstable = Some(h),
        }
        search.runs += 1;
    }
    let mut measurement = Measurement::done();
    if let Some((h, mut tail)) = search.stable {
        // So near its limit the step itself stirs up the highest modes, so the grid is judged well below it.
        // Only the leader knows the tail, and all ranks must decide alike.
        let coarse = session
            .ranks
            .team
            .collect([f64::from(case.setup.is_coarse(tail))])[0][0];
        if coarse != 0.0 {
            tail = run(session, &mut search, h / CALM)?.map_or(tail, |calm| calm.min(tail));
        }
        measurement = resolution::judged(case, 0.0, tail);
    }
    measurement.set("h_max", search.stable.map(|(h, _)| h));
    measurement.set("h_unstable", search.unstable);
    if search
        .stable
        .is_some_and(|(h, _)| case.t_end < FEWEST_STEPS * h || case.scaled_time() < LONG_RUN)
    {
        let longer = case.time_as_input((2.0 * case.scaled_time()).max(150.0));
        measurement.add_note(&format!(
            "too few steps for an instability to show; try t_end = {longer}"
        ));
    }
    if let (None, Some(h)) = (search.stable, search.unstable) {
        let step = case.units.choose("h/ν", "h");
        let (smallest, n) = (number(case.scaled().time(h)), case.setup.auto_n());
        measurement.add_note(&format!(
            "no step is stable, down to {step} = {smallest}; try n = {n}"
        ));
    }
    Ok(measurement)
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    let done = analysis.frame.done()?;
    let grids = analysis.curves(&done, &["operator", "case.given_n"], [1, 6])?;
    for (number, (_, rows)) in (1..).zip(grids) {
        let operator = analysis.case(rows.row(0)).setup.operator;
        let n = rows.row(0).number("case.given_n");
        let setups = || rows.rows().map(|row| &analysis.case(row).setup);
        let mut series = Vec::new();
        for (label, line) in analysis.curves(&rows, &identity::family(&rows), [1, MOST_CURVES])? {
            series.push(brackets(
                analysis,
                or_else(label, "largest stable step"),
                &line,
            )?);
        }

        let coarse = n
            .filter(|_| operator != Operator::Panels)
            .map(|n| (2.0 / n).powi(2));
        let Some((left, right)) = extent(setups().map(|setup| setup.problem.nu).chain(coarse))
            .map(|(least, most)| (least / 1.5, most * 1.5))
        else {
            continue;
        };
        let limits = extent(
            setups()
                .map(|setup| setup.problem.scaled().time(setup.largest_h()))
                .filter(|limit| limit.is_finite()),
        );
        let heights = series
            .iter()
            .flat_map(|series| &series.points)
            .map(|point| point.1)
            .chain(limits.map(|(_, most)| most));
        let Some((bottom, top)) = extent(heights).map(|(least, most)| (least / 2.0, most * 1.5))
        else {
            continue;
        };
        if let Some((least, most)) = limits {
            let level = |label: &str, height| {
                Series::new(label, Style::Guide, vec![(left, height), (right, height)])
            };
            series.extend(if most < 1.001 * least {
                vec![level("S = 1", most)]
            } else {
                vec![
                    level("S = 1, lowest order", least),
                    level("S = 1, highest order", most),
                ]
            });
        }
        series.extend(
            coarse.map(|nu| Series::new("√ν = 2/n", Style::Guide, vec![(nu, bottom), (nu, top)])),
        );
        let title = format!(
            "Stability limit on {}, n = {}",
            operator.name(),
            n.map_or("auto".to_owned(), |n| n.to_string())
        );
        let caption = "Runs are stable below each curve. A bar spans the brackets of all seeds, and a curve has no point where no step was stable. The method itself ends at S = 1.";
        analysis.plot(
            &format!("limit-{number}"),
            &title,
            caption,
            [
                Axis::log(analysis.symbol("ν", "4/L²")).between(left, right),
                Axis::log(analysis.symbol("h/ν", "h")).between(bottom, top),
            ],
            series,
        );
    }
    Ok(())
}

/// At each ν, the span from the smallest `h_max` to the largest `h_unstable`.
fn brackets(analysis: &Analysis, label: String, rows: &DataFrame) -> analysis::Result<Series> {
    let (mut points, mut errors) = (Vec::new(), Vec::new());
    for seeds in rows.having(&["h_max"])?.sorted(&["nu"])?.groups(&["nu"])? {
        let ends = seeds.rows().flat_map(|row| {
            let scaled = |end| Some(analysis.case(row).study_to_scaled().time(row.number(end)?));
            ["h_max", "h_unstable"].map(scaled)
        });
        if let Some(((low, high), nu)) = extent(ends.flatten()).zip(seeds.row(0).number("nu")) {
            points.push((nu, low.midpoint(high)));
            errors.push((high - low) / 2.0);
        }
    }
    Ok(Series::new(label, Style::LineAndMarkers, points).with_errors(errors))
}
