//! `energy`: the integral of ū² over the domain at the end of a run, against L.

use super::kind::Kind;
use crate::analysis::figure::{Axis, Series, Style};
use crate::analysis::frame::Frame;
use crate::analysis::{self, Analysis, identity};
use crate::campaign::{Column, KindSpec, Role};
use crate::measure::segment::Segment;
use crate::measure::{Halt, Session};
use crate::store::Measurement;

// Its name in a campaign, its own keys (none), and its columns. A `Snapshot` is read off one
// trajectory, so `compare` judges it only in runs that are too short for chaos to matter.
const SPEC: KindSpec = KindSpec::stepping("energy", &[], &[Column::new("energy", Role::Snapshot)]);

// Listed in `KINDS`, this makes `kind: energy` known.
pub const KIND: Kind = Kind::new(SPEC, measure, analyse);

/// Runs one case, on every rank of its team. `Halt` means that it was stopped, or is invalid.
fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let case = session.case;
    // Reads the checkpoint, if there is one. This kind remembers nothing between steps, hence `()`.
    session.recall::<()>()?;
    // Steps to t_end, and stores frames and checkpoints. The two `()` are the memory and the observer.
    let run = session.advance(&Segment::whole(case), &mut (), &())?;
    // The status, and whether the grid was fine enough.
    let mut measurement = run.measurement(case);
    // `end` is the final u on the grid's nodes, in the paper's units, unless the run blew up.
    if let Ok(u) = &run.end {
        let scaled_mean_square = case.scaled().square(run.grid.mean_square(u));
        measurement.set("energy", case.length * scaled_mean_square);
    }
    Ok(measurement)
}

/// Makes the figures. `analysis.frame` is a Polars frame with a row for each case, finished or not.
fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    // Only the rows that are done and resolved.
    let rows = identity::counted(&analysis.frame)?;
    let points = rows.points(|row| row.number("L").zip(row.number("energy")));
    let series = vec![Series::new("measured", Style::Markers, points)];
    let axes = [Axis::linear("L"), Axis::linear("energy")];
    analysis.plot("growth", "Energy", "It grows with L.", axes, series);
    Ok(())
}
