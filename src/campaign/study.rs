//! One entry of `studies` becomes a list of cases.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::binding::{Base, Binding, Given, Source};

use super::error::{Fault, Place, complaint, quote};
use super::expectation::{Expectation, ValueType};
use super::expression::Expression;
use super::input::{Fields, Node, Pair, keyword};
use super::matrix::{Matrix, Point, distinct, expand};
use super::notes;
use super::resolve::Resolver;
use super::scope::Scope;
use super::{COMMON_COLUMNS, Entry, KindSpec, Plot, SETTINGS, Setting, Study, Value};
use crate::solver::Boundary;

pub const STUDY_KEYS: [&str; 8] = [
    "title", "caption", "matrix", "zip", "include", "exclude", "expect", "plots",
];

const MOST_VARIABLES: usize = 100;

/// The keys that `defaults` may have. It may set a key of any kind, for the studies that take it.
pub fn shared_keys(kinds: &[&'static KindSpec]) -> Vec<&'static str> {
    let own = kinds.iter().flat_map(|kind| kind.keys).map(|key| key.name);
    Setting::names(|_| true)
        .into_iter()
        .chain(["kind", "let"])
        .chain(own)
        .collect()
}

/// The parameters whose names a variable may take, since campaigns older than they are may have.
pub fn hideable() -> Vec<&'static str> {
    [Setting::names(Setting::is_optional), vec!["exponents"]].concat()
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
        let own = self.kind.keys.iter().map(|key| key.name);
        let mut numeric: Vec<&str> = Setting::names(Setting::is_number)
            .into_iter()
            .chain(own)
            .collect();
        let others = Setting::names(|setting| !setting.is_number());
        let parameters = [&numeric[..], &others].concat();
        let mut bindings: Vec<Binding> = self
            .built_in
            .iter()
            .map(|(name, node)| Binding::written(name, node, Source::BuiltIn))
            .collect();
        let mut variables = Vec::new();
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
            let declared = fields
                .get("let")
                .map_or(Ok(&[][..]), |node| node.pairs("let"))?;
            for (count, variable) in declared.iter().enumerate() {
                check_variable(variable, &parameters, count)?;
                variables.push(Binding::written(&variable.key, &variable.value, source));
            }
        }

        let hidden: Vec<&str> = variables
            .iter()
            .filter_map(|variable| keyword(variable.name, &hideable()))
            .collect();
        let (hidden_bindings, mut bindings): (Vec<_>, Vec<_>) = bindings
            .into_iter()
            .partition(|binding| hidden.contains(&binding.name));
        numeric.retain(|name| !hidden.contains(name));
        for variable in &variables {
            if !numeric.contains(&variable.name) {
                numeric.push(variable.name);
            }
        }
        bindings.extend(variables);
        let others = others.into_iter().filter(|word| !hidden.contains(word));
        Ok(Base {
            node: self.node,
            bindings,
            names: numeric.iter().copied().chain(others).collect(),
            numeric,
            hidden,
            hidden_bindings,
            warnings: Default::default(),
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
        let columns = || {
            let all = COMMON_COLUMNS.iter().chain(self.kind.columns);
            all.filter(|column| !base.hidden.contains(&column.name))
        };
        // `steps` may be an axis, as in `t_end: steps * h`, if the column then says the same.
        let taken = |name: &str| {
            name != "steps"
                && Setting::named(name).is_none()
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
            .filter(|name| {
                *name == "t_end" || Setting::named(name).is_none_or(Setting::is_optional)
            })
            .collect();
        let mut known: Vec<(&str, ValueType)> = columns()
            .map(|column| (column.name, column.role.into()))
            .collect();
        known.extend(variables.iter().map(|&name| (name, ValueType::Number)));
        known.extend(
            axes.iter()
                .copied()
                .chain(optional_words(base).map(|word| word.name))
                .filter(|name| !base.numeric.contains(name))
                .map(|name| (name, ValueType::Text)),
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
        check_walls(base, points, &entries)?;
        notes::on_repeated_rows(axes, &mut entries);
        notes::on_unused_keys(base, &entries);
        Ok(Study {
            name: self.name.to_owned(),
            slug,
            title: self.fields.prose("title")?,
            caption: self.fields.prose("caption")?,
            kind: self.kind,
            axes: axes.iter().map(|&axis| axis.to_owned()).collect(),
            typed: typed_mappings(points),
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
            .filter(|&&name| (self.kind.steps || name != "t_end") && !scope.is_none(name))
        {
            values.insert(name.to_owned(), Value::Number(scope.number(name)?));
        }
        for word in optional_words(scope.base) {
            values.extend((word.value)(&case).map(|value| (word.name.to_owned(), value)));
        }
        let axis = |&name: &&'s str| {
            let Some(binding) = scope.get(name).filter(|_| !scope.is_none(name)) else {
                return Ok(None);
            };
            Ok(Some(
                match scope.base.numeric.contains(&name) && !scope.is_auto(name) {
                    true => Value::Number(scope.number(name)?),
                    false if scope.is_auto(name) => "auto".into(),
                    false if Setting::named(name).is_some_and(Setting::is_mapping) => {
                        Value::Text(binding.node.flow())
                    }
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

/// The words that a claim may name, whether or not the table has their columns.
fn optional_words(base: &Base) -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(|setting| {
        setting.is_optional() && setting.is_word() && !base.hidden.contains(&setting.name)
    })
}

/// For `Study::typed`. Of two spellings of one value, the first stands.
fn typed_mappings(points: &[Point]) -> HashMap<String, String> {
    let (mut places, mut typed) = (HashSet::new(), HashMap::new());
    for Binding { name, node, .. } in points.iter().flatten() {
        if Setting::named(name).is_some_and(Setting::is_mapping) && places.insert(node.place.0) {
            typed.entry(node.flow()).or_insert_with(|| node.typed());
        }
    }
    typed.retain(|canonical, typed| canonical != typed);
    typed
}

/// Walls from `defaults` are for the studies that have any, but a study's own must be used.
fn check_walls(base: &Base, points: &[Point], entries: &[Entry]) -> Result<(), Fault> {
    let has_walls = |entry: &Entry| entry.case.setup.problem.boundary == Boundary::Walls;
    let mut bindings = base.bindings.iter().chain(points.iter().flatten());
    let own = bindings.find(|binding| {
        matches!(binding.name, "left" | "right") && binding.source >= Source::Study
    });
    match own {
        Some(wall) if !entries.iter().any(has_walls) => Err(wall.node.fault(
            format!(
                "`{}` is set, but a periodic domain has no walls,",
                wall.name
            ),
            "remove it, or use `boundary: walls`",
        )),
        _ => Ok(()),
    }
}

fn built_in(kind: &KindSpec, place: Place) -> Vec<(&'static str, Node)> {
    let own = kind
        .keys
        .iter()
        .filter_map(|key| Some((key.name, key.default?)));
    SETTINGS
        .iter()
        .filter_map(|setting| Some((setting.name, setting.default?)))
        .chain(own)
        .chain(
            [("initial", kind.initial)]
                .into_iter()
                .filter(|(_, form)| *form != "random"),
        )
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
        Ok(Expression::Name(name))
            if parameters.contains(&name.as_str()) && !hideable().contains(&name.as_str()) =>
        {
            complaint(
                format!("{} is a parameter, not a variable", quote(key)),
                "move it out of `let`",
            )
        }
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
        _ => format!("{}={}", binding.name, binding.node.typed()),
    };
    match point.iter().map(value).collect::<Vec<_>>().join(", ") {
        values if values.is_empty() => values,
        values => format!("at {}", quote(&values)),
    }
}
