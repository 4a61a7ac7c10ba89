//! `lyapunov`: the rates at which small perturbations grow, and the dimension of the chaos.

mod figures;

use polars::prelude::DataType;

use super::keys::{average_from, count_up_to, same_window};
use super::kind::Kind;
use crate::analysis::{self, Analysis};
use crate::campaign::{Case, Column, Key, KindSpec, Role};
use crate::measure::chaos::{
    BATCH, Exponents, FEWEST_BATCHES, Regime, Sample, Sampler, enough_exponents, lowest_exponent,
};
use crate::measure::segment::Segment;
use crate::measure::{Halt, Session};
use crate::solver::Operator;
use crate::store::Measurement;
use crate::wording::{count, number};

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
    extends: same_window,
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
    match run.end.map(|_| log.judge(&case.setup)) {
        Err(_) => {}
        Ok(None) => measurement.add_note("too short for any exponent; try a larger t_end"),
        Ok(Some((regime, samples))) => record(case, regime, &samples, &mut measurement),
    }
    Ok(measurement)
}

fn record(case: &Case, regime: Regime, samples: &[Sample], measurement: &mut Measurement) {
    record_settling(samples, measurement);
    measurement.set("chaotic", regime.is_chaotic().map(f64::from));
    match regime {
        Regime::Unstable => {
            measurement.add_note("perturbations grow, but the state itself repeats or hardly moves, so these may be the exponents of an unstable state and not of chaos; try a random start");
        }
        Regime::Chaotic => {}
        Regime::Regular => measurement.add_note(
            "not chaotic, but steady, periodic or quasi-periodic; try another seed or a larger L",
        ),
        Regime::Unclear => {
            measurement.add_note("too short to tell whether it is chaotic; try a larger t_end")
        }
        Regime::LeftChaos(t) => {
            return measurement.add_note(&format!(
                "no exponents, since it left chaos near t = {}, or an unstable start; average from after that, or try another seed",
                case.time_as_input(t.round())
            ));
        }
    }

    let (asked, lowest) = (case.setup.tangents, lowest_exponent(&case.setup));
    let spectrum = Exponents::of(samples, regime, lowest);
    measurement.set_estimate(
        "largest_exponent",
        spectrum.exponents.first().copied().unwrap_or_default(),
    );
    measurement.set_estimate("kaplan_yorke", spectrum.dimension);
    measurement.set_estimate("entropy", spectrum.entropy);
    measurement.set_series("index", (1..=asked).map(|index| index as f64));
    measurement.set_series(
        "exponent",
        spectrum.exponents.iter().map(|found| found.value),
    );
    measurement.set_series(
        "exponent_error",
        spectrum.exponents.iter().map(|found| found.error),
    );

    if let Some(t) = spectrum.lull {
        measurement.add_note(&format!(
            "no error bars, since chaos paused for long near t = {}; the values hang on how often it does, so run many times as long, or many seeds",
            case.time_as_input(t.round())
        ));
    } else if spectrum.batches < FEWEST_BATCHES {
        let window = case.time_as_input(BATCH * FEWEST_BATCHES as f64);
        measurement.add_note(&format!(
            "too short for error bars: it needs a window of {window}"
        ));
    }
    let more = (2 * asked).max(enough_exponents(case.length));
    if spectrum.exponents.len() < asked {
        measurement.add_note(&format!(
            "left out, as the time stepper's own and not the equation's: {} below {}; a smaller h reaches further",
            count(asked - spectrum.exponents.len(), "exponent"),
            number(lowest)
        ));
    } else if spectrum.dimension.value.is_none() {
        measurement.add_note(&format!("no dimension, since the sum of the exponents never turns negative; try exponents = {more}"));
    } else if spectrum.dimension.error.is_none() && spectrum.batches >= FEWEST_BATCHES {
        measurement.add_note(&format!("the dimension has no error, since the sum only just turns negative; try exponents = {more}"));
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
    table.with_column(table.column("index")?.cast(&DataType::Int64)?)?;
    figures::dimension(analysis)?;
    analysis.space_time(2)
}
