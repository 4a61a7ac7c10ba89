//! Interval arithmetic, which finds the features of a function of x that fall between any samples.

use super::Expression;
use super::functions::Bounds;

impl Expression {
    /// Bounds on the value of arithmetic whose only name lies within `x`. They may be too wide where
    /// that name occurs twice. The width of the bounds on each operation is pushed onto `widths`.
    pub fn bounds(&self, x: Bounds, widths: &mut Vec<f64>) -> Bounds {
        match self {
            Self::Number(number) => [*number; 2],
            Self::Call(function, arguments) => {
                let first = arguments[0].bounds(x, widths);
                let rest = arguments[1..]
                    .iter()
                    .map(|argument| argument.bounds(x, widths));
                let [low, high] = function.bounds(first, rest);
                widths.push(high - low);
                [low, high]
            }
            _ => x,
        }
    }
}
