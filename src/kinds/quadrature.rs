//! `quadrature`: the error of one convolution with G, on the paper's test function (Figure 2).

use std::f64::consts::TAU;

use super::keys::count_up_to;
use super::kind::Kind;
use crate::analysis::figure::{Axis, Series, Style, or_else, x_extent};
use crate::analysis::frame::Frame;
use crate::analysis::{self, Analysis, MOST_CURVES, identity};
use crate::campaign::{Column, Key, KindSpec, Role};
use crate::measure::{Halt, Session};
use crate::solver::{Grid, Operator, max_distance, solve_linear};
use crate::store::Measurement;

const SPEC: KindSpec = KindSpec {
    steps: false,
    ..KindSpec::stepping(
        "quadrature",
        &[Key {
            name: "k",
            default: None,
            check: |k, _| {
                count_up_to(
                    1e9,
                    k,
                    "a whole number from 1 up, so that the test function meets the walls",
                )
            },
            decides: true,
            is_time: false,
        }],
        &[Column::new("error", Role::Error)],
    )
};

pub const KIND: Kind = Kind {
    seconds: |case, rates| rates.build(&case.setup),
    ..Kind::new(SPEC, measure, analyse)
};

/// The rate of convergence that the test function's poles allow: `ln(1 + √2)/π`.
const ALPHA: f64 = 0.28;

/// ξ of equation (testfunc), and its second and fourth derivatives. With `θ = 2πkx` and
/// `D = 3 - cos θ`, it is `2/D - (cos θ + 1)/2`.
fn xi(x: f64, k: f64) -> [f64; 3] {
    let (sin, c) = (TAU * k.mul_add(x, -(k * x).round())).sin_cos();
    let (s2, d) = (sin * sin, 3.0 - c);
    let second = -c / d.powi(2) + 2.0 * s2 / d.powi(3);
    let fourth = c / d.powi(2) + (6.0 * c * c - 8.0 * s2) / d.powi(3) - 36.0 * s2 * c / d.powi(4)
        + 24.0 * s2 * s2 / d.powi(5);
    [
        2.0 / d - (c + 1.0) / 2.0,
        (TAU * k).powi(2) * (2.0 * second + c / 2.0),
        (TAU * k).powi(4) * (2.0 * fourth - c / 2.0),
    ]
}

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (setup, k) = (&session.case.setup, session.case.keys["k"]);
    let (delta, nu) = (setup.h, setup.problem.nu);
    session.admit(delta, delta)?;
    let grid = Grid::new(setup.operator, setup.n);
    let derivatives = grid.nodes().iter().map(|&x| xi(x, k));
    let (xi, omega): (Vec<f64>, Vec<f64>) = derivatives
        .map(|[xi, second, fourth]| (xi, xi + delta * (second + nu * fourth)))
        .unzip();
    let mut measurement = Measurement::done();
    measurement.set(
        "error",
        max_distance(&xi, &solve_linear(setup, omega, session.ranks)?),
    );
    Ok(measurement)
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    let measured = analysis.frame.having(&["error"])?;
    let along_n = identity::all_but(&measured, &["n"]);
    let mut series = Vec::new();
    for (label, rows) in analysis.curves(&measured, &along_n, [1, MOST_CURVES])? {
        let style = match analysis.case(rows.row(0)).setup.operator {
            Operator::Dense => Style::Markers,
            _ => Style::LineAndMarkers,
        };
        let points =
            rows.points(|row| Some((row.number("n")? / row.number("k")?, row.number("error")?)));
        series.push(Series::new(or_else(label, "measured"), style, points));
    }
    if let Some((least, most)) = x_extent(&series) {
        let line = [least, most.min(200.0).max(least)].map(|ratio| (ratio, (-ALPHA * ratio).exp()));
        series.push(Series::new(
            format!("exp(−{ALPHA} n/k)"),
            Style::Guide,
            line.to_vec(),
        ));
    }
    let caption = "The largest error of the convolution with G, for a test function of 2k oscillations. It falls at the rate of polynomial interpolation, to a floor that round-off sets.";
    analysis.plot(
        "error",
        "Quadrature error",
        caption,
        [Axis::linear("n/k"), Axis::log("error")],
        series,
    );
    Ok(())
}
