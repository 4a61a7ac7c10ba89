//! Figures of a case's stored frames, which several kinds show.

use std::ops::Range;

use super::figure::{Axis, Content, Density, Figure, Series, Style};
use super::frame::{Frame, Row};
use super::{Analysis, Result};
use crate::campaign::{Case, Units};
use crate::store::{Solution, Status, frame_positions, frame_time};
use crate::wording::number;

/// A picture's size, in values.
const COLUMNS: usize = 1600;
const ROWS: usize = 300;

/// A domain longer than this has too many cells to see, so a tenth of it is shown as well.
const CROWDED: f64 = 3000.0;

/// Up to `most` of the indices, evenly picked from first to last.
fn thin(indices: Range<usize>, most: usize) -> impl Iterator<Item = usize> {
    let (count, picked) = (indices.len(), indices.len().min(most));
    (0..picked).map(move |i| {
        indices.start
            + (i * (count - 1) + picked / 2 - usize::from(picked > 1)) / (picked - 1).max(1)
    })
}

/// Values at these positions on [-1, 1], as the points of a curve over the case's own x.
pub fn profile(case: &Case, x: &[f64], u: &[f64], scale: f64) -> Vec<(f64, f64)> {
    thin(0..u.len().min(x.len()), COLUMNS)
        .map(|i| (case.units.position(x[i], case.length), scale * u[i]))
        .collect()
}

impl Analysis<'_> {
    /// What to call a scaled quantity, given its name in the paper's units and in scaled ones.
    pub fn symbol(&self, paper: &'static str, scaled: &'static str) -> &'static str {
        let mut units = self.study.entries.iter().map(|entry| entry.case.units);
        match units.all(|units| units == Units::Scaled) {
            true => scaled,
            false => paper,
        }
    }

    /// Whether a row's solution is still there, since users may remove solutions to make room.
    pub fn has_solution(&self, row: Row) -> bool {
        self.folder.case(self.case(row).id).has_solution()
    }

    pub fn solution(&self, row: Row) -> Result<Solution> {
        Ok(self.folder.case(self.case(row).id).solution()?)
    }

    /// Space-time pictures of up to `most` cases.
    pub fn space_time(&mut self, most: usize) -> Result<()> {
        let has_frames = |row: Row| {
            let case = self.case(row);
            let first = frame_time(case, case.output.from);
            (row.is(Status::Done) || row.number("blow_up_time").is_some_and(|t| t > first))
                && self.has_solution(row)
        };
        let shown = self.some_rows(&self.frame.keep(has_frames)?, most)?;
        for (number, (label, rows)) in (1..).zip(shown) {
            let row = rows.row(0);
            let (case, solution) = (self.case(row), self.solution(row)?);
            let (name, points) = (format!("space-time-{number}"), case.output.points);
            let u = case.units.choose("ū", "u");
            let title = match label.is_empty() {
                true => format!("{u} in space and time"),
                false => format!("{u} for {label}"),
            };
            let mut parts = vec![(0..points, name.clone(), title.clone())];
            // With less than a point per unit, an enlargement would show nothing more.
            if case.length > CROWDED && points as f64 >= case.length {
                parts.push((
                    points * 9 / 20..points * 11 / 20 + 1,
                    format!("{name}-enlarged"),
                    format!("{title}, enlarged tenfold"),
                ));
            }
            for (points, name, title) in parts {
                let figure = picture(case, row.is(Status::Done), &solution, points)?;
                self.figures.extend(figure.map(|figure| Figure {
                    name,
                    title,
                    ..figure
                }));
            }
        }
        Ok(())
    }

    /// The first and last frame of a case, in its study's units.
    pub fn first_and_last(&mut self, row: Row) -> Result<()> {
        if !self.has_solution(row) {
            return Ok(());
        }
        let (case, solution) = (self.case(row), self.solution(row)?);
        let (x, t) = (frame_positions(case), case.units.choose("t/ν", "t"));
        let frame = |index: usize| {
            let label = format!("{t} = {}", number(case.to_scaled_time(solution.t[index])));
            let points = profile(case, &x, &solution.frame(index)?, 1.0);
            Ok(Series::new(label, Style::Line, points))
        };
        let series = thin(0..solution.t.len(), 2).map(frame);
        self.plot(
            "profiles",
            "First and last profile",
            "The first and the last stored profile of the finest case.",
            [Axis::linear("x"), Axis::linear("u")],
            series.collect::<Result<_>>()?,
        );
        Ok(())
    }
}

/// A figure that is still to be named.
fn picture(
    case: &Case,
    is_done: bool,
    solution: &Solution,
    points: Range<usize>,
) -> Result<Option<Figure>> {
    // The final state follows the window at a distance of its own, and is left out.
    let frames = solution.t.len().min(case.output.frames() as usize);
    if frames < 2 {
        return Ok(None);
    }
    let mut values = Vec::new();
    for index in thin(0..frames, ROWS) {
        let u = solution.frame(index)?;
        values.extend(thin(points.clone(), COLUMNS).map(|i| (case.to_scaled_u() * u[i]) as f32));
    }
    let positions = frame_positions(case);
    let x = |i: usize| case.units.position(positions[i], case.length);
    let t = |i: usize| case.to_scaled_time(solution.t[i]);
    let (nu, length) = (number(case.setup.problem.nu), number(case.length));
    let subject = match case.units {
        Units::Paper => format!("The scaled solution ū = √ν u at ν = {nu} (L = {length})"),
        Units::Scaled => format!("The solution at L = {length}"),
    };
    let ending = if is_done {
        ""
    } else {
        " The run blew up soon after the last frame."
    };
    Ok(Some(Figure {
        name: String::new(),
        title: String::new(),
        caption: format!("{subject}, with time running upwards.{ending}"),
        x: Axis::linear("x").between(x(points.start), x(points.end - 1)),
        y: Axis::linear(case.units.choose("t/ν", "t")).between(t(0), t(frames - 1)),
        content: Content::Density(Density {
            label: case.units.choose("ū", "u").to_owned(),
            columns: points.len().min(COLUMNS),
            values,
        }),
    }))
}
