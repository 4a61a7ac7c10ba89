//! Text becomes tokens, with typographic signs read as plain ones.

use crate::campaign::error::{Complaint, complaint, quote};

const MOST_CHARACTERS: usize = 4000;

const MINUS: [char; 6] = ['−', '–', '—', '‐', '‑', '－'];

/// Each spelling of a sign and what it stands for, longer spellings first.
#[rustfmt::skip]
const SIGNS: [(&str, &str); 29] = [
    (".^", "^"), (".*", "*"), ("./", "/"),
    ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("&&", "and"), ("||", "or"),
    ("≤", "<="), ("≥", ">="), ("≠", "!="), ("×", "*"), ("·", "*"), ("⋅", "*"), ("÷", "/"),
    ("=", "=="), ("!", "not"), ("<", "<"), (">", ">"), ("^", "^"), ("*", "*"), ("/", "/"),
    ("+", "+"), ("-", "-"), ("(", "("), (")", ")"), (",", ","),
];

/// What may stand before a function or `pi` in an expression that was copied from Python.
const MODULES: [&str; 4] = ["np.", "numpy.", "math.", "random."];

const RAISED: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(f64),
    Word(String),
    Text(String),
    /// A sign, or `and`, `or` or `not`.
    Sign(&'static str),
}

/// A finite number with a sign, in any of the spellings that an expression allows.
pub fn plain_number(text: &str) -> Option<f64> {
    let respelled = || {
        text.replace(MINUS, "-")
            .replace(['d', 'D'], "e")
            .replace('_', "")
            .parse()
    };
    text.parse()
        .or_else(|_| respelled())
        .ok()
        .filter(|number: &f64| number.is_finite())
}

pub fn tokens(text: &str) -> Result<Vec<Token>, Complaint> {
    if text.chars().nth(MOST_CHARACTERS).is_some() {
        return Err(complaint(
            format!("is over the limit of {MOST_CHARACTERS} characters"),
            "name its parts under `let`",
        ));
    }
    let text = text
        .replace(MINUS, "-")
        .replace(['‘', '’'], "'")
        .replace(['“', '”'], "\"");
    let (mut rest, mut tokens) = (text.trim(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let run = |test: fn(char) -> bool| &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        let length = if let Some(&(spelling, sign)) = SIGNS
            .iter()
            .find(|(spelling, _)| rest.starts_with(spelling))
        {
            tokens.push(Token::Sign(sign));
            spelling.len()
        } else if first.is_ascii_digit() || first == '.' {
            let digits = number_at(rest);
            let number = plain_number(digits).ok_or_else(|| {
                complaint(
                    format!("holds the bad number {}", quote(digits)),
                    "write it like 1.5e-3",
                )
            })?;
            tokens.push(Token::Number(number));
            digits.len()
        } else if RAISED.contains(&first) {
            let raised = run(|c| RAISED.contains(&c));
            let lowered: String = raised
                .chars()
                .filter_map(|c| {
                    "0123456789-"
                        .chars()
                        .nth(RAISED.iter().position(|&r| r == c)?)
                })
                .collect();
            let power = plain_number(&lowered)
                .ok_or_else(|| complaint("holds a bad exponent", "write it like 10^-5"))?;
            tokens.extend([Token::Sign("^"), Token::Number(power)]);
            raised.len()
        } else if let Some(module) = MODULES.iter().find(|module| {
            rest.strip_prefix(**module)
                .is_some_and(|name| name.starts_with(char::is_alphabetic))
        }) {
            module.len()
        } else if first.is_alphabetic() || first == '_' {
            let word = run(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
            let logic = ["and", "or", "not"]
                .into_iter()
                .find(|sign| word.eq_ignore_ascii_case(sign));
            tokens.push(logic.map_or_else(
                || Token::Word(if word == "ν" { "nu" } else { word }.to_owned()),
                Token::Sign,
            ));
            word.len()
        } else if let Some((text, _)) = rest
            .strip_prefix(['"', '\''])
            .and_then(|inside| inside.split_once(first))
        {
            tokens.push(Token::Text(text.to_owned()));
            text.len() + 2
        } else {
            return Err(complaint(
                format!("holds a stray {}", quote(&first.to_string())),
                "use numbers, names, brackets and + - * / ^",
            ));
        };
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// The number that `text` starts with.
fn number_at(text: &str) -> &str {
    let after_digits = |rest: &str| {
        text.len()
            - rest
                .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '_')
                .len()
    };
    let mantissa = after_digits(text);
    let exponent = text[mantissa..]
        .strip_prefix(['e', 'E', 'd', 'D'])
        .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    &text[..exponent
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .map_or(mantissa, after_digits)]
}
