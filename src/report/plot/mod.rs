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
use svg::{MARGIN, Svg, WIDE, WIDTH};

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
