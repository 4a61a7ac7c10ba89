//! The title, the box around the data, its ticks and its labels.

use super::scale::Scale;
use super::svg::{Anchor, INK, LARGE, Label, MARGIN, Rect, SMALL, Svg, polyline, wrap};
use super::ticks::Ticks;
use crate::analysis::figure::Figure;

const HEIGHT: f64 = 320.0;
/// From one line of a title or an axis label to the next.
const LINE: f64 = 20.0;
const MAJOR_TICK: f64 = 5.0;
const MINOR_TICK: f64 = 2.8;
/// From the box to its tick labels.
const GAP: f64 = 8.0;

#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
}

/// An axis that runs up one side of a box.
pub struct UprightAxis {
    ticks: Ticks,
    label: Vec<String>,
}

impl UprightAxis {
    pub fn new(scale: &Scale, label: &str) -> Self {
        Self {
            ticks: Ticks::new(scale, 8),
            label: wrap(label, LARGE, HEIGHT + LINE, 2),
        }
    }

    /// The room that it needs beside the box.
    pub fn width(&self) -> f64 {
        GAP + self.ticks.widest_label(SMALL) + 4.0 + LINE * self.label.len() as f64
    }

    pub fn draw(&self, svg: &mut Svg, rect: Rect, side: Side) {
        let label_width = LINE * self.label.len() as f64;
        let (edge, outward, anchor, label_left) = match side {
            Side::Left => (rect.left, -1.0, Anchor::End, rect.left - self.width()),
            Side::Right => {
                let label_left = rect.right() + self.width() - label_width;
                (rect.right(), 1.0, Anchor::Start, label_left)
            }
        };
        let y = |place| rect.at((0.0, place)).1;
        draw_marks(svg, &self.ticks, |place, length| {
            polyline(&[(edge, y(place)), (edge + outward * length, y(place))])
        });
        for (place, label) in &self.ticks.major {
            let at = (edge + outward * GAP, y(*place) + 0.36 * SMALL);
            svg.text(at, anchor, SMALL, label);
        }
        for (i, line) in self.label.iter().enumerate() {
            let at = (label_left + LINE * (i as f64 + 0.75), y(0.5));
            svg.text(at, Anchor::Upright, LARGE, &Label::plain(line));
        }
    }
}

/// The frame of a figure, laid out so that its labels fit.
pub struct Axes {
    pub rect: Rect,
    width: f64,
    title: Vec<String>,
    x_ticks: Ticks,
    x_label: Vec<String>,
    y: UprightAxis,
}

impl Axes {
    /// `width` is that of the whole figure, and `reserve` is the part to leave free on the right.
    pub fn new(figure: &Figure, x: &Scale, y: &Scale, width: f64, reserve: f64) -> Self {
        let title = wrap(&figure.title, LARGE, width - 2.0 * MARGIN, 3);
        let y = UprightAxis::new(y, &figure.y.label);
        let left = MARGIN + y.width();
        let width_with = |ticks: &Ticks| {
            // A label at the very end of the axis hangs over it by half.
            let overhang = 0.5 * ticks.widest_label(SMALL);
            width - MARGIN - left - reserve.max(overhang)
        };
        let has_room = |ticks: &Ticks| {
            let least = (ticks.widest_label(SMALL) + GAP) / width_with(ticks);
            let mut neighbours = ticks.major.windows(2);
            neighbours.all(|pair| (pair[1].0 - pair[0].0).abs() >= least)
        };
        let mut choices = (3..=8).rev().map(|most| Ticks::new(x, most));
        let x_ticks = choices.find(has_room).unwrap_or_else(|| Ticks::new(x, 2));
        let rect = Rect {
            left,
            top: MARGIN + LINE * title.len() as f64 + 10.0,
            width: width_with(&x_ticks),
            height: HEIGHT,
        };
        Self {
            rect,
            width,
            title,
            x_ticks,
            x_label: wrap(&figure.x.label, LARGE, rect.width, 2),
            y,
        }
    }

    pub fn draw_grid(&self, svg: &mut Svg) {
        let line = |from, to| polyline(&[self.rect.at(from), self.rect.at(to)]);
        let (xs, ys) = (self.x_ticks.major.iter(), self.y.ticks.major.iter());
        let upright = xs.map(|&(x, _)| line((x, 0.0), (x, 1.0)));
        let level = ys.map(|&(y, _)| line((0.0, y), (1.0, y)));
        let data: String = upright.chain(level).collect();
        svg.path(&data, "stroke='#e8e8e8' stroke-width='0.7'");
    }

    /// Returns the y at which the labels end.
    pub fn draw(&self, svg: &mut Svg) -> f64 {
        let rect = self.rect;
        for (i, line) in self.title.iter().enumerate() {
            let at = (0.5 * self.width, MARGIN + LINE * (i as f64 + 0.75));
            svg.text(at, Anchor::Middle, LARGE, &Label::plain(line));
        }
        svg.outline(rect);
        self.y.draw(svg, rect, Side::Left);

        let (x, edge) = (|place| rect.at((place, 0.0)).0, rect.bottom());
        draw_marks(svg, &self.x_ticks, |place, length| {
            polyline(&[(x(place), edge), (x(place), edge + length)])
        });
        let mut baseline = edge + GAP + SMALL;
        for (place, label) in &self.x_ticks.major {
            svg.text((x(*place), baseline), Anchor::Middle, SMALL, label);
        }
        for line in &self.x_label {
            baseline += LINE + 2.0;
            let at = (x(0.5), baseline);
            svg.text(at, Anchor::Middle, LARGE, &Label::plain(line));
        }
        baseline + 0.25 * LARGE
    }
}

/// `mark` gives the path of a tick from its place and its length.
fn draw_marks(svg: &mut Svg, ticks: &Ticks, mark: impl Fn(f64, f64) -> String) {
    let major = ticks.major.iter().map(|(at, _)| mark(*at, MAJOR_TICK));
    let minor = ticks.minor.iter().map(|at| mark(*at, MINOR_TICK));
    svg.path(&major.chain(minor).collect::<String>(), INK);
}
