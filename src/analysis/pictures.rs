//! Figures of a case's stored frames, which several kinds show.

use std::ops::Range;

use super::figure::{Axis, Content, Density, Figure, Series, Style};
use super::frame::{Frame, Row};
use super::{Analysis, Result};
use crate::campaign::{Case, Units};
use crate::store::{Solution, Status, frame_positions, frame_time};
use crate::wording::{count, number};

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

/// A frame as the columns of a picture. Picking every so many points would turn the cells into a
/// moiré, so each column is a mean, with weights that fall to zero at its neighbours.
fn columns(u: &[f64]) -> impl Iterator<Item = f64> {
    let count = u.len().min(COLUMNS);
    let spacing = (u.len() - 1) as f64 / (count - 1) as f64;
    (0..count).map(move |column| {
        let centre = column as f64 * spacing;
        let near =
            (centre - spacing).ceil() as usize..=((centre + spacing) as usize).min(u.len() - 1);
        let weight = |i: usize| (1.0 - (i as f64 - centre).abs() / spacing).max(0.0);
        near.clone().map(|i| weight(i) * u[i]).sum::<f64>() / near.map(weight).sum::<f64>()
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
        if !self.has_solution(row) || self.case(row).frames_alias() {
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
        values.extend(columns(&u[points.clone()]).map(|u| (case.to_scaled_u() * u) as f32));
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
    let width = case.length * points.len() as f64 / (case.output.points * COLUMNS) as f64;
    let blur = match width > 2.0 {
        true => format!(
            " A column is the mean over about {} units of L, which fades the cells.",
            number((2.0 * width).round())
        ),
        false => String::new(),
    };
    Ok(Some(Figure {
        name: String::new(),
        title: String::new(),
        caption: format!("{subject}, with time running upwards.{blur}{ending}"),
        x: Axis::linear("x").between(x(points.start), x(points.end - 1)),
        y: Axis::linear(case.units.choose("t/ν", "t")).between(t(0), t(frames - 1)),
        content: Content::Density(Density {
            label: case.units.choose("ū", "u").to_owned(),
            columns: points.len().min(COLUMNS),
            values,
        }),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waves_too_short_for_a_picture_fade_and_long_ones_stay() {
        let largest = |points: usize, wavelength: f64| {
            let wave = |i: usize| (std::f64::consts::TAU * i as f64 / wavelength).cos();
            let u: Vec<f64> = (0..points).map(wave).collect();
            let inner = columns(&u).skip(1).take(COLUMNS - 2);
            inner.fold(0.0, |most: f64, u| most.max(u.abs()))
        };
        // With 20 points a column, picking would show the first as a long wave at full height.
        assert!(largest(32_000, 20.5) < 0.01 && largest(32_000, 800.0) > 0.99);
        assert_eq!(largest(1000, 2.0), 1.0);
    }
}
