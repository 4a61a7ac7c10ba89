//! The names that a study knows, and where the value of each comes from.

use std::cell::RefCell;

use super::error::Fault;
use super::input::Node;

/// Who gave a value. A later one overrides an earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    BuiltIn,
    Defaults,
    Study,
    Axis,
}

/// A name and where its value comes from.
#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub name: &'a str,
    pub node: &'a Node,
    pub source: Source,
    pub value: Given,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Given {
    /// The node says it.
    Written,
    /// A member of the range that the node describes.
    Number(f64),
    /// An axis that is not expanded yet.
    Later,
}

impl<'a> Binding<'a> {
    pub fn written(name: &'a str, node: &'a Node, source: Source) -> Self {
        Self {
            name,
            node,
            source,
            value: Given::Written,
        }
    }

    /// `nu` and `L` are one parameter.
    pub fn sets(&self, name: &str) -> bool {
        self.name == name || matches!((self.name, name), ("nu", "L") | ("L", "nu"))
    }
}

/// What all the cases of a study share.
pub struct Base<'a> {
    /// The study itself, for faults that have no better place.
    pub node: &'a Node,
    /// In the order of their sources.
    pub bindings: Vec<Binding<'a>>,
    /// The names that expressions may use.
    pub numeric: Vec<&'a str>,
    /// Those and the other parameters.
    pub names: Vec<&'a str>,
    /// The parameters whose names variables have taken.
    pub hidden: Vec<&'a str>,
    /// The values of those parameters, which still apply.
    pub hidden_bindings: Vec<Binding<'a>>,
    /// What is accepted but may not be meant.
    pub warnings: RefCell<Vec<Fault>>,
}

impl Base<'_> {
    /// Keeps the first warning about each place.
    pub fn warn(&self, warning: Fault) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.iter().all(|other| other.place != warning.place) {
            warnings.push(warning);
        }
    }
}
