//! `matrix`, `zip`, `exclude` and `include` become the axis values of each case.

use super::binding::{Base, Binding, Given, Source};
use super::error::{Fault, quote};
use super::expression::Expression;
use super::input::{Content, Fields, Mistake, Node, Pair};
use super::range::Range;
use super::scope::Scope;
use super::suggestion::Suggestion;

/// In a whole campaign, before `exclude`.
pub const MOST_CASES: usize = 100_000;

/// The axis values of a case.
pub type Point<'a> = Vec<Binding<'a>>;

/// Axes that advance together: all those of `zip`, or one of `matrix`.
type Group<'a> = Vec<(&'a str, &'a Node)>;

pub struct Matrix<'a> {
    /// The names of all axes, the fastest last.
    pub axes: Vec<&'a str>,
    pub points: Vec<Point<'a>>,
}

/// Expands a study. `room` is how many cases the campaign may still have.
pub fn expand<'a>(
    study: &Fields<'a>,
    base: &'a Base<'a>,
    room: &mut usize,
) -> Result<Matrix<'a>, Fault> {
    let fields = |node: &'a Node, key| {
        node.fields_or(key, &base.names, |pair| unknown_axis(pair, key, base))
            .map(|fields| fields.0)
    };
    let under = |key| {
        study
            .get(key)
            .map_or(Ok(Vec::new()), |node| fields(node, key))
    };
    let listed = |key| study.get(key).map_or(&[][..], Node::items);

    let zip = Some(under("zip")?).filter(|zip| !zip.is_empty());
    let groups: Vec<Group> = zip
        .into_iter()
        .chain(under("matrix")?.into_iter().map(|axis| vec![axis]))
        .collect();
    let mut axes: Vec<&str> = distinct(&groups.concat(), Source::Axis)?
        .iter()
        .map(|binding| binding.name)
        .collect();
    let mut points = match groups.is_empty()
        && !listed("include").is_empty()
        && !stands_alone(base, listed("include"))
    {
        true => Vec::new(),
        false => product(&groups, base, *room)?,
    };
    *room = room
        .checked_sub(points.len() + listed("include").len())
        .ok_or_else(|| too_many(base.node))?;

    let mut kept = vec![true; points.len()];
    for entry in listed("exclude") {
        let (wanted, mut matched) = (fields(entry, "exclude")?, false);
        for (point, kept) in points.iter().zip(&mut kept) {
            if matches(&wanted, &Scope::new(base, point))? {
                (matched, *kept) = (true, false);
            }
        }
        if !matched {
            return Err(entry.fault(
                format!(
                    "the `exclude` entry {} matches no case",
                    quote(&entry.typed())
                ),
                "check its values, or remove it",
            ));
        }
    }
    let mut kept = kept.into_iter();
    points.retain(|_| kept.next() == Some(true));
    if groups.is_empty() && !points.is_empty() {
        warn_of_added_case(base, listed("include"));
    }

    for entry in listed("include") {
        let point = distinct(&fields(entry, "include")?, Source::Axis)?;
        let new: Vec<&str> = point
            .iter()
            .map(|binding| binding.name)
            .filter(|name| !axes.contains(name))
            .collect();
        axes.extend(new);
        points.push(point);
    }
    match study.get("exclude") {
        Some(node) if points.is_empty() => Err(node.fault(
            "`exclude` leaves no case",
            "exclude less, or remove the study",
        )),
        _ => Ok(Matrix { axes, points }),
    }
}

/// Whether a study without axes is a case by itself, beside those that it includes. It is if it
/// has a value for every key that they set, be it only the default.
fn stands_alone(base: &Base, included: &[Node]) -> bool {
    let keys = included
        .iter()
        .filter_map(|entry| entry.fields("include", &base.names).ok())
        .flat_map(|fields| fields.0);
    keys.into_iter().all(|(name, _)| {
        base.bindings
            .iter()
            .any(|binding| binding.sets(name) && !binding.node.is_empty())
    })
}

/// Warns if the study is a case by itself only through a default, and none of the entries is that case.
fn warn_of_added_case<'a>(base: &'a Base<'a>, included: &'a [Node]) {
    let scope = Scope::new(base, &[]);
    let entries: Vec<Fields> = included
        .iter()
        .filter_map(|entry| entry.fields("include", &base.names).ok())
        .collect();
    if entries
        .iter()
        .any(|entry| matches(&entry.0, &scope).unwrap_or(false))
    {
        return;
    }
    let keys = entries.iter().flat_map(|entry| &entry.0);
    let mut bindings = keys.filter_map(|&(name, _)| scope.get(name));
    let Some(Binding { name, node, .. }) = bindings.find(|own| own.source == Source::BuiltIn)
    else {
        return;
    };
    // A default that is worked out, as that of `h` is, may not be written in every study.
    let value = match node.expression(name) {
        Ok(Expression::Call(..)) => String::new(),
        _ => format!("{name}: {}", node.flow()),
    };
    base.warn(included[0].fault(
        format!("beside the entries of `include`, the default `{name}` makes a case of its own,"),
        format!("to drop it, add `exclude: [{{{value}}}]`; to keep it, set `{name}` in the study"),
    ));
}

/// The fault of a key under `list` that names no parameter or variable.
fn unknown_axis(pair: &Pair, list: &str, base: &Base) -> Fault {
    let fault = match pair.mistake(&base.names) {
        Mistake::Word(any @ Suggestion::Any(_)) => {
            pair.unknown(format!("declare it under `let`, or {any}"))
        }
        mistake => pair.unknown(mistake),
    };
    fault.within(&format!("under `{list}`"))
}

/// The bindings of one source, of which no two may set the same parameter.
pub fn distinct<'a>(
    values: &[(&'a str, &'a Node)],
    source: Source,
) -> Result<Vec<Binding<'a>>, Fault> {
    let mut bindings: Vec<Binding> = Vec::new();
    for &(name, node) in values {
        match bindings.iter().find(|other| other.sets(name)) {
            Some(other) if other.name == name => {
                return Err(node.fault(
                    format!("{} is in both `zip` and `matrix`", quote(name)),
                    "keep one",
                ));
            }
            Some(_) => {
                return Err(node.fault(
                    "both `nu` and `L` are given",
                    "keep one; the other follows from L = 2/sqrt(nu)",
                ));
            }
            None => bindings.push(Binding::written(name, node, source)),
        }
    }
    Ok(bindings)
}

fn too_many(node: &Node) -> Fault {
    node.fault(
        format!("the campaign is over the limit of {MOST_CASES} cases"),
        "use fewer values, or split it into several campaigns",
    )
}

fn is_range(name: &str, node: &Node, base: &Base) -> bool {
    matches!(node.content, Content::Map(_)) && base.numeric.contains(&name)
}

/// The values of an axis, once the axes that it depends on are known.
enum Values<'a> {
    List(&'a [Node]),
    Range(Range),
}

/// The values of each axis of a group, and how many each has.
fn values<'a>(group: &Group<'a>, scope: &Scope) -> Result<(Vec<Values<'a>>, usize), Fault> {
    let (mut all, mut length) = (Vec::new(), None);
    for &(name, node) in group {
        let (count, values) = match is_range(name, node, scope.base) {
            true => {
                Range::read(node, name, scope).map(|range| (range.count, Values::Range(range)))?
            }
            false => (node.items().len(), Values::List(node.items())),
        };
        let first = *length.get_or_insert(count);
        if count == 0 {
            return Err(node.fault(
                format!("the axis {} is empty", quote(name)),
                "give it a value, or remove it",
            ));
        } else if count != first {
            let what = format!(
                "the `zip` axes differ in length: {} has {first} values and {} has {count}",
                quote(group[0].0),
                quote(name)
            );
            return Err(node.fault(
                what,
                "give each the same number, or cross them under `matrix`",
            ));
        }
        all.push(values);
    }
    Ok((all, length.unwrap_or(1)))
}

/// Every combination, the last group varying fastest. A range may depend on any other axis, so
/// groups are expanded in whichever order they can be, and the points sorted afterwards.
fn product<'a>(
    groups: &[Group<'a>],
    base: &'a Base<'a>,
    room: usize,
) -> Result<Vec<Point<'a>>, Fault> {
    let unknown = groups.iter().flatten().map(|&(name, node)| Binding {
        value: Given::Later,
        ..Binding::written(name, node, Source::Axis)
    });
    let mut points: Vec<(Vec<usize>, Point)> = vec![(vec![0; groups.len()], unknown.collect())];
    let mut waiting: Vec<usize> = (0..groups.len()).collect();
    while !waiting.is_empty() {
        let ready = waiting
            .iter()
            .position(|&group| values(&groups[group], &Scope::new(base, &points[0].1)).is_ok());
        // If none is ready, the first says why.
        let number = waiting.remove(ready.unwrap_or(0));
        let (group, offset) = (
            &groups[number],
            groups[..number].iter().map(Vec::len).sum::<usize>(),
        );
        let mut longer = Vec::new();
        for (indices, point) in &points {
            let (all, count) = values(group, &Scope::new(base, point))?;
            if count > room.saturating_sub(longer.len()) {
                return Err(too_many(group[0].1));
            }
            for index in 0..count {
                let (mut indices, mut point) = (indices.clone(), point.clone());
                indices[number] = index;
                for (binding, values) in point[offset..].iter_mut().zip(&all) {
                    match values {
                        Values::List(items) => {
                            (binding.node, binding.value) = (&items[index], Given::Written)
                        }
                        Values::Range(range) => binding.value = Given::Number(range.at(index)),
                    }
                }
                longer.push((indices, point));
            }
        }
        points = longer;
    }
    points.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(points.into_iter().map(|(_, point)| point).collect())
}

/// Whether a case has each of these values. A list stands for any of its items.
fn matches<'a>(wanted: &[(&'a str, &Node)], scope: &Scope<'a>) -> Result<bool, Fault> {
    for &(name, node) in wanted {
        let mut found = false;
        for item in node.items() {
            found |= if item.is("auto") || (scope.is_auto(name) && !scope.is_none(name)) {
                item.is("auto") == scope.is_auto(name)
            } else if scope.is_none(name) || (name == "accuracy" && item.is("none")) {
                item.is("none") == scope.is_none(name)
            } else if scope.base.numeric.contains(&name) {
                let (have, want) = (scope.number(name)?, scope.evaluate(item, name)?);
                (have - want).abs() <= 1e-12 * want.abs()
            } else {
                scope
                    .required(name)?
                    .node
                    .flow()
                    .eq_ignore_ascii_case(&item.flow())
            };
        }
        if !found {
            return Ok(false);
        }
    }
    Ok(true)
}
