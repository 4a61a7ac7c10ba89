//! From what a user asked for to the order, start-up, step and grid. Campaigns, the library and
//! Python all choose here.

use std::collections::HashMap;

use super::{Accuracy, Initial, Operator, Order, Setup, Startup};

/// What was asked of the method, in the paper's units. `None` leaves the choice to `choose`.
#[derive(Clone, Copy)]
pub struct Request {
    pub order: Order,
    pub accuracy: Option<Accuracy>,
    pub startup: Option<Startup>,
    pub h: Option<f64>,
    pub n: Option<usize>,
}

/// Why no step and grid can be chosen for an accuracy.
pub enum Obstacle {
    Operator,
    Order,
}

/// What has been chosen for one problem, initial state, operator, order and accuracy. To choose is
/// to sample the state, which a sweep of many cases should do once.
#[derive(Default)]
pub struct Choices {
    step: Option<f64>,
    /// By the bits of h.
    grids: HashMap<u64, usize>,
}

impl Choices {
    /// The longest step that keeps the set-up's accuracy, or with none, the usual one.
    pub fn step(&mut self, setup: &Setup) -> f64 {
        let usual = setup.problem.scaled().paper_time(Setup::USUAL_STEP);
        *(self.step).get_or_insert_with(|| setup.accuracy.map_or(usual, |wanted| wanted.h(setup)))
    }

    fn grid(&mut self, setup: &Setup) -> usize {
        *(self.grids.entry(setup.h.to_bits())).or_insert_with(|| setup.chosen_n())
    }
}

impl Request {
    pub fn obstacle(&self, operator: Operator) -> Option<Obstacle> {
        match self.accuracy {
            Some(_) if operator != Operator::Panels => Some(Obstacle::Operator),
            Some(_) if self.order.formula().step_rule.is_none() => Some(Obstacle::Order),
            _ => None,
        }
    }

    /// Completes a set-up that has its problem, initial state and operator. There must be no `obstacle`.
    ///
    /// The front ends differ only in the two functions, whose results are passed on. `fit_step` finds
    /// the longest step in the set-up, and shortens it to divide the times that matter. `fit_grid`
    /// finds the grid for that step, and may refine it.
    pub fn choose<S, G, E>(
        &self,
        setup: &mut Setup,
        choices: &mut Choices,
        fit_step: impl FnOnce(&mut Setup) -> Result<S, E>,
        fit_grid: impl FnOnce(&mut Setup) -> Result<G, E>,
    ) -> Result<(S, G), E> {
        (setup.order, setup.accuracy) = (self.order, self.accuracy);
        setup.startup = self
            .startup
            .unwrap_or(match (&setup.initial, self.accuracy) {
                (Initial::Soliton(_), _) => Startup::Exact,
                // Only this keeps the order from any state.
                (_, Some(_)) => Startup::Graded,
                (_, None) => Startup::Richardson,
            });
        setup.h = self.h.unwrap_or_else(|| choices.step(setup));
        let step = fit_step(setup)?;
        setup.n = self.n.unwrap_or_else(|| choices.grid(setup));
        let grid = fit_grid(setup)?;
        setup.n = setup.operator.round_up(setup.n);
        Ok((step, grid))
    }
}

impl Setup {
    /// The grid order for `n: auto` at this step.
    pub fn chosen_n(&self) -> usize {
        (self.accuracy).map_or_else(|| self.auto_n(), |wanted| wanted.n(self))
    }
}

impl Request {
    /// Order 4, with all left to the usual choice.
    pub const USUAL: Self = Self {
        order: Order::Fourth,
        accuracy: None,
        startup: None,
        h: None,
        n: None,
    };

    /// The set-up with exactly the step and the grid that are chosen.
    pub fn applied_to(&self, mut setup: Setup) -> Setup {
        let keep = |_: &mut Setup| Ok::<_, std::convert::Infallible>(());
        let Ok(_) = self.choose(&mut setup, &mut Choices::default(), keep, keep);
        setup
    }
}
