//! `timing`: the wall-clock time of set-up and of stepping, against the number of ranks (Figure 1).

use serde::{Deserialize, Serialize};

use super::keys::count_up_to;
use super::kind::{Kind, one_run};
use crate::analysis::figure::{Axis, Series, Style};
use crate::analysis::frame::{Frame, Row};
use crate::analysis::{self, Analysis, MOST_CURVES, identity};
use crate::campaign::{Column, Key, KindSpec, Role};
use crate::measure::segment::Segment;
use crate::measure::{Halt, Session};
use crate::statistics::{extent, mean, spread};
use crate::store::Measurement;

const SPEC: KindSpec = KindSpec {
    timed: true,
    ..KindSpec::stepping(
        "timing",
        &[Key {
            name: "trials",
            default: Some("3"),
            check: |trials, _| count_up_to(1e4, trials, "a whole number from 1 to 10000"),
            decides: true,
            is_time: false,
        }],
        &[
            Column::new("setup_seconds", Role::Timing),
            Column::new("setup_seconds_spread", Role::Timing),
            Column::new("step_seconds", Role::Timing),
            Column::new("step_seconds_spread", Role::Timing),
            Column::new("speedup", Role::Timing),
            Column::new("setup_speedup", Role::Timing),
        ],
    )
};

pub const KIND: Kind = Kind {
    seconds: |case, rates| case.keys["trials"] * one_run(case, rates),
    excused: |case, _, column| column.ends_with("_spread") && case.keys["trials"] == 1.0,
    extends: |_, _| Err("a `timing` case is timed from its start".into()),
    ..Kind::new(SPEC, measure, analyse)
};

/// Each timed part: its column, its speed-up's column, and its name in the legend.
const PARTS: [(&str, &str, &str); 2] = [
    ("setup_seconds", "setup_speedup", "set-up"),
    ("step_seconds", "speedup", "stepping"),
];

/// The seconds of each part, in each finished trial.
#[derive(Default, Serialize, Deserialize)]
struct Trials([Vec<f64>; 2]);

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, mut trials) = (session.case, session.recall::<Trials>()?);
    let count = case.keys["trials"];
    loop {
        let done = trials.0[0].len() as f64;
        let last = done + 1.0 >= count;
        let segment = Segment {
            frames: last,
            part: done / count..(done + 1.0) / count,
            ..Segment::whole(case)
        };
        let run = session.advance(&segment, &mut trials, &())?;
        trials.0[0].push(run.stats.setup_seconds);
        trials.0[1].push(run.stats.step_seconds);
        if last {
            let mut measurement = run.measurement(case);
            for ((column, ..), seconds) in PARTS.iter().zip(&trials.0).filter(|_| run.end.is_ok()) {
                measurement.set(column, mean(seconds));
                measurement.set(&format!("{column}_spread"), spread(seconds));
            }
            return Ok(measurement);
        }
    }
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    let ranks = |row: Row| row.number("ranks").unwrap_or(1.0);
    let done = analysis.frame.done()?;
    let along_ranks = identity::all_but(&done, &["ranks"]);
    let lines = done.groups(&along_ranks)?;
    let lines = lines.iter().map(|line| line.sorted(&["setting.ranks"]));
    let lines = lines.collect::<analysis::Result<Vec<_>>>()?;
    for (column, speedup, _) in PARTS {
        let cells = lines.iter().flat_map(|line| {
            let ratio = move |row: Row| Some(line.row(0).number(column)? / row.number(column)?);
            line.rows().map(move |row| (row.entry(), ratio(row)))
        });
        analysis.set(speedup, cells)?;
    }

    let (mut series, mut ideals) = (Vec::new(), Vec::new());
    for (label, rows) in analysis.curves(&done, &along_ranks, [1, MOST_CURVES / 2])? {
        let rows = rows.sorted(&["setting.ranks"])?;
        for (column, _, part) in PARTS {
            let point = |row: Row| {
                Some((
                    (ranks(row), row.number(column)?),
                    row.number(&format!("{column}_spread")).unwrap_or(0.0),
                ))
            };
            let (points, errors): (Vec<(f64, f64)>, _) = rows.rows().filter_map(point).unzip();
            if let (Some(&(fewest, seconds)), Some((_, most))) =
                (points.first(), extent(rows.rows().map(ranks)))
            {
                let label = if ideals.is_empty() {
                    "ideal: 1/ranks"
                } else {
                    ""
                };
                ideals.push(Series::new(
                    label,
                    Style::Guide,
                    vec![(fewest, seconds), (most, seconds * fewest / most)],
                ));
            }
            series.push(
                Series::new(
                    format!("{part}, {label}").trim_end_matches(", "),
                    Style::LineAndMarkers,
                    points,
                )
                .with_errors(errors),
            );
        }
    }
    series.extend(ideals);
    let caption = "The mean over trials of the time to build the operator and of the time for all steps. Bars are the standard deviation over trials.";
    analysis.plot(
        "ranks",
        "Wall time against ranks",
        caption,
        [Axis::log("ranks"), Axis::log("seconds")],
        series,
    );
    analysis.space_time(1)
}
