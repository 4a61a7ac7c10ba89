//! One entry of `studies` becomes a list of cases.

use std::collections::{BTreeMap, HashSet};

use super::error::{Fault, complaint, quote};
use super::expectation::{Expectation, ValueType};
use super::expression::Expression;
use super::input::{Fields, Node, Pair, Place};
use super::matrix::{Matrix, Point, distinct, expand};
use super::resolve::Resolver;
use super::scope::{Base, Binding, Given, MAPPINGS, NUMBERS, Scope, Source, WORDS};
use super::{COMMON_COLUMNS, Entry, KindSpec, Plot, Study, Value};

const STUDY_KEYS: [&str; 8] = [
    "title", "caption", "matrix", "zip", "include", "exclude", "expect", "plots",
];

const BUILT_IN: [(&str, &str); 4] = [
    ("h", "5e-4 * nu"),
    ("order", "4"),
    ("operator", "panels"),
    ("seed", "0"),
];

const MOST_VARIABLES: usize = 100;

/// The keys that `defaults` may have. It may set a key of any kind, for the studies that take it.
pub fn shared_keys(kinds: &[&'static KindSpec]) -> Vec<&'static str> {
    let own = kinds.iter().flat_map(|kind| kind.keys).map(|key| key.name);
    NUMBERS
        .into_iter()
        .chain(WORDS)
        .chain(MAPPINGS)
        .chain(["kind", "let"])
        .chain(own)
        .collect()
}

/// A study's text, split up and ready to expand.
pub struct Draft<'a> {
    name: &'a str,
    node: &'a Node,
    kind: &'static KindSpec,
    fields: Fields<'a>,
    defaults: &'a Fields<'a>,
    built_in: Vec<(&'static str, Node)>,
}

impl<'a> Draft<'a> {
    /// The first of `kinds` is the default.
    pub fn new(
        Pair {
            key: name,
            value: node,
            place,
        }: &'a Pair,
        defaults: &'a Fields<'a>,
        kinds: &[&'static KindSpec],
    ) -> Result<Self, Fault> {
        let fields = node.fields(name, &[&shared_keys(kinds)[..], &STUDY_KEYS].concat())?;
        let chosen = fields.get("kind").or(defaults.get("kind"));
        let kind = chosen.map_or(Ok(kinds[0]), |node| {
            node.choice("kind", kinds, |kind| kind.name)
        })?;
        let takes = |kind: &KindSpec, name: &str| kind.keys.iter().any(|key| key.name == name);
        for &(key, value) in fields.0.iter().filter(|(key, _)| !takes(kind, key)) {
            if let Some(owner) = kinds.iter().find(|other| takes(other, key)) {
                return Err(value.fault(
                    format!("the kind `{}` takes no `{key}`", kind.name),
                    format!("remove it, or add `kind: {}`", owner.name),
                ));
            }
        }
        Ok(Self {
            name,
            node,
            kind,
            fields,
            defaults,
            built_in: built_in(kind, *place),
        })
    }

    pub fn base(&self) -> Result<Base<'_>, Fault> {
        let mut numeric: Vec<&str> = NUMBERS
            .into_iter()
            .chain(self.kind.keys.iter().map(|key| key.name))
            .collect();
        let parameters = [&numeric[..], &WORDS, &MAPPINGS].concat();
        let mut bindings: Vec<Binding> = self
            .built_in
            .iter()
            .map(|(name, node)| Binding::written(name, node, Source::BuiltIn))
            .collect();
        for (fields, source) in [
            (self.defaults, Source::Defaults),
            (&self.fields, Source::Study),
        ] {
            let given: Vec<_> = fields
                .0
                .iter()
                .filter(|(key, _)| parameters.contains(key))
                .copied()
                .collect();
            bindings.extend(distinct(&given, source)?);
            let variables = fields
                .get("let")
                .map_or(Ok(&[][..]), |node| node.pairs("let"))?;
            for (count, variable) in variables.iter().enumerate() {
                check_variable(variable, &parameters, count)?;
                bindings.push(Binding::written(&variable.key, &variable.value, source));
                if !numeric.contains(&variable.key.as_str()) {
                    numeric.push(&variable.key);
                }
            }
        }
        Ok(Base {
            node: self.node,
            bindings,
            names: [&numeric[..], &WORDS, &MAPPINGS].concat(),
            numeric,
        })
    }

    pub fn expand(&'a self, base: &'a Base<'a>, room: &mut usize) -> Result<Matrix<'a>, Fault> {
        expand(&self.fields, base, room)
    }

    pub fn resolve(
        &self,
        base: &Base,
        Matrix { axes, points }: &Matrix,
        slug: String,
        resolver: &mut Resolver,
    ) -> Result<Study, Fault> {
        let columns = || COMMON_COLUMNS.iter().chain(self.kind.columns);
        // `steps` may be an axis, as in `t_end: steps * h`, if the column then says the same.
        let taken = |name: &str| {
            name != "steps"
                && !NUMBERS.contains(&name)
                && !WORDS.contains(&name)
                && columns().any(|column| column.name == name)
        };
        if let Some(axis) = points.iter().flatten().find(|binding| taken(binding.name)) {
            return Err(axis.node.fault(
                format!("the axis `{}` has the name of a column", axis.name),
                "rename the variable",
            ));
        }
        let variables: Vec<&str> = base
            .numeric
            .iter()
            .copied()
            .filter(|name| *name == "t_end" || !NUMBERS.contains(name))
            .collect();
        let mut known: Vec<(&str, ValueType)> = columns()
            .map(|column| (column.name, column.role.into()))
            .collect();
        known.extend(variables.iter().map(|&name| (name, ValueType::Number)));
        known.extend(
            axes.iter()
                .filter(|name| !base.numeric.contains(name))
                .map(|&name| (name, ValueType::Text)),
        );
        let expected = self.fields.get("expect").map_or(&[][..], Node::items);
        let expectations = expected
            .iter()
            .map(|node| Expectation::read(node, &known))
            .collect::<Result<_, _>>()?;
        let plots = self
            .fields
            .get("plots")
            .map(|node| Plot::read_all(node, &known))
            .transpose()?;

        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        for point in points {
            let entry = self
                .entry(&Scope::new(base, point), axes, &variables, resolver)
                .map_err(|fault| fault.within(&describe(point)))?;
            // An `include` entry, or a second spelling of a value, may repeat a row.
            if seen.insert((entry.case.id, format!("{:?}", entry.axes))) {
                entries.push(entry);
            }
        }
        Ok(Study {
            name: self.name.to_owned(),
            slug,
            title: self.fields.prose("title")?,
            caption: self.fields.prose("caption")?,
            kind: self.kind,
            axes: axes.iter().map(|&axis| axis.to_owned()).collect(),
            entries,
            expectations,
            plots,
        })
    }

    fn entry<'s>(
        &self,
        scope: &Scope<'s>,
        axes: &[&'s str],
        variables: &[&'s str],
        resolver: &mut Resolver,
    ) -> Result<Entry, Fault> {
        let case = resolver.case(self.kind, scope)?;
        if axes.contains(&"steps") && scope.number("steps")? != case.steps as f64 {
            return Err(scope.required("steps")?.node.fault(
                "the axis `steps` is not the number of steps",
                "rename the variable",
            ));
        }
        let mut values = BTreeMap::new();
        for &name in variables
            .iter()
            .filter(|&&name| self.kind.steps || name != "t_end")
        {
            values.insert(name.to_owned(), Value::Number(scope.number(name)?));
        }
        let axis = |&name: &&'s str| {
            let Some(binding) = scope.get(name) else {
                return Ok(None);
            };
            Ok(Some(
                match scope.base.numeric.contains(&name) && !binding.node.is("auto") {
                    true => Value::Number(scope.number(name)?),
                    false if MAPPINGS.contains(&name) => Value::Text(binding.node.flow()),
                    false => Value::Text(binding.node.flow().to_lowercase()),
                },
            ))
        };
        Ok(Entry {
            case,
            axes: axes.iter().map(axis).collect::<Result<_, Fault>>()?,
            variables: values,
        })
    }
}

fn built_in(kind: &KindSpec, place: Place) -> Vec<(&'static str, Node)> {
    let own = kind
        .keys
        .iter()
        .filter_map(|key| Some((key.name, key.default?)));
    BUILT_IN
        .into_iter()
        .chain(own)
        .map(|(name, text)| (name, Node::scalar(text, place)))
        .collect()
}

fn check_variable(
    Pair { key, place, .. }: &Pair,
    parameters: &[&str],
    count: usize,
) -> Result<(), Fault> {
    let refusal = match Expression::parse(key) {
        _ if count >= MOST_VARIABLES => complaint(
            format!("`let` is over the limit of {MOST_VARIABLES} variables"),
            "use fewer",
        ),
        Ok(Expression::Name(name)) if parameters.contains(&name.as_str()) => complaint(
            format!("{} is a parameter, not a variable", quote(key)),
            "move it out of `let`",
        ),
        Ok(Expression::Name(name)) if name == *key && name != "x" && name != "auto" => {
            return Ok(());
        }
        _ => complaint(
            format!("{} cannot name a variable", quote(key)),
            "use letters, digits and `_`, but not `x`, `pi` or a word of `expect`",
        ),
    };
    Err(refusal.at(*place))
}

/// Which case of a study it is, for an error.
fn describe(point: &Point) -> String {
    let value = |binding: &Binding| match binding.value {
        Given::Number(number) => format!("{}={number:?}", binding.name),
        _ => format!("{}={}", binding.name, binding.node.flow()),
    };
    match point.iter().map(value).collect::<Vec<_>>().join(", ") {
        values if values.is_empty() => values,
        values => format!("at {}", quote(&values)),
    }
}
