//! `initial`: the state that a case starts from.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::case::{Settings, digest};
use super::domain::Domain;
use super::error::{Fault, quote};
use super::input::{Node, Samples};
use super::scope::{Scope, out_of_range};
use super::walls;
use crate::solver::{Initial, Soliton, Wall, evenly_spaced};

const FORMS: [&str; 4] = ["random", "u", "soliton", "file"];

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
        domain: Domain,
        seed: u64,
        settings: &mut Settings,
    ) -> Result<Start, Fault> {
        let given = scope.get("initial").map(|binding| binding.node);
        let (form, node) = given.map_or(Ok(("random", None)), form)?;
        let nu = domain.nu;
        let (initial, size) = match (form, node) {
            ("u", Some(node)) => {
                let function = scope.function_of_x(node, "initial.u")?;
                let text = function.to_string();
                settings.insert("initial.u", text.as_str().into());
                self.function(node, domain, text, move |x| {
                    function
                        .value(&|_| Ok::<_, ()>(domain.position(x)))
                        .unwrap_or(f64::NAN)
                })?
            }
            ("file", Some(node)) => {
                let (samples, digest) = self.file(node)?;
                settings.insert("initial.file", digest.as_str().into());
                self.function(node, domain, digest, move |x| samples.at(x))?
            }
            ("soliton", _) => {
                let [c, x0] = scope.numbers(node, "soliton", ["c", "x0"])?;
                let c = domain.paper_value(0, c.unwrap_or(0.0));
                let x0 = x0.map_or(0.0, |x0| domain.paper_position(x0));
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
                let amplitude = scope.numbers(node, "random", ["amplitude"])?[0].unwrap_or(1e-3);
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

        let (brought, ends) = match &initial {
            Initial::Function(u) => (None, Some([u(-1.0), u(1.0)])),
            Initial::Soliton(soliton) => (
                Some(soliton.walls(nu)),
                Some([-1.0, 1.0].map(|x| soliton.at(nu, x, 0.0))),
            ),
            _ => (None, None),
        };
        let walls = walls::read(scope, domain, brought)?;
        if let (Some(ends), Some(node)) = (ends, given) {
            walls::check_ends(domain, walls, ends, size).map_err(|why| why.at(node.place))?;
        }
        if !domain.is_ring() {
            settings.extend(walls::settings(walls));
        }
        Ok(Start { initial, walls })
    }

    fn function(
        &mut self,
        node: &Node,
        domain: Domain,
        text: String,
        u: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<(Initial, f64), Fault> {
        let text = format!("{text} {:?}", domain.ends());
        let factor = domain.u_factor();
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
            Initial::Function(Arc::new(move |x| u(x) / factor)),
            *self.sizes.entry(text).or_insert(size.unwrap_or(0.0)) / factor,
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
