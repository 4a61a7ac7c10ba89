//! YAML text becomes a tree, within limits, with merge keys applied and duplicates refused.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fmt;
use std::path::Path;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Content, Node, Pair};
use crate::campaign::InputError;
use crate::campaign::error::{Complaint, Place, complaint, quote};

const MOST_DEPTH: usize = 32;
/// After aliases are expanded, as is `MOST_BYTES`.
const MOST_NODES: usize = 1_000_000;
const MOST_BYTES: usize = 20_000_000;

pub fn parse(text: &str, path: &Path) -> Result<Node, InputError> {
    // The YAML scanner takes time quadratic in the depth of brackets, before it reports any of them.
    let mut depth = 0usize;
    for (line, content) in (1..).zip(text.lines()) {
        for byte in content.bytes() {
            depth = (depth + usize::from(b"[{".contains(&byte)))
                .saturating_sub(usize::from(b"]}".contains(&byte)));
            if depth > 8 * MOST_DEPTH {
                return Err(too_deep().in_file(path, Some((line, 1))));
            }
        }
    }
    let reader = Reader::default();
    reader.read(text).map_err(|error| {
        let position = position(&error);
        reader
            .complaint
            .take()
            .unwrap_or_else(|| diagnose(&error, text, position))
            .in_file(path, position)
    })
}

/// The line and column of a place. The parser tells them only for an error, so this raises one there.
pub fn locate(text: &str, place: Place) -> Option<(usize, usize)> {
    position(
        &Reader {
            stop_at: Some(place),
            ..Reader::default()
        }
        .read(text)
        .err()?,
    )
}

fn position(error: &serde_yaml::Error) -> Option<(usize, usize)> {
    error
        .location()
        .map(|location| (location.line(), location.column()))
}

fn too_deep() -> Complaint {
    complaint(
        format!("the nesting is over the limit of {MOST_DEPTH} levels"),
        "look for a bracket left open, or an alias inside its own anchor",
    )
}

fn too_many() -> Complaint {
    let limits = format!("{MOST_NODES} values or {} MB", MOST_BYTES / 1_000_000);
    complaint(
        format!("with its aliases expanded, the file is over the limit of {limits}"),
        "use ranges and `matrix` in place of long lists",
    )
}

/// Names the usual causes of a syntax error. The parser tells its errors apart only in words, so
/// these choose the advice, and nothing else.
fn diagnose(error: &serde_yaml::Error, text: &str, position: Option<(usize, usize)>) -> Complaint {
    let message = error.to_string();
    let line = position
        .and_then(|(line, _)| text.lines().nth(line - 1))
        .unwrap_or_default();
    let says = |words: &str| message.contains(words);
    if line.trim_start_matches(' ').starts_with('\t') || says("tab character") {
        return complaint(
            "this line is indented with a tab",
            "YAML needs spaces there",
        );
    } else if line.trim_start().starts_with("```") {
        return complaint(
            "this line is a Markdown fence",
            "remove it, and the one at the end",
        );
    } else if says("repetition limit") {
        return too_many();
    } else if says("more than one document") {
        return complaint(
            "the file holds more than one YAML document",
            "remove the `---` between them",
        );
    }
    let cure = if says("mapping values") {
        "line the key up with its neighbours, and put quotes around text that contains `: `"
    } else if says("anchor") || says("alias") {
        "define `&name` before `*name`, and put quotes around text that starts with `*`"
    } else if says("control characters") {
        "save the campaign as plain UTF-8 text"
    } else {
        "check the indentation, brackets and quotes here and just above"
    };
    complaint(
        format!(
            "this is not valid YAML ({})",
            quote(message.split(" at line").next().unwrap_or_default()).trim_matches('`')
        ),
        cure,
    )
}

#[derive(Default)]
struct Reader {
    nodes: Cell<usize>,
    bytes: Cell<usize>,
    stop_at: Option<Place>,
    /// What the error that ended the reading stands for.
    complaint: RefCell<Option<Complaint>>,
}

impl Reader {
    fn read(&self, text: &str) -> Result<Node, serde_yaml::Error> {
        Seed {
            reader: self,
            depth: 0,
            verbatim: false,
            earlier_keys: None,
        }
        .deserialize(serde_yaml::Deserializer::from_str(text))
    }
}

/// Reads one key or value.
#[derive(Clone, Copy)]
struct Seed<'a> {
    reader: &'a Reader,
    depth: usize,
    /// Whether to keep the spelling of what looks like a number: a study may be called `1.10`.
    verbatim: bool,
    /// For a key, those that its mapping has already.
    earlier_keys: Option<&'a HashSet<String>>,
}

impl Seed<'_> {
    fn refuse<T, E: de::Error>(self, complaint: Complaint) -> Result<T, E> {
        self.reader.complaint.replace(Some(complaint));
        Err(E::custom("refused"))
    }

    fn enter<E: de::Error>(self, bytes: usize) -> Result<Place, E> {
        let Reader {
            nodes,
            bytes: total,
            stop_at,
            ..
        } = self.reader;
        let place = Place(nodes.replace(nodes.get() + 1));
        total.set(total.get() + bytes);
        if Some(place) == *stop_at {
            Err(E::custom("located"))
        } else if self.depth > MOST_DEPTH {
            self.refuse(too_deep())
        } else if place.0 > MOST_NODES || total.get() > MOST_BYTES {
            self.refuse(too_many())
        } else {
            Ok(place)
        }
    }

    fn inner(self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self
        }
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        if self.verbatim {
            deserializer.deserialize_str(self)
        } else {
            deserializer.deserialize_any(self)
        }
    }
}

macro_rules! visit_as_text {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Node, E> {
            self.visit_str(&format!("{value:?}"))
        }
    )*};
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if self.verbatim {
            "text"
        } else {
            "a value without a tag"
        })
    }

    visit_as_text!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        if text != "<<" && self.earlier_keys.is_some_and(|keys| keys.contains(text)) {
            return self.refuse(complaint(
                format!("duplicate key {}", quote(text)),
                "keep one, or list the values under `matrix`",
            ));
        }
        Ok(Node::scalar(text, self.enter(text.len())?))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        Ok(Node {
            place: self.enter(0)?,
            content: Content::Empty,
        })
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let (place, mut items) = (self.enter(0)?, Vec::new());
        while let Some(item) = list.next_element_seed(self.inner())? {
            items.push(item);
        }
        Ok(Node {
            place,
            content: Content::List(items),
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let place = self.enter(0)?;
        // Each entry, and whether a merge key brought it.
        let (mut keys, mut entries) = (HashSet::new(), Vec::new());
        while let Some(key) = map.next_key_seed(Seed {
            verbatim: true,
            earlier_keys: Some(&keys),
            ..self.inner()
        })? {
            let (place, key) = (key.place, key.text("").unwrap_or_default().to_owned());
            let value = map.next_value_seed(Seed {
                verbatim: self.depth == 0 && key == "name",
                ..self.inner()
            })?;
            if key != "<<" {
                keys.insert(key.clone());
                entries.push((Pair { key, place, value }, false));
                continue;
            }
            let sources = match value.content {
                Content::List(items) => items,
                _ => vec![value],
            };
            for source in sources {
                let Content::Map(pairs) = source.content else {
                    return self.refuse(complaint(
                        "`<<` can only merge mappings",
                        "write `<<: *name`, where `&name` marks a mapping",
                    ));
                };
                entries.extend(pairs.into_iter().map(|pair| (pair, true)));
            }
        }
        // The mapping's own keys win, and then the earliest merged.
        entries.retain(|(pair, merged)| !merged || keys.insert(pair.key.clone()));
        Ok(Node {
            place,
            content: Content::Map(entries.into_iter().map(|(pair, _)| pair).collect()),
        })
    }
}
