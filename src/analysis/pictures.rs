//! Figures of a case's stored frames, which several kinds show.

use std::ops::Range;

use super::row::Row;
use super::study::Analysis;
use crate::analysis::figure::{Axis, Content, Density, Figure, Series, Style};
use crate::solver::evenly_spaced;
use crate::store::{Solution, Status, StoreError};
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

/// Values at evenly spaced x, as the points of a curve.
pub fn profile(u: &[f64], scale: f64) -> Vec<(f64, f64)> {
    let x = evenly_spaced(u.len());
    thin(0..u.len(), COLUMNS)
        .map(|i| (x[i], scale * u[i]))
        .collect()
}

impl Analysis<'_> {
    pub fn solution(&self, row: &Row) -> Result<Solution, StoreError> {
        self.folder.case(row.case().id).solution()
    }

    /// Space-time pictures of up to `most` cases.
    pub fn space_time(&mut self, most: usize) -> Result<(), StoreError> {
        let has_frames = |row: &Row| {
            let first = row.case().output.from as f64 * row.case().setup.h;
            row.is_done()
                || (row.status == Status::BlewUp
                    && row.get("blow_up_time").is_some_and(|t| t > first))
        };
        for (number, (label, row)) in (1..).zip(self.some_rows(most, has_frames)) {
            let (case, solution) = (row.case(), self.solution(&row)?);
            let (name, points) = (format!("space-time-{number}"), case.output.points);
            let title = if label.is_empty() {
                "ū in space and time".to_owned()
            } else {
                format!("ū for {label}")
            };
            self.figures
                .extend(picture(&row, &solution, 0..points, &name, &title)?);
            // With less than a point per unit, an enlargement would show nothing more.
            if case.length > CROWDED && points as f64 >= case.length {
                let tenth = points * 9 / 20..points * 11 / 20 + 1;
                self.figures.extend(picture(
                    &row,
                    &solution,
                    tenth,
                    &format!("{name}-enlarged"),
                    &format!("{title}, enlarged tenfold"),
                )?);
            }
        }
        Ok(())
    }

    /// The first and last frame of a case, in the paper's units.
    pub fn first_and_last(&mut self, row: &Row) -> Result<(), StoreError> {
        let solution = self.solution(row)?;
        let frame = |index: usize| {
            let label = format!("t/ν = {}", number(solution.t[index] / row.nu()));
            Ok(Series::new(
                label,
                Style::Line,
                profile(&solution.frame(index)?, 1.0),
            ))
        };
        let series = thin(0..solution.t.len(), 2)
            .map(frame)
            .collect::<Result<_, StoreError>>()?;
        let caption = "The first and the last stored profile of the finest case.";
        self.plot(
            "profiles",
            "First and last profile",
            caption,
            [Axis::linear("x"), Axis::linear("u")],
            series,
        );
        Ok(())
    }
}

fn picture(
    row: &Row,
    solution: &Solution,
    points: Range<usize>,
    name: &str,
    title: &str,
) -> Result<Option<Figure>, StoreError> {
    let (case, nu) = (row.case(), row.nu());
    // The final state follows the window at a distance of its own, and is left out.
    let frames = solution.t.len().min(case.output.frames() as usize);
    if frames < 2 {
        return Ok(None);
    }
    let mut values = Vec::new();
    for index in thin(0..frames, ROWS) {
        let u = solution.frame(index)?;
        values.extend(thin(points.clone(), COLUMNS).map(|i| (nu.sqrt() * u[i]) as f32));
    }
    let x = |i: usize| 2.0 * i as f64 / (case.output.points - 1) as f64 - 1.0;
    let ending = if row.is_done() {
        ""
    } else {
        " The run blew up soon after the last frame."
    };
    Ok(Some(Figure {
        name: name.to_owned(),
        title: title.to_owned(),
        caption: format!(
            "The scaled solution ū = √ν u at ν = {} (L = {}), with time running upwards.{ending}",
            number(nu),
            number(case.length)
        ),
        x: Axis::linear("x").between(x(points.start), x(points.end - 1)),
        y: Axis::linear("t/ν").between(solution.t[0] / nu, solution.t[frames - 1] / nu),
        content: Content::Density(Density {
            label: "ū".to_owned(),
            columns: points.len().min(COLUMNS),
            values,
        }),
    }))
}
