//! The parameters of a case become checked values, and those that decide its result its identity.

use std::collections::{BTreeMap, HashMap};

use super::case::Settings;
use super::domain::Domain;
use super::error::Fault;
use super::expression::{Expression, whole};
use super::initial::{Start, States};
use super::scope::{Scope, out_of_range};
use super::times::{Times, output};
use super::{Case, CaseId, KindSpec, Output, Value};
use crate::solver::{Initial, LocalGrids, Operator, Order, Problem, Setup, Startup, Wall};

/// Remembers what is slow to work out and shared by many cases.
pub struct Resolver {
    pub states: States,
    auto_n: HashMap<String, usize>,
}

fn count(
    scope: &Scope,
    name: &'static str,
    wanted: &str,
    least: f64,
    most: f64,
) -> Result<u64, Fault> {
    Ok(scope
        .checked(name, wanted, |value| {
            whole(value).is_some_and(|value| (least..=most).contains(&value))
        })?
        .round() as u64)
}

impl Resolver {
    pub fn new(states: States) -> Self {
        Self {
            states,
            auto_n: HashMap::new(),
        }
    }

    pub fn case(&mut self, kind: &'static KindSpec, scope: &Scope) -> Result<Case, Fault> {
        let domain = Domain::read(scope)?;
        let Domain {
            nu,
            length,
            units,
            boundary,
        } = domain;
        let operator =
            scope
                .required("operator")?
                .node
                .choice("operator", &Operator::ALL, Operator::name)?;
        if domain.is_ring() {
            check_ring(kind, operator, scope)?;
        }
        let order = Order::new(count(scope, "order", "1, 2, 3 or 4", 1.0, 4.0)? as usize)
            .unwrap_or(Order::FOURTH);
        let seed = count(scope, "seed", "a whole number from 0 to 1e13", 0.0, 1e13)?;
        let ranks = (!scope.is_auto("ranks"))
            .then(|| {
                count(
                    scope,
                    "ranks",
                    "`auto` or a whole number from 1 to 1e6",
                    1.0,
                    1e6,
                )
            })
            .transpose()?;
        let ranks = ranks
            .map(|ranks| ranks as usize)
            .or(kind.timed.then_some(1));
        let Times {
            h,
            t_end,
            steps,
            shortened_from,
        } = Times::read(kind, scope, domain)?;

        let mut settings = Settings::from([
            ("kind", kind.name.into()),
            ("nu", nu.into()),
            ("operator", operator.name().into()),
        ]);
        settings.extend(domain.settings());
        let Start {
            initial,
            walls: [left, right],
        } = match kind.steps {
            true => self.states.read(scope, domain, seed, &mut settings)?,
            false => Start {
                initial: Initial::Random {
                    amplitude: 0.0,
                    seed,
                },
                walls: [Wall::ZERO; 2],
            },
        };
        let problem = Problem {
            nu,
            boundary,
            left,
            right,
        };
        let startup = if kind.steps {
            startup(scope, &initial, &problem, order)?
        } else {
            Startup::Richardson
        };
        let mut setup = Setup {
            problem,
            initial,
            operator,
            local_grids: local_grids(scope)?,
            n: 0,
            h,
            order,
            startup,
        };
        setup.n = self.grid_order(scope, &setup, &settings)?;

        let stores_frames = kind.stores_frames();
        let output = output(
            scope
                .get("output")
                .filter(|_| stores_frames)
                .map(|binding| binding.node),
            scope,
            h,
            steps,
            domain,
        )?;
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
            settings.extend(key.decides.then_some((key.name, value.into())));
        }

        let mut decides =
            |applies: bool, name, value: Value| settings.extend(applies.then_some((name, value)));
        decides(true, "n", (setup.n as f64).into());
        decides(!kind.searches_h, "h", h.into());
        decides(kind.steps, "t_end", t_end.into());
        decides(kind.steps, "order", (order.get() as f64).into());
        decides(kind.steps, "startup", startup.name().into());
        decides(kind.timed, "ranks", (ranks.unwrap_or(1) as f64).into());
        decides(
            operator == Operator::Dense,
            "local_grids",
            match setup.local_grids {
                LocalGrids::Minimal => "minimal".into(),
                LocalGrids::Times(multiple) => (multiple as f64).into(),
            },
        );
        let Output {
            from,
            to,
            every,
            points,
        } = output;
        for (name, value) in [
            ("output.from_step", from),
            ("output.to_step", to),
            ("output.every_steps", every),
            ("output.points", points as u64),
        ] {
            decides(stores_frames, name, (value as f64).into());
        }
        let (id, auto_n) = (CaseId::of(&settings), scope.is_auto("n"));
        Ok(Case {
            id,
            kind,
            setup,
            units,
            accuracy: None,
            notes: Vec::new(),
            replaces: None,
            auto_n,
            length,
            t_end,
            steps,
            shortened_from,
            seed,
            ranks,
            output,
            keys,
            settings,
        })
    }

    /// `settings` must describe the problem and its initial state.
    fn grid_order(
        &mut self,
        scope: &Scope,
        setup: &Setup,
        settings: &Settings,
    ) -> Result<usize, Fault> {
        if !scope.is_auto("n") {
            // `4.5 * L` is rounded up, but `100.5` is a slip.
            let is_literal = matches!(
                scope.required("n")?.node.expression("n"),
                Ok(Expression::Number(_))
            );
            let fits = |n: f64| Setup::N.contains(&n) && (whole(n).is_some() || !is_literal);
            let n = scope.checked(
                "n",
                "`auto` or a whole number from 4 to the limit of 1e8",
                fits,
            )?;
            return Ok(setup
                .operator
                .round_up(whole(n).unwrap_or(n.ceil()) as usize));
        }
        let n = match setup.initial {
            Initial::Random { .. } => setup.auto_n(),
            _ => *self
                .auto_n
                .entry(format!("{settings:?} {}", setup.h))
                .or_insert_with(|| setup.auto_n()),
        };
        match Setup::N.contains(&(n as f64)) {
            true => Ok(n),
            false => Err(scope.base.node.fault(
                format!("`n: auto` comes to {n}, over the limit of 1e8,"),
                "use a larger nu or h",
            )),
        }
    }
}

fn check_ring(kind: &KindSpec, operator: Operator, scope: &Scope) -> Result<(), Fault> {
    let boundary = scope
        .parameter("boundary")
        .map_or(scope.base.node, |binding| binding.node);
    if !kind.steps {
        Err(boundary.fault(
            format!(
                "the kind `{}` tests the solver between walls, and has no periodic form,",
                kind.name
            ),
            "give this study `boundary: walls`",
        ))
    } else if operator != Operator::Panels {
        Err(scope.required("operator")?.node.fault(
            format!(
                "the operator `{}` needs walls, and the boundary is periodic,",
                operator.name()
            ),
            "use `operator: panels`, or `boundary: walls`",
        ))
    } else {
        Ok(())
    }
}

fn startup(
    scope: &Scope,
    initial: &Initial,
    problem: &Problem,
    order: Order,
) -> Result<Startup, Fault> {
    let mut startup = Startup::auto(initial);
    if let Some(node) = scope
        .get("startup")
        .map(|binding| binding.node)
        .filter(|node| !node.is("auto"))
    {
        startup = node.choice("startup", &Startup::ALL, Startup::name)?;
        let needs = match (startup, initial) {
            (Startup::Exact, Initial::Random { .. } | Initial::Function(_)) => Some("a soliton"),
            (Startup::Eigenmodes, Initial::Random { .. }) if problem.walls() == [Wall::ZERO; 2] => {
                None
            }
            (Startup::Eigenmodes, _) => Some("a random state between walls with u = uxx = 0"),
            _ => None,
        };
        if let Some(needs) = needs {
            return Err(node.fault(
                format!("`startup: {}` needs {needs}", startup.name()),
                "use `auto`, `richardson` or `substeps`",
            ));
        }
    }
    // Order 1 needs no history, so every start-up gives the same case.
    Ok(if order == Order::FIRST {
        Startup::auto(initial)
    } else {
        startup
    })
}

fn local_grids(scope: &Scope) -> Result<LocalGrids, Fault> {
    let Some(node) = scope
        .get("local_grids")
        .map(|binding| binding.node)
        .filter(|node| !node.is("auto"))
    else {
        return Ok(LocalGrids::Times(1));
    };
    match scope.evaluate(node, "local_grids").ok().and_then(whole) {
        _ if node.is("minimal") => Ok(LocalGrids::Minimal),
        Some(multiple @ 1.0..=16.0) => Ok(LocalGrids::Times(multiple as usize)),
        _ => Err(node.fault(
            "`local_grids` has a bad value",
            "give `minimal`, or a multiple of n from 1 to 16",
        )),
    }
}
