//! Figures as plain data. `report` draws them.

use crate::statistics::{Estimate, extent};

/// One figure, with the caption that says what to see in it.
#[derive(Clone, Debug)]
pub struct Figure {
    /// Unique in its study, of letters, digits and `-`. The file is `<study>.<name>.svg`.
    pub name: String,
    pub title: String,
    pub caption: String,
    pub x: Axis,
    pub y: Axis,
    pub content: Content,
}

impl Figure {
    /// `None` if it would show no data.
    pub fn curves(
        name: &str,
        title: &str,
        caption: &str,
        [x, y]: [Axis; 2],
        series: Vec<Series>,
    ) -> Option<Self> {
        let has_data = series
            .iter()
            .any(|series| series.style != Style::Guide && !series.points.is_empty());
        let [name, title, caption] = [name, title, caption].map(String::from);
        has_data.then_some(Self {
            name,
            title,
            caption,
            x,
            y,
            content: Content::Curves(series),
        })
    }
}

#[derive(Clone, Debug)]
pub enum Content {
    Curves(Vec<Series>),
    Density(Density),
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub label: String,
    pub log: bool,
    /// `None` fits the data; guides do not count, and are clipped.
    pub range: Option<(f64, f64)>,
}

impl Axis {
    pub fn linear(label: &str) -> Self {
        Self {
            label: label.to_owned(),
            log: false,
            range: None,
        }
    }

    pub fn log(label: &str) -> Self {
        Self {
            log: true,
            ..Self::linear(label)
        }
    }

    pub fn between(self, from: f64, to: f64) -> Self {
        Self {
            range: Some((from, to)),
            ..self
        }
    }
}

/// Points that are not finite, or not positive on a log axis, are left out of the drawing.
#[derive(Clone, Debug)]
pub struct Series {
    /// The legend's entry; none if empty.
    pub label: String,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
    /// Half the length of each point's error bar in y; empty for none.
    pub errors: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Line,
    Markers,
    LineAndMarkers,
    /// A thin grey reference line, such as an ideal slope.
    Guide,
}

impl Series {
    pub fn new(label: impl Into<String>, style: Style, points: Vec<(f64, f64)>) -> Self {
        Self {
            label: label.into(),
            style,
            points,
            errors: Vec::new(),
        }
    }

    /// A point for each estimate that has a value, with its error bar if it has one.
    pub fn of_estimates(
        label: impl Into<String>,
        style: Style,
        estimates: impl IntoIterator<Item = (f64, Estimate)>,
    ) -> Self {
        let point = |(x, y): (f64, Estimate)| Some(((x, y.value?), y.error.unwrap_or(0.0)));
        let (points, errors) = estimates.into_iter().filter_map(point).unzip();
        Self::new(label, style, points).with_errors(errors)
    }

    pub fn with_errors(self, errors: Vec<f64>) -> Self {
        Self { errors, ..self }
    }
}

/// A signed field that fills the two axes' ranges, drawn with a diverging map centred on zero.
#[derive(Clone, Debug)]
pub struct Density {
    /// The colour bar's label.
    pub label: String,
    pub columns: usize,
    /// Row by row, starting from the smallest y.
    pub values: Vec<f32>,
    /// Whether it has so much detail along x that it needs the whole width of a page.
    pub wide: bool,
}

/// Two series as points.
pub fn pairs(x: &[f64], y: &[f64]) -> Vec<(f64, f64)> {
    x.iter().copied().zip(y.iter().copied()).collect()
}

/// The least and the greatest x of some curves.
pub fn x_extent(series: &[Series]) -> Option<(f64, f64)> {
    let points = series.iter().flat_map(|series| &series.points);
    extent(points.map(|point| point.0))
}

/// `label`, or `fallback` for a lone curve, which no axis names.
pub fn or_else(label: String, fallback: &str) -> String {
    if label.is_empty() {
        fallback.to_owned()
    } else {
        label
    }
}
