//! The legend, in columns under the axes, where it can hide no data.

use super::pen::Pen;
use super::svg::{Anchor, Label, MARGIN, SMALL, Svg, WIDTH, text_width, wrap};

/// More entries than this could not be told apart anyway.
const MOST_ENTRIES: usize = 36;
const SAMPLE: f64 = 32.0;
/// From the start of an entry to its text.
const INDENT: f64 = SAMPLE + 7.0;
const GUTTER: f64 = 14.0;
const LINE: f64 = 19.0;

/// Draws from `top` down, and returns the y at which it ends.
pub fn draw(svg: &mut Svg, entries: &[(Pen, &str)], top: f64) -> f64 {
    if entries.is_empty() {
        return top;
    }
    let room = WIDTH - 2.0 * MARGIN;
    let mut items: Vec<(Option<Pen>, Vec<String>)> = entries
        .iter()
        .take(MOST_ENTRIES)
        .map(|(pen, label)| (Some(*pen), wrap(label, SMALL, room - INDENT, 3)))
        .collect();
    if entries.len() > MOST_ENTRIES {
        let more = entries.len() - MOST_ENTRIES;
        items.push((None, vec![format!("and {more} more")]));
    }

    let column_width = |column: &[(Option<Pen>, Vec<String>)]| {
        let lines = column.iter().flat_map(|(_, lines)| lines);
        let widest = lines.map(|l| text_width(l, SMALL)).fold(0.0, f64::max);
        INDENT + widest + GUTTER
    };
    let width_in = |rows| items.chunks(rows).map(column_width).sum::<f64>() - GUTTER;
    let fewest_rows = (1..items.len()).find(|rows| width_in(*rows) <= room);
    let rows = fewest_rows.unwrap_or(items.len());

    let (mut x, mut bottom) = (0.5 * (WIDTH - width_in(rows)), top);
    for column in items.chunks(rows) {
        let mut y = top + 8.0;
        for (pen, lines) in column {
            if let Some(pen) = pen {
                draw_sample(svg, *pen, x, y + 0.5 * LINE);
            }
            for line in lines {
                let at = (x + INDENT, y + 0.5 * LINE + 0.36 * SMALL);
                svg.text(at, Anchor::Start, SMALL, &Label::plain(line));
                y += LINE;
            }
        }
        bottom = bottom.max(y);
        x += column_width(column);
    }
    bottom
}

fn draw_sample(svg: &mut Svg, pen: Pen, x: f64, y: f64) {
    if pen.has_line() {
        pen.line(svg, &[(x, y), (x + SAMPLE, y)]);
    }
    if pen.has_markers() {
        pen.markers(svg, &[(x + 0.5 * SAMPLE, y)]);
    }
}
