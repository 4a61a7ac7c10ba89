//! How a case is solved: its operator, order, start-up and accuracy.

use super::KindSpec;
use super::binding::Source;
use super::domain::Domain;
use super::error::Fault;
use super::scope::{Scope, out_of_range};
use crate::rounding::whole;
use crate::solver::{Accuracy, Initial, LocalGrids, Operator, Order, Problem, Startup, Wall};

#[derive(Clone, Copy)]
pub struct Method {
    pub operator: Operator,
    pub local_grids: LocalGrids,
    pub order: Order,
    pub accuracy: Option<Accuracy>,
}

impl Method {
    pub fn read(kind: &KindSpec, scope: &Scope, domain: Domain) -> Result<Self, Fault> {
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
        let order = Order::new(scope.count("order", "1, 2, 3 or 4", 1.0..=4.0)? as usize)
            .unwrap_or(Order::Fourth);
        Ok(Self {
            operator,
            local_grids: local_grids(scope)?,
            order,
            accuracy: accuracy(kind, scope, operator, order)?,
        })
    }

    pub fn startup(
        &self,
        scope: &Scope,
        initial: &Initial,
        problem: &Problem,
    ) -> Result<Startup, Fault> {
        let auto = match self.accuracy {
            Some(_) => Accuracy::startup(initial),
            None => Startup::auto(initial),
        };
        let Some(node) = scope
            .get("startup")
            .map(|binding| binding.node)
            .filter(|node| !node.is("auto"))
        else {
            return Ok(auto);
        };
        let startup = node.choice("startup", &Startup::ALL, Startup::name)?;
        let is_small =
            matches!(initial, Initial::Random { .. }) && problem.walls() == [Wall::ZERO; 2];
        let needs = match startup {
            Startup::Exact if !matches!(initial, Initial::Soliton(_)) => "a soliton",
            Startup::Eigenmodes if !is_small => {
                "a random state between walls with u = uxx = 0, or on a ring"
            }
            Startup::Graded if self.operator != Operator::Panels => "`operator: panels`",
            // Order 1 needs no history, so every start-up gives the same case.
            _ if self.order == Order::First => return Ok(auto),
            _ => return Ok(startup),
        };
        Err(node.fault(
            format!("`startup: {}` needs {needs}", startup.name()),
            "use `auto`, `richardson` or `substeps`",
        ))
    }
}

fn accuracy(
    kind: &KindSpec,
    scope: &Scope,
    operator: Operator,
    order: Order,
) -> Result<Option<Accuracy>, Fault> {
    // `defaults` are for the studies that can use them.
    let Some(binding) = scope
        .accuracy()
        .filter(|binding| kind.steps || binding.source != Source::Defaults)
    else {
        return Ok(None);
    };
    let value = scope.value_of(binding)?;
    let accuracy = Accuracy::new(value).ok_or_else(|| {
        out_of_range(
            binding.node,
            "accuracy",
            value,
            "from 1e-10 to 1e-2, or `none`",
        )
    })?;
    let obstacle = if !kind.steps {
        format!("the kind `{}` does not step", kind.name)
    } else if operator != Operator::Panels {
        format!("the operator is `{}`", operator.name())
    } else if order != Order::Fourth {
        format!("the order is {}", order.get())
    } else {
        return Ok(Some(accuracy));
    };
    Err(binding.node.fault(
        format!("`accuracy` is for steps of order 4 on `panels`, but {obstacle}"),
        "give this study `accuracy: none`, and an `h` of its own",
    ))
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
