//! What a study asks of the method. `solver::Request` chooses the rest.

use super::KindSpec;
use super::binding::Source;
use super::domain::Domain;
use super::error::Fault;
use super::expression::Expression;
use super::scope::{Scope, out_of_range};
use crate::rounding::whole;
use crate::solver::{
    Accuracy, Initial, LocalGrids, Obstacle, Operator, Order, Request, Setup, Startup, Wall,
};
use crate::wording::any_of;

pub fn operator(kind: &KindSpec, scope: &Scope, domain: Domain) -> Result<Operator, Fault> {
    let node = scope.required("operator")?.node;
    let operator = node.choice("operator", &Operator::ALL, Operator::name)?;
    if domain.is_ring() && !kind.steps {
        let boundary = scope
            .parameter("boundary")
            .map_or(node, |binding| binding.node);
        return Err(boundary.fault(
            format!(
                "the kind `{}` tests the solver between walls, and has no periodic form,",
                kind.name
            ),
            "give this study `boundary: walls`",
        ));
    } else if domain.is_ring() && operator != Operator::Panels {
        return Err(node.fault(
            format!(
                "the operator `{}` needs walls, and the boundary is periodic,",
                operator.name()
            ),
            "use `operator: panels`, or `boundary: walls`",
        ));
    }
    Ok(operator)
}

/// `setup` has the case's problem, initial state and operator.
pub fn request(
    kind: &KindSpec,
    scope: &Scope,
    domain: Domain,
    setup: &Setup,
) -> Result<Request, Fault> {
    let (order, node) = (scope.number("order")?, scope.required("order")?.node);
    let known = whole(order).and_then(|order| Order::new(order as usize));
    let order = known.ok_or_else(|| out_of_range(node, "order", order, &any_of(Order::ALL)))?;
    let mut request = Request {
        order,
        accuracy: None,
        startup: if kind.steps {
            startup(scope, setup, order)?
        } else {
            None
        },
        h: step(scope, domain)?,
        n: grid(scope)?,
    };
    // `defaults` are for the studies that can use them.
    let Some(binding) = scope
        .accuracy()
        .filter(|binding| kind.steps || binding.source != Source::Defaults)
    else {
        return Ok(request);
    };
    let value = scope.value_of(binding)?;
    let refusal = || {
        out_of_range(
            binding.node,
            "accuracy",
            value,
            "from 1e-10 to 1e-2, or `none`",
        )
    };
    request.accuracy = Some(Accuracy::new(value).ok_or_else(refusal)?);
    let obstacle = match request.obstacle(setup.operator) {
        _ if !kind.steps => format!("the kind `{}` does not step", kind.name),
        Some(Obstacle::Operator) => format!("the operator is `{}`", setup.operator.name()),
        Some(Obstacle::Order) => format!("the order is {order}"),
        None => return Ok(request),
    };
    let orders = any_of(Order::calibrated());
    Err(binding.node.fault(
        format!("`accuracy` is for steps of order {orders} on `panels`, but {obstacle}"),
        "give this study `accuracy: none`, and an `h` of its own",
    ))
}

fn startup(scope: &Scope, setup: &Setup, order: Order) -> Result<Option<Startup>, Fault> {
    if scope.is_auto("startup") {
        return Ok(None);
    }
    let node = scope.required("startup")?.node;
    let startup = node.choice("startup", &Startup::ALL, Startup::name)?;
    let is_small =
        matches!(setup.initial, Initial::Random { .. }) && setup.problem.walls() == [Wall::ZERO; 2];
    let needs = match startup {
        Startup::Exact if !matches!(setup.initial, Initial::Soliton(_)) => "a soliton",
        Startup::Eigenmodes if !is_small => {
            "a random state between walls with u = uxx = 0, or on a ring"
        }
        Startup::Graded if setup.operator != Operator::Panels => "`operator: panels`",
        // Order 1 needs no history, so every start-up gives the same case.
        _ => return Ok((order != Order::First).then_some(startup)),
    };
    Err(node.fault(
        format!("`startup: {}` needs {needs}", startup.name()),
        "use `auto`, `richardson` or `substeps`",
    ))
}

fn step(scope: &Scope, domain: Domain) -> Result<Option<f64>, Fault> {
    match (scope.is_auto("h"), scope.accuracy()) {
        (false, _) => Ok(Some(domain.paper_time(scope.checked(
            "h",
            "positive",
            |h| h > 0.0,
        )?))),
        (true, Some(_)) => Ok(None),
        (true, None) => Err(scope.required("h")?.node.fault(
            "`h: auto` needs an `accuracy`",
            "add one, such as `accuracy: 1e-4`",
        )),
    }
}

/// Whether `n` is a plain number. `4.5 * L` is rounded up without a word, but `100.5` is a slip.
pub fn is_n_literal(scope: &Scope) -> bool {
    let written = scope.get("n").map(|binding| binding.node.expression("n"));
    matches!(written, Some(Ok(Expression::Number(_))))
}

fn grid(scope: &Scope) -> Result<Option<usize>, Fault> {
    if scope.is_auto("n") {
        return Ok(None);
    }
    let fits = |n: f64| Setup::N.contains(&n) && (whole(n).is_some() || !is_n_literal(scope));
    let given = scope.checked(
        "n",
        "`auto` or a whole number from 4 to the limit of 1e8",
        fits,
    )?;
    Ok(Some(whole(given).unwrap_or(given.ceil()) as usize))
}

pub fn local_grids(scope: &Scope) -> Result<LocalGrids, Fault> {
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
