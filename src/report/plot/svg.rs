//! The few SVG elements that figures are made of, and the room that text takes.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::report::text::xml;

/// In pixels. Shrunk to one column of a journal, the smallest text is still 6 points.
pub const WIDTH: f64 = 580.0;
/// For a picture of a long domain: the width of the report's page.
pub const WIDE: f64 = 1120.0;
/// The blank border.
pub const MARGIN: f64 = 8.0;

/// In pixels, from the top left corner.
pub type Point = (f64, f64);

/// The size of tick labels and legends.
pub const SMALL: f64 = 14.0;
/// The size of titles and axis labels.
pub const LARGE: f64 = 16.0;
pub const INK: &str = "stroke='#000'";
const SUPERSCRIPT: f64 = 0.75;

#[derive(Clone, Copy)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// The point at these fractions of the width and height, from the bottom left corner.
    pub fn at(&self, (x, y): (f64, f64)) -> Point {
        (self.left + x * self.width, self.bottom() - y * self.height)
    }
}

/// A line of text that may end in a superscript.
#[derive(Debug, PartialEq)]
pub struct Label {
    pub text: String,
    pub exponent: String,
}

impl Label {
    pub fn plain(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            exponent: String::new(),
        }
    }

    pub fn width(&self, size: f64) -> f64 {
        text_width(&self.text, size) + text_width(&self.exponent, SUPERSCRIPT * size)
    }
}

/// The viewer chooses the font, so this is an estimate, made for the widest of the likely ones.
pub fn text_width(text: &str, size: f64) -> f64 {
    let ems = |c| match c {
        '\u{300}'..='\u{36f}' => 0.0,
        ' ' | '.' | ',' | ':' | ';' | '\'' | '|' | '/' | 'i' | 'j' | 'l' | 'I' => 0.32,
        '(' | ')' | '-' | 'f' | 'r' | 't' => 0.4,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{2e80}'.. => 1.0,
        '=' | '+' | '<' | '>' | '−' | '×' | '±' => 0.84,
        'A'..='Z' => 0.72,
        _ => 0.63,
    };
    size * text.chars().map(ems).sum::<f64>()
}

/// Breaks text into at most `limit` lines, at spaces where it can; an ellipsis marks a cut.
pub fn wrap(text: &str, size: f64, width: f64, limit: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for c in text.trim().chars() {
        line.push(if c.is_whitespace() { ' ' } else { c });
        if text_width(&line, size) <= width {
            continue;
        }
        if lines.len() + 1 == limit {
            line.pop();
            line.pop();
            line.push('…');
            break;
        }
        let last = line.floor_char_boundary(line.len() - 1);
        let rest = line.split_off(line.rfind(' ').unwrap_or(last));
        lines.push(std::mem::replace(&mut line, rest.trim_start().to_owned()));
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
}

#[derive(Default)]
pub struct Svg {
    body: String,
}

impl Svg {
    /// `style` holds attributes, and never a user's text.
    pub fn path(&mut self, data: &str, style: &str) {
        if !data.is_empty() {
            self.body += &format!("<path d='{data}' {style}/>\n");
        }
    }

    pub fn outline(&mut self, rect: Rect) {
        let (x, y, width, height) = (rect.left, rect.top, rect.width, rect.height);
        let data = format!("M{x:.2} {y:.2}h{width:.2}v{height:.2}H{x:.2}z");
        self.path(&data, INK);
    }

    /// `at` is on the baseline.
    pub fn text(&mut self, at: Point, anchor: Anchor, size: f64, label: &Label) {
        let (x, y) = at;
        let placing = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => " text-anchor='middle'".to_owned(),
            Anchor::End => " text-anchor='end'".to_owned(),
            Anchor::Upright => {
                format!(" text-anchor='middle' transform='rotate(-90 {x:.1} {y:.1})'")
            }
        };
        let mut content = xml(&label.text);
        if !label.exponent.is_empty() {
            let (rise, small) = (0.42 * size, SUPERSCRIPT * size);
            let exponent = xml(&label.exponent);
            content += &format!("<tspan dy='-{rise:.1}' font-size='{small}'>{exponent}</tspan>");
        }
        self.body += &format!(
            "<text x='{x:.1}' y='{y:.1}' font-size='{size}' fill='#000'{placing}>{content}</text>\n"
        );
    }

    /// A PNG file, stretched to fill `rect`.
    pub fn image(&mut self, rect: Rect, png: &[u8]) {
        let (x, y, width, height) = (rect.left, rect.top, rect.width, rect.height);
        // Editors and PDF converters read `xlink:href`; not all of them know the newer `href`.
        self.body += &format!(
            "<image x='{x:.2}' y='{y:.2}' width='{width:.2}' height='{height:.2}' \
             preserveAspectRatio='none' xlink:href='data:image/png;base64,{}'/>\n",
            BASE64_STANDARD.encode(png)
        );
    }

    pub fn finish(self, title: &str, width: f64, height: f64) -> String {
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' \
             width='{width}' height='{height}' viewBox='0 0 {width} {height}' fill='none' \
             font-family='Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif'>\n\
             <title>{}</title>\n<rect width='{width}' height='{height}' fill='#fff'/>\n{}</svg>\n",
            xml(title),
            self.body
        )
    }
}

/// Path data for straight lines through the points.
pub fn polyline(points: &[Point]) -> String {
    let mut data = String::new();
    for (i, (x, y)) in points.iter().enumerate() {
        data += &format!("{}{x:.2} {y:.2}", if i == 0 { 'M' } else { 'L' });
    }
    data
}
