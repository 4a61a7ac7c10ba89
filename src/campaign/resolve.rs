//! The parameters of a case become checked values, and those that decide its result its identity.

use std::collections::{BTreeMap, HashMap};

use super::domain::Domain;
use super::error::Fault;
use super::initial::{Start, States};
use super::scope::{Scope, out_of_range};
use super::times::Times;
use super::{Case, CaseId, KindSpec, SETTINGS, Settings, grid, method, notes};
use crate::solver::{Choices, Problem, Setup};

/// Remembers what is slow to work out and shared by many cases.
pub struct Resolver {
    pub states: States,
    /// The solver's choices, by all that they depend on.
    choices: HashMap<String, Choices>,
}

impl Resolver {
    pub fn new(states: States) -> Self {
        Self {
            states,
            choices: HashMap::new(),
        }
    }

    pub fn case(&mut self, kind: &'static KindSpec, scope: &Scope) -> Result<Case, Fault> {
        let domain = Domain::read(scope)?;
        let operator = method::operator(kind, scope, domain)?;
        let seed = scope.count("seed", "a whole number from 0 to 1e13", 0.0..=1e13)?;
        let ranks = ranks(kind, scope)?;
        let start = match kind.steps {
            true => self.states.read(scope, domain, seed)?,
            false => Start::unused(seed),
        };
        let (Domain { nu, boundary, .. }, [left, right]) = (domain, start.walls);
        let mut setup = Setup {
            problem: Problem {
                nu,
                boundary,
                left,
                right,
            },
            initial: start.initial,
            operator,
            local_grids: method::local_grids(scope)?,
            ..Setup::usual(nu)
        };
        let request = method::request(kind, scope, domain, &setup)?;
        // The solver chooses at once for a random state, but samples any other.
        let (mut own, method) = (
            Choices::default(),
            (operator, request.order, request.accuracy),
        );
        let choices = match setup.initial.random_rms() {
            Some(_) => &mut own,
            None => self
                .choices
                .entry(format!(
                    "{domain:?} {method:?} {:?}",
                    (setup.problem, &start.settings)
                ))
                .or_default(),
        };
        let (times, raised_from) = request.choose(
            &mut setup,
            choices,
            |setup| Times::fit(kind, scope, domain, setup),
            |setup| grid::refine(scope, setup, &start.given),
        )?;
        let accurate_h = request.accuracy.map(|_| choices.step(&setup));
        let rounded_up = request
            .n
            .filter(|&n| n != setup.n && method::is_n_literal(scope));
        let grid_note = rounded_up
            .map(|n| format!("n was rounded up from {n} to whole panels"))
            .or(raised_from.map(|n| format!("n was raised from {n} to hold the initial state")));

        let mut case = Case {
            id: CaseId(0),
            kind,
            setup,
            units: domain.units,
            notes: start
                .notes
                .into_iter()
                .chain(grid_note)
                .chain(times.notes)
                .collect(),
            replaces: None,
            auto_n: request.n.is_none(),
            length: domain.length,
            t_end: times.t_end,
            steps: times.steps,
            shortened_from: times.shortened_from,
            seed,
            ranks,
            output: times.output,
            keys: keys(kind, scope, domain, times.t_end)?,
            settings: start.settings,
            given: start.given,
        };
        (kind.adapt)(&mut case.setup, &case.keys)
            .map_err(|(what, cure)| scope.base.node.fault(what, cure))?;
        identify(&mut case, raised_from);
        if let Some(accurate_h) = accurate_h {
            notes::on_step(&mut case, accurate_h);
        }
        notes::on_case(&mut case, scope);
        Ok(case)
    }
}

fn ranks(kind: &KindSpec, scope: &Scope) -> Result<Option<usize>, Fault> {
    if scope.is_auto("ranks") {
        return Ok(kind.timed.then_some(1));
    }
    let ranks = scope.count("ranks", "`auto` or a whole number from 1 to 1e6", 1.0..=1e6)?;
    Ok(Some(ranks as usize))
}

/// The kind's own parameters, in the paper's units.
fn keys(
    kind: &KindSpec,
    scope: &Scope,
    domain: Domain,
    t_end: f64,
) -> Result<BTreeMap<&'static str, f64>, Fault> {
    let mut keys = BTreeMap::new();
    for key in kind.keys {
        let binding = scope
            .parameter(key.name)
            .map_or_else(|| scope.required(key.name), Ok)?;
        let given = scope.value_of(binding)?;
        let value = if key.is_time {
            domain.paper_time(given)
        } else {
            given
        };
        (key.check)(value, t_end)
            .map_err(|wanted| out_of_range(binding.node, key.name, given, wanted))?;
        keys.insert(key.name, value);
    }
    Ok(keys)
}

/// Completes the settings, which so far are those of the walls and the initial state, and hashes them.
fn identify(case: &mut Case, raised_from: Option<usize>) {
    let (kind, output) = (case.kind, case.output);
    let frames = [
        ("output.from_step", output.from),
        ("output.to_step", output.to),
        ("output.every_steps", output.every),
        ("output.points", output.points as u64),
    ];
    let mut deciding = vec![("kind", kind.name.into())];
    deciding.extend(
        SETTINGS
            .iter()
            .filter_map(|setting| Some((setting.name, setting.deciding(case)?))),
    );
    deciding.extend(
        frames
            .into_iter()
            .filter(|_| kind.stores_frames())
            .map(|(name, count)| (name, (count as f64).into())),
    );
    deciding.extend(
        kind.keys
            .iter()
            .filter(|key| key.decides)
            .map(|key| (key.name, case.keys[key.name].into())),
    );
    case.settings.extend(deciding);
    case.id = CaseId::of(&case.settings);

    // No result with one of these settings was ever stored from the coarser grid.
    let is_new = SETTINGS
        .iter()
        .any(|setting| setting.is_optional() && case.settings.contains_key(setting.name));
    case.replaces = raised_from.filter(|_| !is_new).map(|n| {
        let mut settings: Settings = case.settings.clone();
        settings.insert("n", (n as f64).into());
        CaseId::of(&settings)
    });
}
