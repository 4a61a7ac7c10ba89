//! The colour, dashes and marker of each series.

use super::svg::{Point, Svg, polyline};
use crate::analysis::figure::{Series, Style};

/// Okabe and Ito's colours for colour-blind readers, without the yellow that fades on white.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9",
];
const GUIDE_COLOUR: &str = "#666666";

// The counts of colours, dashes and markers share no factor, so pairs repeat late.
const DASHES: [&str; 5] = ["none", "8 3", "2 2.5", "9 3 2 3", "14 3 2 3 2 3"];
const GUIDE_DASHES: [&str; 5] = ["6 4", "1.5 3", "10 3 1.5 3", "none", "16 5"];

/// Path data from the centre: circle, square, triangle, diamond, inverted triangle, cross.
const MARKERS: [&str; 6] = [
    "m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0-7.2 0z",
    "m-3.2-3.2h6.4v6.4h-6.4z",
    "m0-4.6l4 7h-8z",
    "m0-4.6l4.2 4.6l-4.2 4.6l-4.2-4.6z",
    "m0 4.6l4-7h-8z",
    "m-3.5-3.5l7 7m0-7l-7 7",
];

#[derive(Clone, Copy)]
pub struct Pen {
    pub style: Style,
    /// Among the guides, or among the other series.
    index: usize,
}

impl Pen {
    /// A pen for each series. A guide with no label continues the one before it.
    pub fn assign(series: &[Series]) -> Vec<Self> {
        let (mut curves, mut guides) = (0usize, 0usize);
        let pen = |series: &Series| {
            let style = series.style;
            let count = if style == Style::Guide {
                guides += usize::from(!series.label.is_empty());
                guides
            } else {
                curves += 1;
                curves
            };
            let index = count.saturating_sub(1);
            Self { style, index }
        };
        series.iter().map(pen).collect()
    }

    pub fn has_line(self) -> bool {
        self.style != Style::Markers
    }

    pub fn has_markers(self) -> bool {
        matches!(self.style, Style::Markers | Style::LineAndMarkers)
    }

    pub fn colour(self) -> &'static str {
        match self.style {
            Style::Guide => GUIDE_COLOUR,
            _ => self.choose(&COLOURS),
        }
    }

    fn choose(self, choices: &[&'static str]) -> &'static str {
        choices[self.index % choices.len()]
    }

    pub fn line(self, svg: &mut Svg, points: &[Point]) {
        let (width, dashes) = match self.style {
            Style::Guide => (1.0, self.choose(&GUIDE_DASHES)),
            Style::Line => (1.6, self.choose(&DASHES)),
            // Its markers tell it apart in grey, and dashes would make it look like a guide.
            Style::Markers | Style::LineAndMarkers => (1.4, "none"),
        };
        let style = format!(
            "stroke='{}' stroke-width='{width}' stroke-dasharray='{dashes}' stroke-linejoin='round'",
            self.colour()
        );
        svg.path(&polyline(points), &style);
    }

    pub fn markers(self, svg: &mut Svg, points: &[Point]) {
        let (shape, colour) = (self.choose(&MARKERS), self.colour());
        if self.style != Style::Markers {
            let marker = |(x, y): &Point| format!("M{x:.2} {y:.2}{shape}");
            let style = format!("stroke='{colour}' stroke-width='1.3' fill='{colour}'");
            return svg.path(&points.iter().map(marker).collect::<String>(), &style);
        }
        // Lone markers are large and hollow, so that they ring the points of a curve under them.
        for (x, y) in points {
            let place = format!("transform='translate({x:.2} {y:.2}) scale(1.6)'");
            svg.path(
                &format!("M0 0{shape}"),
                &format!("stroke='{colour}' stroke-width='0.8' fill='none' {place}"),
            );
        }
    }
}
