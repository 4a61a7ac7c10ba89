//! A study's `plots`: one column against another, with the seeds pooled.

use polars::prelude::DataFrame;

use super::figure::{Axis, Series, Style, or_else};
use super::frame::{Frame, names};
use super::legend::labels;
use super::summary::mean_and_error;
use super::{Analysis, MOST_CURVES, Result, identity};
use crate::campaign::{Plot, Role};
use crate::statistics::extent;
use crate::wording::count;

/// A default plot has a log axis if its x spans this factor.
const WIDE: f64 = 50.0;

impl Analysis<'_> {
    /// Unless the study has `plots`, plots a column against the first axis, other than the seed, that has three numbers or more.
    pub fn default_plot(&mut self, y: &str) -> Result<()> {
        if self.study.plots.is_some() {
            return Ok(());
        }
        let seed_axes = self.seed_axes()?;
        for axis in self.axes.iter().filter(|axis| !seed_axes.contains(axis)) {
            let values = self.frame.select([format!("axis.{axis}")])?;
            let Ok(values) = values.columns()[0].f64() else {
                continue;
            };
            let range = extent(values.iter().flatten());
            if self
                .frame
                .column(&format!("axis.{axis}"))?
                .drop_nulls()
                .n_unique()?
                >= 3
            {
                self.plots = vec![Plot {
                    x: axis.clone(),
                    y: y.to_owned(),
                    by: Vec::new(),
                    log: [
                        range.is_some_and(|(least, most)| least > 0.0 && most >= WIDE * least),
                        false,
                    ],
                    title: None,
                }];
                break;
            }
        }
        Ok(())
    }

    /// Puts the plots before the kind's own figures.
    pub(super) fn draw_plots(&mut self) -> Result<()> {
        let own = std::mem::take(&mut self.figures);
        for (number, plot) in (1..).zip(self.plots.clone()) {
            self.draw_plot(&format!("plot-{number}"), &plot)?;
        }
        self.figures.extend(own);
        Ok(())
    }

    fn draw_plot(&mut self, name: &str, plot: &Plot) -> Result<()> {
        let Plot { x, y, log, .. } = plot;
        let title = (plot.title.clone()).unwrap_or_else(|| format!("{y} against {x}"));
        let column = |name: &str| {
            self.study
                .kind
                .columns
                .iter()
                .find(|column| column.name == name)
        };
        // An error, a time or the resolution itself is worth seeing on a coarse grid too.
        let needs_resolution =
            column(y).is_some_and(|column| !matches!(column.role, Role::Error | Role::Timing));
        let mut rows = match self.frame.column(x).and(self.frame.column(y)) {
            Ok(_) => self.frame.having(&[x, y])?,
            Err(_) => DataFrame::empty(),
        };
        if needs_resolution && rows.height() > 0 {
            rows = identity::counted(&rows)?;
        }
        if rows.height() == 0 {
            let why = "no row that is done and resolved has both values";
            self.remarks
                .push(format!("There is no plot of {y} against {x}, since {why}."));
            return Ok(());
        }
        let left_out = self.frame.height() - rows.height();

        let seed_axes = self.seed_axes()?;
        let is_seed = |name: &String| name == "seed" || seed_axes.contains(name);
        let point = match plot.by.iter().chain([x]).any(is_seed) {
            true => self.axes_but(&[]),
            false => self.axes_but(&seed_axes),
        };
        let rows = rows.distinct(&[&point[..], &["id".to_owned()]].concat())?;
        let is_measured =
            column(x).is_some() || ["seconds", "resolution", "blow_up_time"].contains(&x.as_str());
        let by = self.curve_columns(&rows.distinct(&point)?, plot)?;
        let curves = self.curves(&rows, &by, [1, MOST_CURVES])?;
        let curves: Vec<DataFrame> = curves.into_iter().map(|(_, rows)| rows).collect();
        let own_error = format!("{y}_error");
        let needed = [&point[..], &[x.clone(), y.clone(), own_error.clone()]].concat();
        let needed: Vec<&String> = needed
            .iter()
            .filter(|name| rows.column(name).is_ok())
            .collect();
        let (mut series, mut pooled) = (Vec::new(), false);
        for (label, curve) in labels(&by, &curves).into_iter().zip(&curves) {
            let mut points = Vec::new();
            for seeds in curve.select(names(&needed))?.groups(&point)? {
                let (x, y) = (mean_and_error(&seeds, x)?, mean_and_error(&seeds, y)?);
                let error = y.error.or_else(|| seeds.row(0).optional(&own_error));
                points.extend(
                    x.value
                        .zip(y.value)
                        .map(|point| (point, error.unwrap_or(0.0))),
                );
                pooled |= seeds.height() > 1;
            }
            points.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
            let (points, errors) = points.into_iter().unzip();
            let style = if is_measured {
                Style::Markers
            } else {
                Style::LineAndMarkers
            };
            series.push(Series::new(or_else(label, y), style, points).with_errors(errors));
        }

        let mut caption = format!("The column {y} against {x}.");
        if pooled {
            caption += " A point is the mean over its seeds, and its bar is the standard error of that mean.";
        } else if series
            .iter()
            .flat_map(|series| &series.errors)
            .any(|&error| error > 0.0)
        {
            caption += &format!(" A bar is {own_error}.");
        }
        if left_out > 0 {
            caption += &format!(
                " Left out, as not done, not resolved or empty: {}.",
                count(left_out, "row")
            );
        }
        let all_curves = rows.distinct(&by)?.height();
        if all_curves > curves.len() {
            caption += &format!(
                " Only {} of the {all_curves} curves are drawn.",
                curves.len()
            );
        }
        let axis = |name: &str, log: bool| {
            let label = if name == "nu" { "ν" } else { name };
            Axis {
                log,
                ..Axis::linear(label)
            }
        };
        self.plot(
            name,
            &title,
            &caption,
            [axis(x, log[0]), axis(y, log[1])],
            series,
        );
        Ok(())
    }

    /// `by`, and each further axis without which two of the points would lie on one curve at the same x.
    fn curve_columns(&self, points: &DataFrame, plot: &Plot) -> Result<Vec<String>> {
        let mut by: Vec<String> = plot.by.clone();
        by.retain(|name| points.column(name).is_ok());
        let places = |by: &[String]| {
            Ok::<_, super::GatherError>(
                points
                    .distinct(&[by, std::slice::from_ref(&plot.x)].concat())?
                    .height(),
            )
        };
        let seed_axes = self.seed_axes()?;
        for axis in self.axes.iter().filter(|axis| !seed_axes.contains(axis)) {
            let finer = [&by[..], std::slice::from_ref(axis)].concat();
            if places(&finer)? > places(&by)? {
                by = finer;
            }
        }
        Ok(by)
    }
}
