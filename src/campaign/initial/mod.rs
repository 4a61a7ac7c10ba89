//! `initial`: the state that a case starts from, which must agree with its walls.

mod features;
mod files;
mod interpolant;
mod placing;
mod scaled_form;
mod seam;
mod shape;

use std::collections::HashMap;
use std::sync::Arc;

pub use files::StateFiles;
#[cfg(feature = "python")]
pub use seam::LastSample;
pub use shape::{INITIAL_TOLERANCE, Shape};

use super::domain::Domain;
use super::error::{Complaint, Fault, complaint};
use super::expression::Expression;
use super::input::{Fields, Node};
use super::scope::{Scope, out_of_range};
use super::value::Settings;
use super::walls;
use crate::rounding::rounded;
use crate::solver::{Initial, Soliton, Wall, evenly_spaced};
use crate::wording::number;
use features::Features;

pub const FORMS: [&str; 4] = ["random", "u", "soliton", "file"];
/// The key that may stand beside `file`.
pub const REPEATED_END: &str = "repeated_end";
/// The forms that may stand alone, as in `initial: soliton`.
pub const BARE_FORMS: [&str; 3] = ["random", "brownian", "soliton"];
pub const RANDOM_KEYS: [&str; 1] = ["amplitude"];
pub const SOLITON_KEYS: [&str; 2] = ["c", "x0"];

/// A case's state at t = 0, in the paper's units.
pub struct Start {
    pub initial: Initial,
    pub walls: [Wall; 2],
    pub given: GivenState,
    /// The state's and the walls' part of the case's identity.
    pub settings: Settings,
    pub notes: Vec<String>,
}

/// What a grid's initial state is held against.
#[derive(Clone)]
pub enum GivenState {
    /// A random state is smooth, and the same on every grid.
    Random,
    Shape(Arc<Shape>),
    /// Samples whose interpolant is far from them, so that no grid has the state that was meant.
    Flawed,
}

impl Start {
    fn new(
        initial: Initial,
        walls: [Wall; 2],
        given: GivenState,
        settings: impl Into<Settings>,
    ) -> Self {
        Self {
            initial,
            walls,
            given,
            settings: settings.into(),
            notes: Vec::new(),
        }
    }

    /// For a kind that does not step.
    pub fn unused(seed: u64) -> Self {
        Self::new(
            Initial::Random {
                amplitude: 0.0,
                seed,
            },
            [Wall::ZERO; 2],
            GivenState::Random,
            [],
        )
    }

    /// `u_factor` is what u in the paper's units is multiplied by to be the shape's.
    fn of_shape(
        node: &Node,
        domain: Domain,
        walls: [Wall; 2],
        shape: Arc<Shape>,
        u_factor: f64,
    ) -> Result<Self, Fault> {
        let function = shape.function.clone();
        let u = move |x| function(x) / u_factor;
        walls::check_ends(domain, walls, [u(-1.0), u(1.0)], shape.size / u_factor)
            .map_err(|why| why.at(node.place))?;
        Ok(Self::new(
            Initial::Function(Arc::new(u)),
            walls,
            GivenState::Shape(shape),
            [],
        ))
    }
}

/// Reads initial states, each file and each function once.
pub struct States {
    pub files: StateFiles,
    /// By a function's text, and the ends of its domain.
    shapes: HashMap<String, Arc<Shape>>,
}

impl States {
    pub fn new(files: StateFiles) -> Self {
        Self {
            files,
            shapes: HashMap::new(),
        }
    }

    pub fn read(&mut self, scope: &Scope, domain: Domain, seed: u64) -> Result<Start, Fault> {
        let given = scope.get("initial").map(|binding| binding.node);
        let whole = given.unwrap_or(scope.base.node);
        let mut start = match given.map_or(Ok(("random", None)), form)? {
            ("u", Some(node)) => self.function(whole, node, scope, domain)?,
            ("file", Some(node)) => self.file(whole, node, scope, domain)?,
            ("soliton", details) => soliton(whole, details, scope, domain)?,
            ("brownian", _) => Start::new(
                Initial::Brownian { seed },
                walls::read(scope, domain, None)?,
                GivenState::Random,
                [
                    ("initial", "brownian".into()),
                    ("seed", (seed as f64).into()),
                ],
            ),
            (_, details) => random(details, scope, domain, seed)?,
        };
        if !domain.is_ring() {
            start.settings.extend(walls::settings(start.walls));
        }
        Ok(start)
    }

    fn function(
        &mut self,
        whole: &Node,
        node: &Node,
        scope: &Scope,
        domain: Domain,
    ) -> Result<Start, Fault> {
        let expression = scope.function_of_x(node, "initial.u")?;
        let start = self.bound_function(whole, node, expression, scope, domain);
        if scope.states_units()
            || !scaled_form::is_written_for_length(node.expression("initial.u")?, scope)
        {
            return start;
        }
        let what = "`initial.u` looks written for x from 0 to L, but in the paper's units x runs from -1 to 1";
        let mut start = start.map_err(|mut fault| {
            if [whole.place, node.place].contains(&fault.place) {
                fault.complaint.cure = format!(
                    "{what}, so add `units: scaled`, or else {}",
                    fault.complaint.cure
                );
            }
            fault
        })?;
        let cure = "add `units: scaled`, or `units: paper` if that is meant";
        scope.base.warn(node.fault(format!("{what},"), cure));
        start.notes.push(format!("{what}; {cure}"));
        Ok(start)
    }

    /// `expression` is that at `node`, with only x left unknown.
    fn bound_function(
        &mut self,
        whole: &Node,
        node: &Node,
        expression: Expression,
        scope: &Scope,
        domain: Domain,
    ) -> Result<Start, Fault> {
        let text = expression.to_string();
        let key = format!("{text} {:?}", domain.ends());
        if !self.shapes.contains_key(&key) {
            let features = features::find(&expression, |x| domain.scaling().position(x));
            let function = move |x| {
                expression
                    .value(&|_| Ok::<_, ()>(domain.scaling().position(x)))
                    .unwrap_or(f64::NAN)
            };
            let shape = Shape::new(Arc::new(function), features).map_err(|x| {
                let [from, to] = domain.ends().map(number);
                node.fault(
                    format!(
                        "the initial state is not finite at x = {}",
                        number(domain.scaling().position(x))
                    ),
                    format!("define it on all of [{from}, {to}]"),
                )
            })?;
            self.shapes.insert(key.clone(), Arc::new(shape));
        }
        let (shape, walls) = (&self.shapes[&key], walls::read(scope, domain, None)?);
        if domain.is_ring() {
            check_jump(shape, domain).map_err(|why| why.at(whole.place))?;
        }
        let mut start =
            Start::of_shape(whole, domain, walls, shape.clone(), domain.scaling().u(1.0))?;
        start.settings.insert("initial.u", text.as_str().into());
        if domain.is_ring() && has_kink_at_the_ends(shape, domain) {
            start.notes.push("the initial state has a kink where its two ends join; give it whole waves if that is not meant".to_owned());
        }
        Ok(start)
    }

    fn file(
        &mut self,
        whole: &Node,
        node: &Node,
        scope: &Scope,
        domain: Domain,
    ) -> Result<Start, Fault> {
        let walls = walls::read(scope, domain, None)?;
        let said = fields(whole)?.get(REPEATED_END);
        let repeated_end = said.map(|node| node.flag(REPEATED_END)).transpose()?;
        let state = self.files.state(node, repeated_end, scope, domain, walls)?;
        let mut start = Start::of_shape(whole, domain, walls, state.shape, state.u_factor)?;
        start
            .settings
            .insert("initial.file", state.digest.as_str().into());
        start.notes = state.notes;
        if state.is_flawed {
            start.given = GivenState::Flawed;
        }
        Ok(start)
    }
}

fn fields(node: &Node) -> Result<Fields<'_>, Fault> {
    node.fields("initial", &[&FORMS[..], &[REPEATED_END]].concat())
}

/// Which of `FORMS` a state has, and its details.
fn form(node: &Node) -> Result<(&str, Option<&Node>), Fault> {
    if let Some(form) = BARE_FORMS.into_iter().find(|form| node.is(form)) {
        return Ok((form, None));
    }
    let fields = node.pairs("initial").is_ok().then(|| fields(node));
    match fields.transpose()?.map(|fields| fields.0).as_deref() {
        Some(&[(form, details)]) if form != REPEATED_END => Ok((form, Some(details))),
        Some(&[("file", path), (REPEATED_END, _)] | &[(REPEATED_END, _), ("file", path)]) => {
            Ok(("file", Some(path)))
        }
        Some(keys) if keys.iter().any(|&(key, _)| key == REPEATED_END) => Err(node.fault(
            "`repeated_end` goes only with `file`,",
            "write `{file: PATH, repeated_end: false}`, or remove it",
        )),
        _ => Err(node.fault(
            "`initial` needs exactly one form",
            "write `{random: {amplitude: 1e-3}}`, `brownian`, `{u: sin(pi*x)}`, `{soliton: {c: 0, x0: 0}}` or `{file: PATH}`",
        )),
    }
}

fn random(
    details: Option<&Node>,
    scope: &Scope,
    domain: Domain,
    seed: u64,
) -> Result<Start, Fault> {
    let amplitude = scope.numbers(details, "random", RANDOM_KEYS)?[0].unwrap_or(1e-3);
    if let Some(node) = details.filter(|_| !(0.0..=1e6).contains(&amplitude)) {
        return Err(out_of_range(node, "amplitude", amplitude, "from 0 to 1e6"));
    }
    let settings = [
        ("initial.random.amplitude", amplitude.into()),
        ("seed", (seed as f64).into()),
    ];
    let walls = walls::read(scope, domain, None)?;
    Ok(Start::new(
        Initial::Random { amplitude, seed },
        walls,
        GivenState::Random,
        settings,
    ))
}

fn soliton(
    whole: &Node,
    details: Option<&Node>,
    scope: &Scope,
    domain: Domain,
) -> Result<Start, Fault> {
    if domain.is_ring() {
        return Err(whole.fault(
            "a soliton is not periodic, since it joins two different values of u,",
            "use `boundary: walls`, or another state",
        ));
    }
    let [c, x0] = scope.numbers(details, "soliton", SOLITON_KEYS)?;
    let (c, x0) = (
        rounded(domain.scaling().paper_u(c.unwrap_or(0.0))),
        x0.map_or(0.0, |x0| rounded(domain.scaling().paper_position(x0))),
    );
    let (soliton, nu) = (Soliton { c, x0 }, domain.nu);
    let walls = walls::read(scope, domain, Some(soliton.walls(nu)))?;
    let [left, right] = soliton.walls(nu).map(|wall| wall.u().abs());
    let u = move |x| soliton.at(nu, x, 0.0);
    walls::check_ends(domain, walls, [u(-1.0), u(1.0)], left.max(right)).map_err(|why| {
        let cure = "a soliton brings its own wall values, so give no `u` there, and keep x0 well inside a long domain";
        whole.fault(why.what, cure)
    })?;
    let shape = Shape::new(Arc::new(u), Features::default());
    let given = shape.map_or(GivenState::Flawed, |shape| {
        GivenState::Shape(Arc::new(shape))
    });
    let settings = [
        ("initial.soliton.c", c.into()),
        ("initial.soliton.x0", x0.into()),
    ];
    Ok(Start::new(
        Initial::Soliton(soliton),
        walls,
        given,
        settings,
    ))
}

/// Refuses a formula that has whole waves on the ring, and whose ends differ all the same.
fn check_jump(shape: &Shape, domain: Domain) -> Result<(), Complaint> {
    const BESIDE: f64 = 1e-9;
    let (u, differ) = (&shape.function, |a: f64, b: f64| {
        (a - b).abs() > walls::TOLERANCE * shape.size
    });
    // A prime number of intervals, so that no likely jump lies on a point.
    let repeats = |x: &f64| (u(*x) - u(x + 2.0)).abs() <= walls::TOLERANCE * shape.size;
    let [before, after] = [1.0 - BESIDE, BESIDE - 1.0].map(|x| u(x));
    if !differ(u(-1.0), u(1.0))
        || !differ(before, after)
        || !evenly_spaced(102)[1..101].iter().all(repeats)
    {
        return Ok(());
    }
    Err(complaint(
        format!(
            "the initial state jumps from {} to {} at x = {}, where the ring's ends join, and no grid can hold a jump,",
            number(before),
            number(after),
            number(domain.ends()[0])
        ),
        "smooth it, as with `tanh(5 * a)` in place of `sign(a)`",
    ))
}

/// Whether the slopes at the two ends differ by a hundredth of the state's size in a scaled unit of x.
fn has_kink_at_the_ends(shape: &Shape, domain: Domain) -> bool {
    const STEP: f64 = 1e-6;
    let (u, dx) = (&shape.function, 2.0 * STEP / domain.length.max(1.0));
    let change = (u(dx - 1.0) - u(-1.0)) - (u(1.0) - u(1.0 - dx));
    change.abs() / STEP > 0.01 * shape.size
}
