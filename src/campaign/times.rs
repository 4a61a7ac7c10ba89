//! `h`, `t_end` and `output`, turned into whole numbers of steps.

use super::domain::Domain;
use super::error::Fault;
use super::expression::{rounded, whole};
use super::input::Node;
use super::scope::{Scope, out_of_range};
use super::{KindSpec, Output, Units};
use crate::solver::Setup;

const MOST_POINTS: f64 = 1e7;
/// In one `solution.h5`.
const MOST_GIGABYTES: f64 = 20.0;

/// By default a case stores this many frames, or up to twice as many if that divides better.
const FRAMES: u64 = 200;

/// In the paper's units.
pub struct Times {
    pub h: f64,
    pub t_end: f64,
    pub steps: u64,
    pub shortened_from: Option<f64>,
}

impl Times {
    pub fn read(kind: &KindSpec, scope: &Scope, domain: Domain) -> Result<Self, Fault> {
        let time = |name| positive(scope, name).map(|t| domain.paper_time(t));
        let h = time("h")?;
        let t_end = if kind.steps { time("t_end")? } else { 0.0 };
        if kind.searches_h {
            // This h only chooses the grid, which must not depend on a value that is otherwise unused.
            return Ok(Self {
                h: 5e-4 * domain.nu,
                t_end,
                steps: 0,
                shortened_from: None,
            });
        } else if t_end / h > Setup::MOST_STEPS {
            let what = format!(
                "t_end / h is {:.1e} steps, over the limit of {:e},",
                t_end / h,
                Setup::MOST_STEPS
            );
            let cure = match domain.units {
                Units::Paper => {
                    "times are in the paper's units, so write a scaled time as `100 * nu`, or add `units: scaled`"
                }
                Units::Scaled => "use a larger h or a smaller t_end",
            };
            return Err(scope.required("t_end")?.node.fault(what, cure));
        }
        let steps = if kind.steps {
            Setup::steps_to(t_end, h)
        } else {
            0.0
        };
        let shortened_from = Some(h).filter(|_| whole(t_end / h) != Some(steps));
        Ok(Self {
            h: shortened_from.map_or(h, |_| rounded(t_end / steps)),
            t_end,
            steps: steps as u64,
            shortened_from,
        })
    }
}

fn positive(scope: &Scope, name: &'static str) -> Result<f64, Fault> {
    scope.checked(name, "positive", |value| value > 0.0)
}

/// Times are moved to the nearest step.
pub fn output(
    node: Option<&Node>,
    scope: &Scope,
    h: f64,
    steps: u64,
    domain: Domain,
) -> Result<Output, Fault> {
    let fields = node
        .map(|node| node.fields("output", &["every", "from", "to", "points"]))
        .transpose()?;
    let read = |key: &str, wanted: &str, test: &dyn Fn(f64) -> bool| {
        let checked = |node| match scope.evaluate(node, key)? {
            value if test(value) => Ok(value),
            value => Err(out_of_range(node, &format!("output.{key}"), value, wanted)),
        };
        fields
            .as_ref()
            .and_then(|fields| fields.get(key))
            .map(checked)
            .transpose()
    };
    let step = |t: f64| (domain.paper_time(t) / h).round() as u64;
    let from = read("from", "from 0 to t_end", &|t| t >= 0.0 && step(t) <= steps)?.map_or(0, step);
    let to = read("to", "no earlier than `from`", &|t| {
        t >= 0.0 && step(t) >= from
    })?
    .map_or(steps, step)
    .min(steps);
    let every = read("every", "positive", &|t| t > 0.0)?
        .map_or((to - from) / FRAMES, step)
        .min(steps)
        .max(1);
    let fits = |points: f64| (2.0..=MOST_POINTS).contains(&points) && whole(points).is_some();
    let points = read("points", "a whole number from 2 to the limit of 1e7", &fits)?.unwrap_or(
        (2.0 * domain.length.ceil()).clamp(128.0, 2048.0) + f64::from(!domain.is_ring()),
    );
    let output = Output {
        from,
        to,
        every,
        points: points.round() as usize,
    };
    match node {
        Some(node) if output.bytes() > 1e9 * MOST_GIGABYTES => Err(node.fault(
            format!(
                "the output comes to {:.0} GB, over the limit of {MOST_GIGABYTES} GB a case,",
                output.bytes() / 1e9
            ),
            "use a larger `every`, fewer `points`, or a window with `from` and `to`",
        )),
        _ => Ok(output),
    }
}
