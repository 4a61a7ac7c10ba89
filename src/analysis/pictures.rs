//! Figures of a case's stored frames, which several kinds show.

use std::ops::Range;

use super::figure::{Axis, Content, Density, Figure, Series, Style};
use super::frame::{Frame, Row};
use super::smoothing::Smoothing;
use super::{Analysis, Result};
use crate::campaign::{Case, Units};
use crate::store::{Solution, Status, frame_positions, frame_time};
use crate::wording::{count, number};

/// The most values of a picture along x and along t. A wide one is drawn on about 1000 by 320 pixels.
const COLUMNS: usize = 2000;
const ROWS: usize = 450;
/// The most points of a curve.
const CURVE_POINTS: usize = 1600;

// These are scaled lengths, in which a cell is about 9 long.

/// A longer stretch has under 8 pixels a cell in a figure of the usual width, so it gets a wide one.
const LONG: f64 = 500.0;
/// A longer domain has under 4 pixels a cell even then, and the cells would beat against the pixels.
/// So they are smoothed away, and a second picture shows them on a stretch of `ENLARGED`.
const CROWDED: f64 = 2200.0;
const ENLARGED: f64 = 1000.0;
/// The least standard deviation of that smoothing. It leaves under 1% of any wave up to two cells long.
const SMOOTHING: f64 = 9.0;

/// Cells split and merge in about this scaled time.
const CELL_TIME: f64 = 20.0;

/// Up to `most` of the indices, evenly picked from first to last.
fn thin(indices: Range<usize>, most: usize) -> impl Iterator<Item = usize> {
    let (count, picked) = (indices.len(), indices.len().min(most));
    (0..picked).map(move |i| {
        indices.start
            + (i * (count - 1) + picked / 2 - usize::from(picked > 1)) / (picked - 1).max(1)
    })
}

/// The step between the frames that are drawn. An uneven one would put steps into slanting stripes.
fn stride(frames: usize) -> usize {
    let least = frames.div_ceil(ROWS);
    let reaches_the_last = |stride: &usize| (frames - 1).is_multiple_of(*stride);
    (least..2 * least).find(reaches_the_last).unwrap_or(least)
}

/// Values at these positions on [-1, 1], as the points of a curve over the case's own x.
pub fn profile(case: &Case, x: &[f64], u: &[f64], scale: f64) -> Vec<(f64, f64)> {
    thin(0..u.len().min(x.len()), CURVE_POINTS)
        .map(|i| (case.scaling().position(x[i]), scale * u[i]))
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
        self.has_solution[row.entry()]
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
        let stored = self.frame.keep(has_frames)?;
        let sound = stored.keep(|row| !self.case(row).frames_alias())?;
        if sound.height() < stored.height() {
            self.remarks.push(format!(
                "There is no space-time picture of {} whose frames have too few points to show the cells. The note gives the `output.points` needed.",
                count(stored.height() - sound.height(), "case")
            ));
        }
        let shown = self.some_rows(&sound, most)?;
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
            if case.length > CROWDED {
                let half = (0.5 * ENLARGED / case.length * points as f64) as usize;
                parts.push((
                    points / 2 - half..points / 2 + half + 1,
                    format!("{name}-enlarged"),
                    format!("{title}, with the middle enlarged"),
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
        if !self.has_solution(row) || self.case(row).frames_alias() {
            return Ok(());
        }
        let (case, solution) = (self.case(row), self.solution(row)?);
        let (x, t) = (frame_positions(case), case.units.choose("t/ν", "t"));
        let frame = |index: usize| {
            let label = format!(
                "{t} = {}",
                number(case.study_to_scaled().time(solution.t[index]))
            );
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
    let spacing = case.length / case.output.points as f64;
    let stretch = case.length * (points.len() as f64 / case.output.points as f64);
    // Two pixels, so that what is left is coarse enough to be drawn.
    let blur = (stretch > CROWDED).then(|| SMOOTHING.max(stretch / 500.0).round());
    let smoothing = match blur {
        Some(blur) => Smoothing::new(points.len(), COLUMNS / 2, blur / spacing),
        None => Smoothing::new(points.len(), COLUMNS, 0.0),
    };
    let (mut values, mut last) = (Vec::new(), 0);
    for index in (0..frames).step_by(stride(frames)) {
        let u = solution.frame(index)?;
        let row = smoothing.apply(&u[points.clone()]);
        values.extend(row.map(|u| (case.study_to_scaled().u(1.0) * u) as f32));
        last = index;
    }
    let positions = frame_positions(case);
    let x = |i: usize| case.scaling().position(positions[i]);
    let t = |i: usize| case.study_to_scaled().time(solution.t[i]);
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
    let u = case.units.choose("ū", "u");
    let (label, scope) = match blur {
        Some(blur) => (
            format!("{u}, smoothed"),
            format!(
                " The cells are too fine to draw, so this is the large-scale field: a Gaussian mean along x, with a standard deviation of {blur} in the units of L."
            ),
        ),
        None if points.len() < case.output.points => (
            u.to_owned(),
            format!(" This is the middle {ENLARGED} units of L, with their cells."),
        ),
        None => (u.to_owned(), String::new()),
    };
    let apart = t(stride(frames)) - t(0);
    let sparse = match blur.is_none() && apart > CELL_TIME {
        true => format!(
            " Its rows are {} scaled time units apart, too far to follow a cell of chaos; for that, store a short stretch with `output.from` and a small `every`.",
            number(apart)
        ),
        false => String::new(),
    };
    Ok(Some(Figure {
        name: String::new(),
        title: String::new(),
        caption: format!("{subject}, with time running upwards.{scope}{sparse}{ending}"),
        x: Axis::linear("x").between(x(points.start), x(points.end - 1)),
        y: Axis::linear(case.units.choose("t/ν", "t")).between(t(0), t(last)),
        content: Content::Density(Density {
            label,
            columns: smoothing.columns(),
            values,
            wide: stretch > LONG,
        }),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_are_drawn_evenly_and_up_to_the_last_if_they_can_be() {
        assert_eq!([2, 450, 451, 1001, 1010].map(stride), [1, 1, 2, 4, 3]);
    }
}
