//! `convergence`: the error at `t_end`, and the order at which it falls with h (Figure 3).

mod figures;
mod lines;
mod orders;
mod reference;

use super::kind::Kind;
use crate::analysis::frame::Frame;
use crate::analysis::{self, Analysis};
use crate::campaign::{Column, KindSpec, Role};
use crate::measure::segment::Segment;
use crate::measure::{Halt, Session};
use crate::solver::{Initial, max_abs, max_distance};
use crate::store::Measurement;

const SPEC: KindSpec = KindSpec::stepping(
    "convergence",
    &[],
    &[
        Column::new("error", Role::Error),
        Column::new("observed_order", Role::Diagnostic),
    ],
);

pub const KIND: Kind = Kind {
    // The reference has no error, and the largest step of a line has no order.
    excused: |_, _, _| true,
    report_bytes: |case| 3e4 + 8.0 * case.setup.n as f64,
    ..Kind::new(SPEC, measure, analyse)
};

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, setup) = (session.case, &session.case.setup);
    session.recall::<()>()?;
    let run = session.advance(&Segment::whole(case), &mut (), &())?;
    let mut measurement = run.measurement(case);
    match (run.end, &setup.initial) {
        (Ok(u), Initial::Soliton(soliton)) => {
            let exact = soliton.sample(setup.problem.nu, run.grid.nodes(), case.t_end);
            measurement.set("error", max_distance(&u, &exact) / max_abs(&exact));
            let walls = setup.problem.walls();
            let missed = max_distance(
                &[exact[0], exact[exact.len() - 1]],
                &walls.map(|wall| wall.u()),
            );
            if missed > 1e-9 * max_abs(&exact)
                || walls.iter().any(|wall| wall.derivative().1 != 0.0)
            {
                measurement.add_note("the soliton does not meet the walls, so it is no exact solution; keep it far from them, and their derivatives at 0");
            }
        }
        (Ok(u), _) => measurement.set_series("u", u),
        (Err(_), _) => {}
    }
    Ok(measurement)
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    let errors = reference::Estimates::of(analysis)?;
    let references = reference::fill_errors(analysis, &errors)?;
    orders::fill_orders(analysis, &references, &errors)?;
    let against = match references.is_empty() {
        true => "the exact solution",
        false => "the most accurate case",
    };
    figures::draw(analysis, against)?;
    match errors.best(analysis, &analysis.frame.done()?) {
        Some(entry) => analysis.first_and_last(analysis.frame.clone().row(entry)),
        None => Ok(()),
    }
}
