//! `<study>.fit`: a straight line through the rows of each family of cases.

use polars::prelude::{BooleanChunked, Column, DataFrame};

use super::columns::{counts, estimates, frame, texts};
use super::figure::{Series, Style, or_else};
use super::frame::{Frame, Row};
use super::legend::labels;
use super::{Analysis, MOST_CURVES, Result, identity};
use crate::statistics::{LineFit, extent};
use crate::wording::count;

/// A column with an error, against a function of L.
pub struct Trend {
    pub y: &'static str,
    pub x: fn(length: f64) -> f64,
    /// Whether a row is of the state that the line is about, and what such rows are called.
    pub is_sound: fn(Row) -> bool,
    pub sound: &'static str,
}

/// The line of one family.
pub struct Fitted {
    /// Its name in a legend; empty if it is the only one.
    pub label: String,
    pub cases: usize,
    pub line: Option<LineFit>,
    /// The points, and the line if there is one.
    pub series: Vec<Series>,
    /// What was left out, and why there is no line.
    pub note: String,
}

impl Fitted {
    /// A statement about the line, as a sentence that names the family and ends with the note.
    pub fn remark(&self, statement: &str) -> String {
        let start = match self.label.as_str() {
            "" => "Here".to_owned(),
            label => format!("For {label},"),
        };
        match self.note.as_str() {
            "" => format!("{start} {statement}"),
            note => format!("{start} {statement} Note: {note}."),
        }
    }
}

impl Analysis<'_> {
    /// Fits each family that has several L, adds the table `fit`, and returns as many as one figure can show.
    pub fn fit_trend(&mut self, trend: &Trend) -> Result<Vec<Fitted>> {
        let rows = &self.frame;
        let mut families = Vec::new();
        if rows.shared("L").is_none() {
            families = rows.groups(&identity::family(rows))?;
            families.retain(|family| family.shared("L").is_none());
        }
        let named = labels(&self.axes, &families).into_iter().zip(&families);
        let mut fits = named
            .map(|(label, rows)| fit(label, rows, trend))
            .collect::<Result<Vec<_>>>()?;

        let mut table = Vec::new();
        for axis in &self.axes {
            let is_fixed: BooleanChunked = families
                .iter()
                .map(|rows| rows.shared(axis).is_some())
                .collect();
            if is_fixed.any() {
                let mut firsts = Column::full_null(axis.into(), 0, rows.column(axis)?.dtype());
                for family in &families {
                    firsts.append(&family.column(axis)?.head(Some(1)))?;
                }
                table.push(super::columns::only_where(&firsts, &is_fixed)?);
            }
        }
        let mut own = vec![counts("cases", fits.iter().map(|fit| fit.cases))];
        for (name, place) in [("slope", 1), ("intercept", 0)] {
            let found = fits.iter().map(|fit| {
                fit.line
                    .as_ref()
                    .map_or_else(Default::default, |line| line.estimates()[place])
            });
            own.extend(estimates(name, found).into_iter().take(2));
        }
        own.push(texts("note", fits.iter().map(|fit| &fit.note)));
        // A user's axis keeps its name.
        own.retain(|column| table.iter().all(|axis| axis.name() != column.name()));
        table.extend(own);
        self.side_tables.push(("fit", frame(table)?));
        fits.truncate(MOST_CURVES / 2);
        Ok(fits)
    }
}

fn fit(label: String, family: &DataFrame, trend: &Trend) -> Result<Fitted> {
    let error = format!("{}_error", trend.y);
    let sound = family.keep(|row| (trend.is_sound)(row) && row.number(&error) > Some(0.0))?;
    let used = identity::independent(&sound)?.sorted(&["L"])?;
    let point = |row: Row| {
        Some((
            (trend.x)(row.number("L")?),
            row.number(trend.y)?,
            row.number(&error)?,
        ))
    };
    let points: Vec<(f64, f64, f64)> = used.rows().filter_map(point).collect();
    let weighted: Vec<_> = points
        .iter()
        .map(|&(x, y, error)| (x, y, error.powi(-2)))
        .collect();
    let line = LineFit::fit(&weighted);

    let (mut notes, usable) = (Vec::new(), identity::counted(&sound)?.height());
    if line.is_none() {
        notes.push(format!(
            "no line, since under two values of L have a case that is resolved, {}, and has an error bar",
            trend.sound
        ));
    } else if line.as_ref().is_some_and(LineFit::misses_its_points) {
        notes.push("the points stray from the line by more than their errors, so its errors come from that scatter".into());
    }
    if usable < family.height() {
        let rows = count(family.height() - usable, "row");
        notes.push(format!(
            "left out, since a fit takes only cases that are resolved, {}, and have an error bar: {rows}",
            trend.sound
        ));
    }
    if points.len() < usable {
        let rows = count(usable - points.len(), "row");
        notes.push(format!(
            "left out, as on the same trajectory as another: {rows}"
        ));
    }

    let (markers, errors) = points.iter().map(|&(x, y, error)| ((x, y), error)).unzip();
    let mut series = vec![
        Series::new(or_else(label.clone(), "measured"), Style::Markers, markers)
            .with_errors(errors),
    ];
    if let Some((line, (_, most))) = line
        .as_ref()
        .zip(extent(points.iter().map(|point| point.0)))
    {
        let ends = [0.0, most].map(|x| (x, line.intercept + line.slope * x));
        series.push(Series::new(
            format!("fit {label}").trim(),
            Style::Guide,
            ends.to_vec(),
        ));
    }
    Ok(Fitted {
        label,
        cases: points.len(),
        line,
        series,
        note: notes.join("; "),
    })
}
