//! A signed field as a picture, with its colour bar.

use png::{BitDepth, ColorType, DeflateCompression, Encoder, EncodingError, Filter};

use super::axes::{Axes, Side, UprightAxis};
use super::scale::Scale;
use super::svg::{Anchor, LARGE, Label, Rect, Svg};
use crate::analysis::figure::{Density, Figure};

/// The shades on each side of zero. More would not show, and would compress worse.
const SHADES: u8 = 40;
/// The palette's entry for a value that is not finite.
const MISSING: u8 = 2 * SHADES + 1;
const MISSING_COLOUR: [u8; 3] = [128, 128, 128];

/// Blue through white to red, evenly spaced, and about equally dark at equal |u|.
const ANCHORS: [[f64; 3]; 7] = [
    [16.0, 52.0, 112.0],
    [48.0, 118.0, 184.0],
    [146.0, 190.0, 222.0],
    [248.0, 248.0, 248.0],
    [242.0, 168.0, 136.0],
    [200.0, 76.0, 60.0],
    [112.0, 10.0, 32.0],
];

const BAR_GAP: f64 = 14.0;
const BAR_WIDTH: f64 = 14.0;

/// Returns the y at which the drawing ends.
pub fn draw(svg: &mut Svg, figure: &Figure, field: &Density, width: f64) -> f64 {
    let rows = field.values.len().checked_div(field.columns).unwrap_or(0);
    let finite = field.values.iter().filter(|value| value.is_finite());
    let largest = finite.fold(0.0, |largest: f32, value| largest.max(value.abs()));
    let limit = if largest > 0.0 { largest } else { 1.0 };
    let bar_scale = Scale::linear(f64::from(-limit), f64::from(limit));
    let bar_axis = UprightAxis::new(&bar_scale, &field.label);

    let [x, y] = [(&figure.x, field.columns), (&figure.y, rows)].map(|(axis, cells)| {
        let mut axis = axis.clone();
        axis.range.get_or_insert((0.0, cells as f64));
        Scale::new(&axis, &[])
    });
    let reserve = BAR_GAP + BAR_WIDTH + bar_axis.width();
    let axes = Axes::new(figure, &x, &y, width, reserve);

    // A PNG file starts at the top.
    let top_down = field.values.chunks_exact(field.columns.max(1)).rev();
    let shades: Vec<u8> = top_down.flatten().map(|v| shade(v / limit)).collect();
    match png(&shades, field.columns, rows) {
        Ok(picture) => svg.image(axes.rect, &picture),
        // The encoder refuses only a picture with no pixels.
        Err(_) => {
            let centre = axes.rect.at((0.5, 0.5));
            svg.text(centre, Anchor::Middle, LARGE, &Label::plain("no data"));
        }
    }

    let bar = Rect {
        left: axes.rect.right() + BAR_GAP,
        width: BAR_WIDTH,
        ..axes.rect
    };
    let all_shades: Vec<u8> = (0..MISSING).rev().collect();
    if let Ok(picture) = png(&all_shades, 1, all_shades.len()) {
        svg.image(bar, &picture);
    }
    svg.outline(bar);
    bar_axis.draw(svg, bar, Side::Right);
    axes.draw(svg)
}

/// The palette's entry for a value between -1 and 1.
fn shade(value: f32) -> u8 {
    if value.is_finite() {
        ((value + 1.0) * f32::from(SHADES) + 0.5) as u8
    } else {
        MISSING
    }
}

fn palette() -> Vec<u8> {
    let colour = |shade: u8| {
        let place = f64::from(shade) / f64::from(2 * SHADES) * (ANCHORS.len() - 1) as f64;
        let below = (place as usize).min(ANCHORS.len() - 2);
        let (from, to, t) = (ANCHORS[below], ANCHORS[below + 1], place - below as f64);
        [0, 1, 2].map(|i| (from[i] + t * (to[i] - from[i])).round() as u8)
    };
    (0..MISSING)
        .flat_map(colour)
        .chain(MISSING_COLOUR)
        .collect()
}

fn png(shades: &[u8], columns: usize, rows: usize) -> Result<Vec<u8>, EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, columns as u32, rows as u32);
    encoder.set_color(ColorType::Indexed);
    encoder.set_depth(BitDepth::Eight);
    encoder.set_palette(palette());
    // The palette is in order of value, so differences between neighbours are small numbers.
    encoder.set_deflate_compression(DeflateCompression::Level(2));
    encoder.set_filter(Filter::Adaptive);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(shades)?;
    writer.finish()?;
    Ok(bytes)
}
