//! The YAML tree, and the reading of keys and keywords from it.

use std::cell::OnceCell;

use crate::campaign::error::{Complaint, Fault, Place, complaint, quote, suggestion};
use crate::campaign::expression::{Expression, RANGE_CURE, is_foreign_range, plain_number};

pub struct Node {
    pub place: Place,
    pub content: Content,
}

pub enum Content {
    Empty,
    /// Parsed on first use, since thousands of cases may share it.
    Scalar(String, OnceCell<Result<Expression, Complaint>>),
    List(Vec<Node>),
    Map(Vec<Pair>),
}

pub struct Pair {
    pub key: String,
    pub place: Place,
    pub value: Node,
}

/// The known word that the user means: in any letter case, with `-` for `_`, and `ν` for `nu`.
pub fn keyword<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word = match word.trim() {
        "ν" => "nu",
        word => word,
    };
    let fold = |byte: u8| {
        if matches!(byte, b'-' | b' ') {
            b'_'
        } else {
            byte.to_ascii_lowercase()
        }
    };
    let alike = |other: &&&str| {
        other.len() == word.len() && other.bytes().map(fold).eq(word.bytes().map(fold))
    };
    known
        .iter()
        .find(|other| **other == word)
        .or_else(|| known.iter().find(alike))
        .copied()
}

impl Node {
    pub fn scalar(text: impl Into<String>, place: Place) -> Self {
        Self {
            place,
            content: Content::Scalar(text.into(), OnceCell::new()),
        }
    }

    pub fn fault(&self, what: impl Into<String>, cure: impl Into<String>) -> Fault {
        complaint(what, cure).at(self.place)
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.content, Content::Empty)
    }

    /// Whether it is this keyword.
    pub fn is(&self, word: &str) -> bool {
        matches!(&self.content, Content::Scalar(text, _) if keyword(text, &[word]).is_some())
    }

    /// The value of the key `name`, which must be a single one.
    pub fn text(&self, name: &str) -> Result<&str, Fault> {
        match &self.content {
            Content::Scalar(text, _) => Ok(text),
            _ => Err(self.not_single(name)),
        }
    }

    fn not_single(&self, name: &str) -> Fault {
        let name = quote(name);
        match self.content {
            Content::Empty => {
                self.fault(format!("{name} has no value"), "give it one, or remove it")
            }
            _ => self.fault(
                format!("{name} needs a single value"),
                "put a list or a range of values under `matrix`",
            ),
        }
    }

    pub fn expression(&self, name: &str) -> Result<&Expression, Fault> {
        let Content::Scalar(text, parsed) = &self.content else {
            return Err(self.not_single(name));
        };
        parsed
            .get_or_init(|| Expression::parse(text))
            .as_ref()
            .map_err(|Complaint { what, cure }| {
                self.fault(
                    format!("{} is {}, which {what}", quote(name), quote(text)),
                    cure,
                )
            })
    }

    /// The choice whose name this is.
    pub fn choice<T: Copy>(
        &self,
        name: &str,
        choices: &[T],
        name_of: fn(T) -> &'static str,
    ) -> Result<T, Fault> {
        let text = self.text(name)?;
        choices
            .iter()
            .copied()
            .find(|&choice| self.is(name_of(choice)))
            .ok_or_else(|| {
                let names: Vec<&str> = choices.iter().copied().map(name_of).collect();
                self.fault(
                    format!("unknown {name} {}", quote(text)),
                    suggestion(text, &names),
                )
            })
    }

    pub fn flag(&self, name: &str) -> Result<bool, Fault> {
        match keyword(
            self.text(name)?,
            &["true", "yes", "on", "false", "no", "off"],
        ) {
            Some(word) => Ok(matches!(word, "true" | "yes" | "on")),
            None => Err(self.fault(
                format!("{} has a bad value", quote(name)),
                "give `true` or `false`",
            )),
        }
    }

    /// The items of a list. A single value stands for a list of one.
    pub fn items(&self) -> &[Node] {
        match &self.content {
            Content::Empty => &[],
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The entries of the mapping that `name` must be.
    pub fn pairs(&self, name: &str) -> Result<&[Pair], Fault> {
        match &self.content {
            Content::Empty => Ok(&[]),
            Content::Map(pairs) => Ok(pairs),
            _ => Err(self.fault(
                format!("{} needs keys and values", quote(name)),
                "write `key: value` on indented lines, or `{key: value}`, with a space after each colon",
            )),
        }
    }

    /// The entries of a mapping whose keys must be among `known`.
    pub fn fields<'a>(&'a self, name: &str, known: &[&'a str]) -> Result<Fields<'a>, Fault> {
        self.fields_or(name, known, |pair| pair.unknown(pair.mistake(known)))
    }

    /// The same, with the caller's own fault for an unknown key.
    pub fn fields_or<'a>(
        &'a self,
        name: &str,
        known: &[&'a str],
        unknown: impl Fn(&Pair) -> Fault,
    ) -> Result<Fields<'a>, Fault> {
        let mut fields = Fields(Vec::new());
        for pair in self.pairs(name)? {
            let key = keyword(&pair.key, known).ok_or_else(|| match fields.0.last() {
                // Inside braces, the commas of `linspace(1, 2, 5)` make keys of its arguments.
                Some(&(key, before))
                    if pair.value.is_empty() && before.text(key).is_ok_and(is_foreign_range) =>
                {
                    before.fault(
                        format!("{} is a range in another language's notation", quote(key)),
                        RANGE_CURE,
                    )
                }
                _ => unknown(pair),
            })?;
            if fields.get(key).is_some() {
                return Err(complaint(
                    format!("duplicate key {}", quote(key)),
                    "keep one of its spellings",
                )
                .at(pair.place));
            }
            fields.0.push((key, &pair.value));
        }
        Ok(fields)
    }

    /// The value on one line, the same for every spelling of it.
    pub fn flow(&self) -> String {
        self.on_one_line(&|node, text| {
            (node.expression("")).map_or_else(|_| text.to_owned(), ToString::to_string)
        })
    }

    /// The same, but with each formula as it was typed.
    pub fn typed(&self) -> String {
        self.on_one_line(&|node, text| match plain_number(text) {
            Some(_) => node.flow(),
            None => text.split_whitespace().collect::<Vec<_>>().join(" "),
        })
    }

    fn on_one_line(&self, spell: &dyn Fn(&Self, &str) -> String) -> String {
        let inner = |node: &Self| node.on_one_line(spell);
        match &self.content {
            Content::Empty => String::new(),
            Content::Scalar(text, _) => spell(self, text),
            Content::List(items) => format!(
                "[{}]",
                items.iter().map(inner).collect::<Vec<_>>().join(", ")
            ),
            Content::Map(pairs) => {
                let entry =
                    |Pair { key, value, .. }: &Pair| match (key.to_lowercase(), &value.content) {
                        (key, Content::Scalar(path, _)) if key == "file" => {
                            format!("{key}: {path}")
                        }
                        (key, _) => format!("{key}: {}", inner(value)),
                    };
                let mut entries: Vec<String> = pairs.iter().map(entry).collect();
                entries.sort();
                format!("{{{}}}", entries.join(", "))
            }
        }
    }
}

/// A mapping's values under the proper spelling of their keys, in the user's order.
pub struct Fields<'a>(pub Vec<(&'a str, &'a Node)>);

impl<'a> Fields<'a> {
    pub fn get(&self, key: &str) -> Option<&'a Node> {
        self.0
            .iter()
            .find(|(other, _)| *other == key)
            .map(|&(_, node)| node)
    }

    /// The user's own words under `key`, if there are any.
    pub fn prose(&self, key: &str) -> Result<Option<String>, Fault> {
        let text = self
            .get(key)
            .filter(|node| !node.is_empty())
            .map(|node| node.text(key))
            .transpose()?;
        Ok(text
            .map(str::trim)
            .filter(|text| !text.is_empty())
            .map(str::to_owned))
    }
}
