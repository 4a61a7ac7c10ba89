//! A figure as a page shows it.

use serde::Serialize;

use super::plot::{self, Drawing};
use super::text::percent_encode;
use crate::analysis::figure::Figure;

/// The bytes of images that one page holds; tables and text have room beside them in 15 MB.
const PAGE_BUDGET: usize = 12_000_000;

/// What the `figure` macro takes.
#[derive(Serialize)]
pub struct FigureView {
    title: String,
    caption: String,
    /// A `data:` address that needs no escaping; none if the page has no room for it.
    image: Option<String>,
    width: f64,
    height: f64,
    /// Whether it needs the whole width of the page.
    wide: bool,
    /// The address of the figure's own file, if it has one.
    pub file: Option<String>,
}

impl FigureView {
    /// Draws a figure, and returns its view and its standalone SVG.
    pub fn draw(figure: &Figure) -> (Self, String) {
        let Drawing {
            svg,
            width,
            height,
            wide,
        } = plot::draw(figure);
        // Not base64, which would add a third to pictures that are in base64 already.
        let encoded = percent_encode(&svg, b" +/=.,:;-()'");
        let view = Self {
            title: figure.title.clone(),
            caption: figure.caption.clone(),
            image: Some(format!("data:image/svg+xml,{encoded}")),
            width,
            height,
            wide,
            file: None,
        };
        (view, svg)
    }
}

/// Keeps a page small enough to open and to mail, by leaving its largest images to their files.
pub fn fit_on_page<'a>(views: impl Iterator<Item = &'a mut FigureView>) {
    let size = |view: &FigureView| view.image.as_ref().map_or(0, String::len);
    let mut views: Vec<_> = views.collect();
    views.sort_by_key(|view| size(view));
    let mut total = 0;
    for view in views {
        total += size(view);
        if total > PAGE_BUDGET && view.file.is_some() {
            view.image = None;
        }
    }
}
