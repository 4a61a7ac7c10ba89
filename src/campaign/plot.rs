//! A study's `plots`: one of its columns against another.

use super::error::{Fault, quote, suggestion};
use super::expectation::ValueType;
use super::input::{Node, keyword};

pub const PLOT_KEYS: [&str; 5] = ["x", "y", "by", "log", "title"];
pub const LOG_AXES: [&str; 3] = ["x", "y", "xy"];

/// More figures than this would bury the report.
const MOST_PLOTS: usize = 50;

/// Every name is a column or a variable of the study.
#[derive(Clone)]
pub struct Plot {
    pub x: String,
    pub y: String,
    /// A curve for each combination of these.
    pub by: Vec<String>,
    /// Whether x and y are on log axes.
    pub log: [bool; 2],
    pub title: Option<String>,
}

impl Plot {
    /// `known` are the names that a row has.
    pub(super) fn read_all(node: &Node, known: &[(&str, ValueType)]) -> Result<Vec<Self>, Fault> {
        if node.items().len() > MOST_PLOTS {
            return Err(node.fault(
                format!("`plots` is over the limit of {MOST_PLOTS} figures"),
                "draw fewer, with `by` for several curves in one",
            ));
        }
        node.items()
            .iter()
            .map(|item| Self::read(item, known))
            .collect()
    }

    fn read(node: &Node, known: &[(&str, ValueType)]) -> Result<Self, Fault> {
        let fields = node.fields("plots", &PLOT_KEYS)?;
        let names: Vec<&str> = known.iter().map(|&(name, _)| name).collect();
        let column = |node: &Node, key: &str| {
            if node.items().len() != 1 {
                return Err(node.fault(
                    format!("a plot's `{key}` needs one column"),
                    "add a plot for each",
                ));
            }
            let text = node.text(key)?;
            keyword(text, &names).map(str::to_owned).ok_or_else(|| {
                node.fault(
                    format!("a plot's `{key}` is the unknown column {}", quote(text)),
                    suggestion(text, &names),
                )
            })
        };
        let numbers = |key: &str| {
            let given = fields.get(key).ok_or_else(|| {
                node.fault(
                    format!("a plot has no `{key}`"),
                    "write it like `{x: L, y: mean_square}`",
                )
            })?;
            let name = column(given, key)?;
            match known.iter().find(|&&(other, _)| other == name) {
                Some((_, ValueType::Text)) => Err(given.fault(
                    format!("a plot's `{key}` is {}, which is text,", quote(&name)),
                    "plot a column of numbers, and give this one as `by`",
                )),
                _ => Ok(name),
            }
        };
        let log = match fields.get("log") {
            None => "",
            Some(node) => node.choice("log", &LOG_AXES, |axes| axes)?,
        };
        let by = fields.get("by").map_or(&[][..], Node::items);
        Ok(Self {
            x: numbers("x")?,
            y: numbers("y")?,
            by: by
                .iter()
                .map(|node| column(node, "by"))
                .collect::<Result<_, _>>()?,
            log: ['x', 'y'].map(|axis| log.contains(axis)),
            title: fields.prose("title")?,
        })
    }
}
