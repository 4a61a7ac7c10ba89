//! `lyapunov`: the rates at which small perturbations grow, and the dimension of the chaos.

mod figures;
mod notes;

use polars::prelude::DataType;

use self::notes::{FOR_ERRORS, notes};
use super::keys::{USUAL_START, average_from, count_up_to, same_window, try_window};
use super::kind::{Kind, one_run};
use crate::analysis::columns::numbers;
use crate::analysis::frame::Frame;
use crate::analysis::{self, Analysis};
use crate::campaign::{Case, Column, Key, KindSpec, Role};
use crate::measure::chaos::{Lyapunov, Review, Sample, Sampler};
use crate::measure::segment::Segment;
use crate::measure::{Halt, Session};
use crate::solver::Operator;
use crate::statistics::EXACT;
use crate::store::Measurement;

const SPEC: KindSpec = KindSpec {
    adapt: |setup, keys| {
        setup.tangents = keys["exponents"] as usize;
        if setup.operator != Operator::Panels {
            return Err((
                "`lyapunov` needs the operator `panels`".into(),
                "remove `operator`".into(),
            ));
        }
        match setup.tangents <= setup.most_tangents() {
            true => Ok(()),
            false => Err((
                format!(
                    "a grid of n = {} cannot hold {} exponents",
                    setup.n, setup.tangents
                ),
                format!(
                    "ask for at most {}, or give n = {}",
                    setup.most_tangents(),
                    2 * setup.tangents
                ),
            )),
        }
    },
    ..KindSpec::stepping(
        "lyapunov",
        &[
            Key {
                name: "exponents",
                // The dimension is about 0.226 L.
                default: Some("ceil(L / 4) + 4"),
                check: |count, _| count_up_to(1e5, count, "a whole number from 1 to 100000"),
                decides: true,
                is_time: false,
            },
            average_from("min(200 * nu, t_end / 2)"),
        ],
        &[
            Column::new("largest_exponent", Role::Estimate("largest_exponent_error")),
            Column::new("largest_exponent_error", Role::Diagnostic),
            Column::new("kaplan_yorke", Role::Estimate("kaplan_yorke_error")),
            Column::new("kaplan_yorke_error", Role::Diagnostic),
            Column::new("entropy", Role::Estimate("entropy_error")),
            Column::new("entropy_error", Role::Diagnostic),
            Column::new("chaotic", Role::Flag),
        ],
    )
};

pub const KIND: Kind = Kind {
    // What is exact has no error.
    excused: |_, row, column| {
        column
            .strip_suffix("_error")
            .is_some_and(|value| row.optional(&format!("{value}.freedom")) == Some(EXACT))
    },
    seconds: |case, rates| {
        one_run(case, rates) + Review::seconds(&case.setup, case.scaled_time(), rates)
    },
    extends: same_window,
    is_doubtful: |_| true,
    ..Kind::new(SPEC, measure, analyse)
};

/// The running means of so many exponents are stored, at so many times.
const SETTLING_EXPONENTS: usize = 6;
const SETTLING_TIMES: usize = 64;

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let case = session.case;
    let sampler = Sampler::new(&case.setup, case.keys["average_from"]);
    let mut log = sampler.go_on_from(session.recall()?);
    let run = session.advance(&Segment::whole(case), &mut log, &sampler)?;
    let mut measurement = run.measurement(case);
    match run
        .end
        .map(|u| Lyapunov::of(&case.setup, &log, &run.grid, &u))
    {
        Err(_) => {}
        Ok(None) => measurement.add_note(&format!(
            "too short for any exponent; {}",
            try_window(case, FOR_ERRORS, USUAL_START)
        )),
        Ok(Some(lyapunov)) => {
            record(case, &lyapunov, &mut measurement);
            notes(case, &lyapunov)
                .iter()
                .for_each(|note| measurement.add_note(note));
        }
    }
    Ok(measurement)
}

fn record(
    case: &Case,
    Lyapunov {
        verdict,
        samples,
        found,
        ..
    }: &Lyapunov,
    measurement: &mut Measurement,
) {
    record_settling(samples, measurement);
    measurement.set("chaotic", verdict.regime.is_chaotic().map(f64::from));
    if verdict.regime.has_exponents() {
        measurement.set_estimate(
            "largest_exponent",
            found.exponents.first().copied().unwrap_or_default(),
        );
        measurement.set_estimate("kaplan_yorke", found.dimension);
        measurement.set_estimate("entropy", found.entropy);
        measurement.set_series("index", (1..=case.setup.tangents).map(|index| index as f64));
        measurement.set_series("exponent", found.exponents.iter().map(|found| found.value));
        // A series holds only finite numbers, so 0 stands for the error of an exponent that has none.
        measurement.set_series(
            "exponent_error",
            found
                .exponents
                .iter()
                .map(|found| found.error.unwrap_or(0.0)),
        );
    }
}

/// The means so far of some exponents, evenly picked from the first to about the dimension.
fn record_settling(samples: &[Sample], measurement: &mut Measurement) {
    let ((start, before), every) = (&samples[0], samples.len().div_ceil(SETTLING_TIMES));
    let picked = || samples[1..].iter().rev().step_by(every).rev();
    measurement.set_series("settling.t", picked().map(|(t, _)| *t));
    let step = (before.len() / (SETTLING_EXPONENTS + 1)).max(1);
    for index in (0..before.len()).step_by(step).take(SETTLING_EXPONENTS) {
        let means = picked().map(|(t, growth)| (growth[index] - before[index]) / (t - start));
        measurement.set_series(&format!("settling.{}", index + 1), means);
    }
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    analysis.default_plot("kaplan_yorke")?;
    figures::draw(analysis)?;
    let table =
        analysis.move_series_to_table("exponents", &["index", "exponent", "exponent_error"])?;
    let errors = numbers(
        "exponent_error",
        table.rows().map(|row| row.estimate("exponent").error),
    );
    table.with_column(errors)?;
    table.with_column(table.column("index")?.cast(&DataType::Int64)?)?;
    figures::dimension(analysis)?;
    analysis.space_time(2)
}
