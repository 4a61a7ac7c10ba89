//! A figure as a standalone SVG file.

mod axes;
mod curves;
mod density;
mod legend;
mod pen;
mod scale;
mod svg;
#[cfg(test)]
mod tests;
mod ticks;

use crate::analysis::figure::{Content, Figure};
use svg::Svg;

/// In pixels. Shrunk to one column of a journal, the smallest text is still 6 points.
const WIDTH: f64 = 580.0;
/// For a picture of a long domain: the width of the report's page.
const WIDE: f64 = 1120.0;
/// The blank border.
const MARGIN: f64 = 8.0;

pub struct Drawing {
    pub svg: String,
    pub width: f64,
    pub height: f64,
    pub wide: bool,
}

pub fn draw(figure: &Figure) -> Drawing {
    let mut svg = Svg::default();
    let wide = matches!(&figure.content, Content::Density(field) if field.wide);
    let width = if wide { WIDE } else { WIDTH };
    let bottom = match &figure.content {
        Content::Curves(series) => curves::draw(&mut svg, figure, series),
        Content::Density(field) => density::draw(&mut svg, figure, field, width),
    };
    let height = (bottom + MARGIN).ceil();
    Drawing {
        svg: svg.finish(&figure.title, width, height),
        width,
        height,
        wide,
    }
}
