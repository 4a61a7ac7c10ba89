//! Tokens become a tree, by precedence climbing.

use std::f64::consts::PI;

use super::functions::{ADD, DIVIDE, MULTIPLY, NAMED, NEGATE, POWER, SUBTRACT};
use super::lex::{Token, plain_number, tokens};
use super::{Expression, Relation};
use crate::campaign::error::{Complaint, complaint, quote};
use crate::campaign::suggestion::Suggestion;

/// Bounds the recursion of parsing and of evaluating. Each term of a sum is a level.
const MOST_DEPTH: usize = 200;

// How tightly each operator binds.
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARE: u8 = 3;
const SUM: u8 = 4;
const PRODUCT: u8 = 5;
const RAISE: u8 = 6;

impl Expression {
    /// The complaint's `what` goes on from "…, which".
    pub fn parse(text: &str) -> Result<Self, Complaint> {
        match is_foreign_range(text) {
            true => Err(complaint(
                "is a range in another language's notation",
                RANGE_CURE,
            )),
            false => parse(&tokens(text)?),
        }
    }
}

pub const RANGE_CURE: &str = "write an axis as `{from: 1, to: 100, count: 5}`, with `log: true` for equal ratios, or with a `step`";

/// Whether a text starts a range of Python, MATLAB, Julia or R: `linspace(1, 2, 5)`, or `1:0.5:3`.
pub fn is_foreign_range(text: &str) -> bool {
    let text = text.to_lowercase();
    let calls = ["linspace(", "logspace(", "geomspace(", "range(", "seq("];
    let has_colons = text.contains(':')
        && text
            .split(':')
            .all(|part| plain_number(part.trim()).is_some());
    has_colons || (!text.contains(['"', '\'']) && calls.iter().any(|call| text.contains(call)))
}

fn parse(tokens: &[Token]) -> Result<Expression, Complaint> {
    let mut parser = Parser { tokens, depth: 0 };
    let expression = parser.expression(OR)?;
    if !parser.tokens.is_empty() {
        return Err(parser.unexpected());
    }
    if depth(&expression) > MOST_DEPTH {
        Err(too_deep())
    } else {
        Ok(expression)
    }
}

fn depth(expression: &Expression) -> usize {
    1 + expression.parts().iter().map(depth).max().unwrap_or(0)
}

fn too_deep() -> Complaint {
    complaint(
        format!("is nested over the limit of {MOST_DEPTH} levels"),
        "name its parts under `let`",
    )
}

fn relation(sign: &str) -> Option<Relation> {
    let orderings = [
        sign.contains(['<', '!']),
        sign.ends_with('=') && sign != "!=",
        sign.contains(['>', '!']),
    ];
    orderings.contains(&true).then_some(Relation(orderings))
}

struct Parser<'a> {
    tokens: &'a [Token],
    depth: usize,
}

impl Parser<'_> {
    fn sign(&self) -> &'static str {
        match self.tokens.first() {
            Some(&Token::Sign(sign)) => sign,
            _ => "",
        }
    }

    fn take(&mut self, sign: &str) -> bool {
        self.sign() == sign && self.tokens.split_off_first().is_some()
    }

    /// An expression whose operators bind at least as tightly as `least`.
    fn expression(&mut self, least: u8) -> Result<Expression, Complaint> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(too_deep());
        }
        let mut left = self.operand()?;
        loop {
            let sign = self.sign();
            let (level, function) = match sign {
                "or" => (OR, None),
                "and" => (AND, None),
                "+" => (SUM, Some(&ADD)),
                "-" => (SUM, Some(&SUBTRACT)),
                "*" => (PRODUCT, Some(&MULTIPLY)),
                "/" => (PRODUCT, Some(&DIVIDE)),
                "^" => (RAISE, Some(&POWER)),
                _ if relation(sign).is_some() => (COMPARE, None),
                _ => break,
            };
            if level < least {
                break;
            } else if level == COMPARE {
                left = self.comparison(left)?;
                continue;
            }
            self.take(sign);
            // Only `^` groups from the right.
            let operands = vec![left, self.expression(RAISE.min(level + 1))?];
            left = match function {
                Some(function) => Expression::Call(function, operands),
                None => Expression::Either(level == OR, operands),
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn comparison(&mut self, first: Expression) -> Result<Expression, Complaint> {
        let (mut operands, mut relations) = (vec![first], Vec::new());
        while let Some(relation) = relation(self.sign()) {
            self.take(self.sign());
            relations.push(relation);
            operands.push(self.expression(SUM)?);
        }
        Ok(Expression::Compare(operands, relations))
    }

    fn operand(&mut self) -> Result<Expression, Complaint> {
        let before = self.tokens;
        Ok(match self.tokens.split_off_first() {
            Some(&Token::Number(number)) => Expression::Number(number),
            Some(Token::Text(text)) => Expression::Text(text.clone()),
            Some(Token::Word(word)) if self.take("(") => self.call(word)?,
            Some(Token::Word(word)) => match word.to_lowercase().as_str() {
                "pi" | "π" => Expression::Number(PI),
                truth @ ("true" | "false") => Expression::Truth(truth == "true"),
                "nan" | "inf" | "infinity" => {
                    return Err(complaint("is not a finite number", "give a finite one"));
                }
                _ => Expression::Name(word.clone()),
            },
            Some(Token::Sign("+")) => self.expression(RAISE)?,
            Some(Token::Sign("-")) => match self.expression(RAISE)? {
                Expression::Number(number) => Expression::Number(-number),
                operand => Expression::Call(&NEGATE, vec![operand]),
            },
            Some(Token::Sign("not")) => Expression::Not(Box::new(self.expression(COMPARE)?)),
            Some(Token::Sign("(")) => {
                let inner = self.expression(OR)?;
                self.close()?;
                inner
            }
            _ => {
                self.tokens = before;
                return Err(self.unexpected());
            }
        })
    }

    fn call(&mut self, name: &str) -> Result<Expression, Complaint> {
        let Some(function) = NAMED
            .iter()
            .find(|function| function.name.eq_ignore_ascii_case(name))
        else {
            let known: Vec<&str> = NAMED.iter().map(|function| function.name).collect();
            return Err(complaint(
                format!("calls the unknown function {}", quote(name)),
                Suggestion::in_expression(name, &known).to_string(),
            ));
        };
        let mut arguments = vec![self.expression(OR)?];
        while self.take(",") {
            arguments.push(self.expression(OR)?);
        }
        self.close()?;
        let miscounted = |count| {
            complaint(
                format!("calls `{}` wrongly", function.name),
                format!("give it {count}, with a point in decimals"),
            )
        };
        function.check_count(arguments.len()).map_err(miscounted)?;
        Ok(Expression::Call(function, arguments))
    }

    fn close(&mut self) -> Result<(), Complaint> {
        match self.tokens {
            [] => Err(complaint(
                "leaves a bracket open",
                "close it; inside `[…]` or `{…}`, an expression with a comma needs quotes",
            )),
            _ => self
                .take(")")
                .then_some(())
                .ok_or_else(|| self.unexpected()),
        }
    }

    fn unexpected(&self) -> Complaint {
        match self.tokens.first() {
            None => complaint("ends too early", "finish the expression"),
            Some(Token::Sign(",")) => complaint(
                "holds a comma: a decimal comma, a thousands separator or a list",
                "write decimals with a point, as in 0.001, and a list in square brackets under `matrix`",
            ),
            Some(Token::Sign(sign)) if *sign != "(" => complaint(
                format!("has a misplaced `{sign}`"),
                "check the operators and brackets",
            ),
            Some(_) => complaint(
                "has two values with no operator between them",
                "write a product with `*`, as in 2 * nu",
            ),
        }
    }
}
