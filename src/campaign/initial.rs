//! `initial`, `left` and `right`, which must agree at the walls.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::case::{Settings, digest};
use super::error::{Fault, quote};
use super::expression::{Expression, rounded_to};
use super::input::{Node, Samples};
use super::scope::{Scope, Source, out_of_range};
use crate::solver::{Initial, Soliton, Wall, evenly_spaced};

const FORMS: [&str; 4] = ["random", "u", "soliton", "file"];

/// How far a state may miss a wall's value, relative to its own size.
const TOLERANCE: f64 = 1e-4;

/// Each wall's key, and its settings.
const SIDES: [(&str, [&str; 3]); 2] = [
    ("left", ["left.u", "left.ux", "left.uxx"]),
    ("right", ["right.u", "right.ux", "right.uxx"]),
];

pub struct Start {
    pub initial: Initial,
    pub walls: [Wall; 2],
}

/// Reads initial states, each file and each function once.
pub struct States {
    /// The campaign's folder, and that of its frozen copies.
    folders: [PathBuf; 2],
    /// By the path as written: the samples, and their digest.
    files: HashMap<String, (Arc<Samples>, String)>,
    /// By a function's text: its largest magnitude.
    sizes: HashMap<String, f64>,
    /// A copy of each file, by its name in the folder of frozen copies.
    pub copies: BTreeMap<String, Vec<u8>>,
}

impl States {
    pub fn new(folder: &Path, frozen: &Path) -> Self {
        Self {
            folders: [folder, frozen].map(Path::to_owned),
            files: HashMap::new(),
            sizes: HashMap::new(),
            copies: BTreeMap::new(),
        }
    }

    /// Also adds what it reads to `settings`.
    pub fn read(
        &mut self,
        scope: &Scope,
        nu: f64,
        seed: u64,
        settings: &mut Settings,
    ) -> Result<Start, Fault> {
        let given = scope.get("initial").map(|binding| binding.node);
        let (form, node) = given.map_or(Ok(("random", None)), form)?;
        let (initial, size) = match (form, node) {
            ("u", Some(node)) => {
                let function = scope.function_of_x(node, "initial.u")?;
                let text = function.to_string();
                settings.insert("initial.u", text.as_str().into());
                self.function(node, text, move |x| {
                    function.value(&|_| Ok::<_, ()>(x)).unwrap_or(f64::NAN)
                })?
            }
            ("file", Some(node)) => {
                let (samples, digest) = self.file(node)?;
                settings.insert("initial.file", digest.as_str().into());
                self.function(node, digest, move |x| samples.at(x))?
            }
            ("soliton", _) => {
                let [c, x0] =
                    numbers(scope, node, "soliton", ["c", "x0"])?.map(|value| value.unwrap_or(0.0));
                settings.extend([
                    ("initial.soliton.c", c.into()),
                    ("initial.soliton.x0", x0.into()),
                ]);
                let soliton = Soliton { c, x0 };
                (
                    Initial::Soliton(soliton),
                    soliton
                        .walls(nu)
                        .map(|wall| wall.u().abs())
                        .into_iter()
                        .fold(0.0, f64::max),
                )
            }
            _ => {
                let amplitude = numbers(scope, node, "random", ["amplitude"])?[0].unwrap_or(1e-3);
                if let Some(node) = node.filter(|_| !(0.0..=1e6).contains(&amplitude)) {
                    return Err(out_of_range(node, "amplitude", amplitude, "from 0 to 1e6"));
                }
                settings.extend([
                    ("initial.random.amplitude", amplitude.into()),
                    ("seed", (seed as f64).into()),
                ]);
                (Initial::Random { amplitude, seed }, 0.0)
            }
        };

        let mut walls = [Wall::ZERO; 2];
        for (index, (side, [u, ux, uxx])) in SIDES.into_iter().enumerate() {
            let x = 2.0 * index as f64 - 1.0;
            let (brought, there) = match &initial {
                Initial::Random { .. } => (None, None),
                Initial::Function(u) => (None, Some(u(x))),
                Initial::Soliton(soliton) => (
                    Some(soliton.walls(nu)[index].u()),
                    Some(soliton.at(nu, x, 0.0)),
                ),
            };
            let wall = wall(scope, side, brought)?;
            if let (Some(there), Some(node)) = (
                there.filter(|there| (there - wall.u()).abs() > TOLERANCE * size),
                given,
            ) {
                let [there, fixed] =
                    [there, wall.u()].map(|value| Expression::Number(rounded_to(value, 7)));
                let cure = match brought {
                    Some(_) => "a soliton brings its own wall values, so give no `u` there, and keep x0 well inside a long domain".to_owned(),
                    None => format!("change the state, or set `{side}: {{u: {there}}}`"),
                };
                return Err(node.fault(format!("the initial state is {there} at x = {x}, but the {side} wall fixes u = {fixed},"), cure));
            }
            let (derivative, value) = wall.derivative();
            settings.extend([
                (u, wall.u().into()),
                (if derivative == 1 { ux } else { uxx }, value.into()),
            ]);
            walls[index] = wall;
        }
        Ok(Start { initial, walls })
    }

    fn function(
        &mut self,
        node: &Node,
        text: String,
        u: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<(Initial, f64), Fault> {
        let mut size = self.sizes.get(&text).copied();
        if size.is_none() {
            // A prime number of intervals, so that no likely sine vanishes at every point.
            for x in evenly_spaced(102).into_iter().chain([0.0]) {
                let value = Some(u(x).abs()).filter(|value| *value < 1e100);
                let value = value.ok_or_else(|| {
                    node.fault(
                        format!("the initial state is not finite at x = {x:.3}"),
                        "define it on all of [-1, 1]",
                    )
                })?;
                size = Some(value.max(size.unwrap_or(0.0)));
            }
        }
        Ok((
            Initial::Function(Arc::new(u)),
            *self.sizes.entry(text).or_insert(size.unwrap_or(0.0)),
        ))
    }

    fn file(&mut self, node: &Node) -> Result<(Arc<Samples>, String), Fault> {
        let written = node.text("initial.file")?;
        if let Some(found) = self.files.get(written) {
            return Ok(found.clone());
        }
        let copy = format!("{:016x}.csv", digest(written));
        let path = Some(self.folders[1].join(&copy))
            .filter(|frozen| frozen.exists())
            .unwrap_or_else(|| self.folders[0].join(written));
        let samples = Samples::read(&path).map_err(|error| {
            let line = error
                .position
                .map(|(line, _)| format!(", line {line}"))
                .unwrap_or_default();
            let relative = if path.exists() {
                ""
            } else {
                ", which is relative to the campaign file"
            };
            node.fault(
                format!("{}{line}: {},", quote(written), error.what),
                error.cure + relative,
            )
        })?;
        let csv = samples.csv();
        let found = (Arc::new(samples), format!("{:016x}", digest(&csv)));
        self.copies.insert(copy, csv.into_bytes());
        self.files.insert(written.to_owned(), found.clone());
        Ok(found)
    }
}

/// Which of `FORMS` a state has, and its details.
fn form(node: &Node) -> Result<(&str, Option<&Node>), Fault> {
    if let Some(form) = ["random", "soliton"].into_iter().find(|form| node.is(form)) {
        return Ok((form, None));
    }
    match node.pairs("initial").is_ok().then(|| node.fields("initial", &FORMS)).transpose()?.map(|fields| fields.0).as_deref() {
        Some(&[(form, details)]) => Ok((form, Some(details))),
        _ => Err(node.fault("`initial` needs exactly one form", "write `{random: {amplitude: 1e-3}}`, `{u: sin(pi*x)}`, `{soliton: {c: 0, x0: 0}}` or `{file: PATH}`")),
    }
}

/// The numbers in a mapping that has no other keys.
fn numbers<const N: usize>(
    scope: &Scope,
    node: Option<&Node>,
    name: &str,
    keys: [&str; N],
) -> Result<[Option<f64>; N], Fault> {
    let mut values = [None; N];
    if let Some(fields) = node.map(|node| node.fields(name, &keys)).transpose()? {
        for (value, key) in values.iter_mut().zip(keys) {
            *value = fields
                .get(key)
                .map(|node| scope.evaluate(node, key))
                .transpose()?;
        }
    }
    Ok(values)
}

/// `brought` is a soliton's own value of u, which overrides one in `defaults`.
fn wall(scope: &Scope, side: &str, brought: Option<f64>) -> Result<Wall, Fault> {
    let binding = scope.get(side);
    let [u, ux, uxx] = numbers(
        scope,
        binding.map(|binding| binding.node),
        side,
        ["u", "ux", "uxx"],
    )?;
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
