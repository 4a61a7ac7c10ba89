//! Notes and warnings about input that is accepted, but may not do what was meant.

use std::collections::HashMap;

use super::binding::{Base, Source};
use super::scope::Scope;
use super::{Case, CaseId, Entry};
use crate::solver::{Boundary, Operator};
use crate::wording::number;

/// In scaled units, chaos blows up at steps above the first, and nobody would write one above the second.
const STEPS: [f64; 2] = [0.3, 2.0];

/// A scaled `t_end` above this, from a plain number in the paper's units, is probably a slip.
const LONG_TIME: f64 = 1e4;

/// A given step may be this many times the one that `accuracy` would choose, which is cautious.
const LONG_STEP: f64 = 2.0;

/// `accurate_h` is the step that the case's `accuracy` would choose.
pub fn on_step(case: &mut Case, accurate_h: f64) {
    if !case.kind.searches_h && case.setup.h > LONG_STEP * accurate_h {
        let [given, needed] = [case.setup.h, accurate_h].map(|h| case.domain().describe_time(h));
        case.notes.push(format!(
            "h = {given} is too long for the `accuracy`, which needs about {needed}; set `h: auto` to reach it"
        ));
    }
}

pub fn on_case(case: &mut Case, scope: &Scope) {
    if case.frames_alias() {
        case.notes.push(format!(
            "the frames' {} points are too few for the waves, which alias in `solution.h5`; set `output: {{points: {}}}` or more",
            case.output.points,
            case.length.ceil() + 1.0
        ));
    }
    if let Some((name, scaled)) = scaled_by_mistake(case, scope) {
        let what = format!(
            "`{name}` is {} ν, since times are in the paper's units",
            number(scaled)
        );
        let cure = "for u_t + u u_x + u_xx + u_xxxx = 0 on [0, L], add `units: scaled`";
        case.notes.push(format!("{what}; {cure}"));
        if let Some(binding) = scope.get(name) {
            scope
                .base
                .warn(binding.node.fault(format!("{what},"), cure));
        }
    }
}

/// The time that looks like a scaled one in a study that is in the paper's units, and its value over ν.
fn scaled_by_mistake(case: &Case, scope: &Scope) -> Option<(&'static str, f64)> {
    if scope.states_units() || !case.kind.steps {
        return None;
    }
    let h = case.shortened_from.unwrap_or(case.setup.h);
    let has_length = scope.get("L").is_some_and(|binding| binding.name == "L");
    let is_too_long = case.scaled().time(h) > STEPS[0] && h <= STEPS[1] && !case.kind.searches_h;
    if is_too_long && scope.is_constant("h") && (has_length || case.t_end >= 1.0) {
        Some(("h", case.scaled().time(h)))
    } else if has_length
        && scope.is_constant("t_end")
        && case.t_end >= 10.0
        && case.scaled_time() > LONG_TIME
    {
        Some(("t_end", case.scaled_time()))
    } else {
        None
    }
}

/// Why a parameter plays no part in a case, if it plays none.
fn why_unused(name: &str, case: &Case) -> Option<String> {
    let (kind, setup) = (case.kind, &case.setup);
    Some(match name {
        "seed" | "t_end" | "initial" | "startup" | "left" | "right" | "output" if !kind.steps => {
            format!("`{}` does not step", kind.name)
        }
        "seed" if !case.settings.contains_key("seed") => {
            "the initial state is not random".to_owned()
        }
        "h" if kind.searches_h => format!("`{}` finds its own h", kind.name),
        "output" if !kind.stores_frames() => format!("`{}` stores no frames", kind.name),
        "left" | "right" if setup.problem.boundary == Boundary::Periodic => {
            "a ring has no walls".to_owned()
        }
        "local_grids" if setup.operator != Operator::Dense => {
            "only `dense` has local grids".to_owned()
        }
        _ => return None,
    })
}

/// Warns of a study's own key that none of its cases uses.
pub fn on_unused_keys(base: &Base, entries: &[Entry]) {
    for binding in base
        .bindings
        .iter()
        .filter(|binding| binding.source == Source::Study)
    {
        let mut reasons = entries
            .iter()
            .map(|entry| why_unused(binding.name, &entry.case));
        let first = reasons.next().flatten();
        // A seed may be there for an expression to use.
        if let Some(reason) =
            first.filter(|_| binding.name != "seed" && reasons.all(|reason| reason.is_some()))
        {
            let what = format!("`{}` has no effect, since {reason},", binding.name);
            base.warn(binding.node.fault(what, "remove it"));
        }
    }
}

/// Notes each row that differs from another in one axis alone, and yet is the same case.
pub fn on_repeated_rows(axes: &[&str], entries: &mut [Entry]) {
    let mut by_case: HashMap<CaseId, Vec<usize>> = HashMap::new();
    for (index, entry) in entries.iter().enumerate() {
        by_case.entry(entry.case.id).or_default().push(index);
    }
    for rows in by_case.values().filter(|rows| rows.len() > 1) {
        for (axis, name) in axes.iter().enumerate() {
            let mut alike: HashMap<String, Vec<usize>> = HashMap::new();
            for &row in rows {
                let Entry { case, axes, .. } = &entries[row];
                // A kind's key may change the tables without changing the case.
                let rest = format!("{:?}", (&axes[..axis], &axes[axis + 1..], &case.keys));
                alike.entry(rest).or_default().push(row);
            }
            for row in alike.into_values().filter(|rows| rows.len() > 1).flatten() {
                let case = &mut entries[row].case;
                let reason = why_unused(name, case).unwrap_or_else(|| match *name {
                    "ranks" => "only `timing` runs a case for each number of ranks".to_owned(),
                    _ => "another of its values gives the same case".to_owned(),
                });
                case.notes.push(format!(
                    "the axis `{name}` has no effect on this row, since {reason}"
                ));
            }
        }
    }
}
