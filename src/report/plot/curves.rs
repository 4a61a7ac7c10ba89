//! Lines, markers and error bars.

use std::collections::HashSet;

use super::axes::Axes;
use super::legend;
use super::pen::Pen;
use super::scale::{Scale, coordinate, on_axis};
use super::svg::{Anchor, LARGE, Label, Point, Rect, Svg, WIDTH, polyline};
use crate::analysis::figure::{Figure, Series, Style};

/// On a line with more points than this, error bars would merge, and a band replaces them.
const MOST_BARS: usize = 40;
/// Detail finer than this, in pixels, does not show even in print.
const GRAIN: f64 = 0.25;

/// A point that has a place on both axes, and half the length of its error bar.
#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    y: f64,
    error: f64,
}

/// Returns the y at which the drawing ends.
pub fn draw(svg: &mut Svg, figure: &Figure, series: &[Series]) -> f64 {
    let pens = Pen::assign(series);
    let mut curves: Vec<(Pen, Vec<Sample>)> = Vec::new();
    let mut entries = Vec::new();
    for (series, pen) in series.iter().zip(pens) {
        let samples = samples(figure, series);
        if !samples.is_empty() && !series.label.trim().is_empty() {
            entries.push((pen, series.label.as_str()));
        }
        curves.push((pen, samples));
    }

    let measured = curves.iter().filter(|(pen, _)| pen.style != Style::Guide);
    let data = measured.flat_map(|(_, samples)| samples);
    let xs: Vec<f64> = data.clone().map(|s| s.x).collect();
    let ys: Vec<f64> = data
        .flat_map(|s| [s.y, s.y - s.error, s.y + s.error])
        .collect();
    let (x, y) = (Scale::new(&figure.x, &xs), Scale::new(&figure.y, &ys));
    let axes = Axes::new(figure, &x, &y, WIDTH, 0.0);
    let rect = axes.rect;

    axes.draw_grid(svg);
    curves.sort_by_key(|(pen, _)| pen.style != Style::Guide);
    let canvas = Canvas { rect, x, y };
    for (pen, samples) in &curves {
        canvas.draw_errors(svg, *pen, samples);
        canvas.draw_curve(svg, *pen, samples);
    }
    if xs.is_empty() {
        let note = Label::plain("no data");
        svg.text(rect.at((0.5, 0.5)), Anchor::Middle, LARGE, &note);
    }
    let bottom = axes.draw(svg);
    legend::draw(svg, &entries, bottom)
}

fn samples(figure: &Figure, series: &Series) -> Vec<Sample> {
    let sample = |(i, &(x, y)): (usize, &(f64, f64))| {
        coordinate(x, figure.x.log).zip(coordinate(y, figure.y.log))?;
        let error = series.errors.get(i).filter(|error| error.is_finite());
        let error = error.map_or(0.0, |error| error.abs());
        Some(Sample { x, y, error })
    };
    series
        .points
        .iter()
        .enumerate()
        .filter_map(sample)
        .collect()
}

struct Canvas {
    rect: Rect,
    x: Scale,
    y: Scale,
}

impl Canvas {
    fn draw_curve(&self, svg: &mut Svg, pen: Pen, samples: &[Sample]) {
        let fractions = |s: &Sample| self.x.fraction(s.x).zip(self.y.fraction(s.y));
        let points: Vec<(f64, f64)> = samples.iter().filter_map(fractions).collect();
        if pen.has_line() {
            for piece in clip(&points) {
                let pixels: Vec<Point> = piece.into_iter().map(|p| self.rect.at(p)).collect();
                pen.line(svg, &thin(&pixels));
            }
        }
        // A line through one point would be invisible.
        if pen.has_markers() || (pen.style == Style::Line && points.len() == 1) {
            let inside = points.iter().filter(|(x, y)| on_axis(*x) && on_axis(*y));
            let mut taken = HashSet::new();
            let pixels: Vec<Point> = inside
                .map(|point| self.rect.at(*point))
                .filter(|(x, y)| taken.insert((*x as i32, *y as i32)))
                .collect();
            pen.markers(svg, &pixels);
        }
    }

    fn draw_errors(&self, svg: &mut Svg, pen: Pen, samples: &[Sample]) {
        let bars: Vec<[Point; 2]> = samples.iter().filter_map(|s| self.bar(s)).collect();
        let colour = pen.colour();
        if pen.style == Style::Line && bars.len() > MOST_BARS {
            let lower = bars.iter().map(|bar| bar[0]);
            let upper = bars.iter().rev().map(|bar| bar[1]);
            let outline = thin(&lower.chain(upper).collect::<Vec<_>>());
            let style = format!("fill='{colour}' fill-opacity='0.22'");
            svg.path(&polyline(&outline), &style);
            return;
        }
        let mut data = String::new();
        for [(x, low), (_, high)] in bars {
            data += &polyline(&[(x, low), (x, high)]);
            for end in [low, high] {
                data += &polyline(&[(x - 3.0, end), (x + 3.0, end)]);
            }
        }
        svg.path(&data, &format!("stroke='{colour}'"));
    }

    /// The two ends of an error bar, cut at the edges of the box.
    fn bar(&self, sample: &Sample) -> Option<[Point; 2]> {
        let x = self.x.fraction(sample.x).filter(|x| on_axis(*x))?;
        // On a log axis, a bar that reaches zero runs off the end.
        let floor = if self.y.log {
            f64::MIN_POSITIVE
        } else {
            f64::MIN
        };
        let end = |y: f64| Some(self.y.fraction(y.max(floor))?.clamp(0.0, 1.0));
        let (low, high) = (end(sample.y - sample.error)?, end(sample.y + sample.error)?);
        (low != high).then(|| [low, high].map(|y| self.rect.at((x, y))))
    }
}

/// The pieces of a line that lie in the unit square.
fn clip(points: &[(f64, f64)]) -> Vec<Vec<(f64, f64)>> {
    let mut pieces: Vec<Vec<(f64, f64)>> = Vec::new();
    for [from, to] in points.windows(2).filter_map(|p| clip_segment(p[0], p[1])) {
        match pieces.last_mut() {
            Some(piece) if piece.last() == Some(&from) => piece.push(to),
            _ => pieces.push(vec![from, to]),
        }
    }
    pieces
}

/// Liang and Barsky's method: narrow the segment's parameter to each pair of edges in turn.
fn clip_segment(a: (f64, f64), b: (f64, f64)) -> Option<[(f64, f64); 2]> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (from, to) in [(a.0, b.0), (a.1, b.1)] {
        if on_axis(from) && on_axis(to) {
            continue;
        }
        if from == to {
            return None;
        }
        let (at_zero, at_one) = (-from / (to - from), (1.0 - from) / (to - from));
        enter = enter.max(at_zero.min(at_one));
        leave = leave.min(at_zero.max(at_one));
    }
    // This form gives the ends exactly at t = 0 and 1, which is how `clip` joins segments.
    let mix = |from: f64, to: f64, t: f64| ((1.0 - t) * from + t * to).clamp(0.0, 1.0);
    (enter <= leave).then(|| [enter, leave].map(|t| (mix(a.0, b.0, t), mix(a.1, b.1, t))))
}

/// Of each run of points on one thin column, keeps the ends and the extremes: the same picture.
fn thin(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for run in points.chunk_by(|a, b| (a.0 / GRAIN).floor() == (b.0 / GRAIN).floor()) {
        let by_height = |i: &usize, j: &usize| run[*i].1.total_cmp(&run[*j].1);
        let mut chosen = vec![0, run.len() - 1];
        chosen.extend((0..run.len()).min_by(by_height));
        chosen.extend((0..run.len()).max_by(by_height));
        chosen.sort_unstable();
        chosen.dedup();
        kept.extend(chosen.into_iter().map(|i| run[i]));
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_the_box_is_cut_at_its_edges() {
        let pieces = clip(&[(-1.0, 0.5), (0.5, 0.5), (0.5, 1.5), (1.0, 1.5), (1.0, -0.5)]);
        let expected = [
            vec![(0.0, 0.5), (0.5, 0.5), (0.5, 1.0)],
            vec![(1.0, 1.0), (1.0, 0.0)],
        ];
        assert_eq!(pieces, expected);
    }

    #[test]
    fn thinning_keeps_a_spike() {
        let mut points: Vec<Point> = (0..100_000).map(|i| (1e-3 * f64::from(i), 0.0)).collect();
        points[54_321].1 = 9.0;
        let kept = thin(&points);
        assert!(kept.len() < 2000 && kept.contains(&points[54_321]));
    }
}
