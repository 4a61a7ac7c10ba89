//! Whether a function of x is written for the domain [0, L], as with `x/L` or `x - L/2`.
//! On [-1, 1], L comes in otherwise: as in `sin(x*L/2)`, or in the amplitude.

use crate::campaign::expression::Expression;
use crate::campaign::input::keyword;
use crate::campaign::scope::Scope;

/// The powers of x and of L in a product; `None` for anything else.
type Powers = Option<[i32; 2]>;

const CONSTANT: Powers = Some([0, 0]);
const X: Powers = Some([1, 0]);
const LENGTH: Powers = Some([0, 1]);
const X_OVER_LENGTH: Powers = Some([1, -1]);

pub fn is_written_for_length(expression: &Expression, scope: &Scope) -> bool {
    let mut search = Search {
        scope,
        found: false,
    };
    search.powers(expression, true) == X_OVER_LENGTH || search.found
}

struct Search<'a, 'b> {
    scope: &'a Scope<'b>,
    found: bool,
}

impl Search<'_, '_> {
    /// With `expand`, a variable stands for its own expression, as `k` may for `2*pi/L`.
    fn powers(&mut self, expression: &Expression, expand: bool) -> Powers {
        let (function, arguments) = match expression {
            Expression::Name(word) => return self.of_name(word, expand),
            Expression::Call(function, arguments) => (function.name, arguments),
            _ => return CONSTANT,
        };
        let parts: Vec<Powers> = arguments
            .iter()
            .map(|argument| self.powers(argument, expand))
            .collect();
        match (function, &parts[..]) {
            ("*", &[Some(a), Some(b)]) => Some([a[0] + b[0], a[1] + b[1]]),
            ("/", &[Some(a), Some(b)]) => Some([a[0] - b[0], a[1] - b[1]]),
            ("-", &[only]) => only,
            ("+" | "-", [X, CONSTANT] | [CONSTANT, X]) => X,
            ("+" | "-", [X, LENGTH] | [LENGTH, X]) => {
                self.found = true;
                None
            }
            _ => {
                self.found |= parts.contains(&X_OVER_LENGTH);
                CONSTANT.filter(|_| parts.iter().all(|part| *part == CONSTANT))
            }
        }
    }

    fn of_name(&mut self, word: &str, expand: bool) -> Powers {
        match keyword(word, &self.scope.base.numeric) {
            _ if word == "x" => X,
            None if word == "X" => X,
            Some("L") => LENGTH,
            Some("nu") => Some([0, -2]),
            Some(name) if expand => {
                let binding = self.scope.get(name);
                let written = binding.and_then(|binding| binding.node.expression(name).ok());
                written.map_or(CONSTANT, |written| self.powers(written, false))
            }
            _ => CONSTANT,
        }
    }
}
