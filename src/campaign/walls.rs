//! `left` and `right`, and what the ends of the domain ask of an initial state.

use super::binding::Source;
use super::domain::Domain;
use super::error::{Complaint, Fault, complaint};
use super::expression::Expression;
use super::scope::Scope;
use super::value::Settings;
use crate::rounding::{rounded, rounded_to};
use crate::solver::Wall;

pub const WALL_KEYS: [&str; 3] = ["u", "ux", "uxx"];

/// How far a state may miss a wall's value, or its own other end, relative to its size.
pub const TOLERANCE: f64 = 1e-4;

/// Each wall's key, and its settings.
const SIDES: [(&str, [&str; 3]); 2] = [
    ("left", ["left.u", "left.ux", "left.uxx"]),
    ("right", ["right.u", "right.ux", "right.uxx"]),
];

/// The walls in the paper's units. `brought` are a soliton's own, whose u overrides one in `defaults`.
pub fn read(scope: &Scope, domain: Domain, brought: Option<[Wall; 2]>) -> Result<[Wall; 2], Fault> {
    if domain.is_ring() {
        return Ok([Wall::ZERO; 2]);
    }
    let side = |index: usize| {
        let brought = brought.map(|walls| walls[index].u());
        wall(scope, domain, SIDES[index].0, brought)
    };
    Ok([side(0)?, side(1)?])
}

fn wall(scope: &Scope, domain: Domain, side: &str, brought: Option<f64>) -> Result<Wall, Fault> {
    let binding = scope.get(side);
    let given = scope.numbers(binding.map(|binding| binding.node), side, WALL_KEYS)?;
    let [u, ux, uxx] = [0, 1, 2].map(|order| {
        given[order].map(|value| rounded(domain.scaling().paper_derivative(order as i32, value)))
    });
    let by_default = binding.is_some_and(|binding| binding.source == Source::Defaults);
    let u = if by_default {
        brought.or(u)
    } else {
        u.or(brought)
    }
    .unwrap_or(0.0);
    match (ux, uxx, binding) {
        (Some(_), Some(_), Some(binding)) => Err(binding.node.fault(
            format!("the {side} wall fixes both `ux` and `uxx`"),
            "keep one",
        )),
        (Some(ux), ..) => Ok(Wall::Clamped { u, ux }),
        (None, uxx, _) => Ok(Wall::Hinged {
            u,
            uxx: uxx.unwrap_or(0.0),
        }),
    }
}

pub fn settings(walls: [Wall; 2]) -> Settings {
    let of_wall = |((_, names), wall): ((&str, [&'static str; 3]), Wall)| {
        let (order, value) = wall.derivative();
        [
            (names[0], wall.u().into()),
            (names[order as usize], value.into()),
        ]
    };
    SIDES.into_iter().zip(walls).flat_map(of_wall).collect()
}

/// Holds a state's values at the two ends against the walls, or on a ring against each other.
/// They, and its largest magnitude `size`, are in the paper's units.
pub fn check_ends(
    domain: Domain,
    walls: [Wall; 2],
    ends: [f64; 2],
    size: f64,
) -> Result<(), Complaint> {
    let differ = |a: f64, b: f64| (a - b).abs() > TOLERANCE * size;
    let shown = |value: f64| Expression::Number(rounded_to(value, 7));
    let u = |value: f64| shown(value * domain.scaling().u(1.0));
    let x = domain.ends().map(shown);
    if domain.is_ring() {
        return match differ(ends[0], ends[1]) {
            true => Err(complaint(
                format!(
                    "the initial state is not periodic: it is {} at x = {}, and {} at x = {},",
                    u(ends[0]),
                    x[0],
                    u(ends[1]),
                    x[1]
                ),
                "give it whole waves on the domain, or use `boundary: walls`",
            )),
            false => Ok(()),
        };
    }
    let Some(index) = (0..2).find(|&index| differ(ends[index], walls[index].u())) else {
        return Ok(());
    };
    let (side, there, fixed) = (SIDES[index].0, u(ends[index]), u(walls[index].u()));
    let ring = match differ(ends[0], ends[1]) {
        true => "",
        false => ", or `boundary: periodic`",
    };
    Err(complaint(
        format!(
            "the initial state is {there} at x = {}, but the {side} wall fixes u = {fixed},",
            x[index]
        ),
        format!("change the state, or set `{side}: {{u: {there}}}`{ring}"),
    ))
}
