//! An `expect` entry, as it is read and checked against the names that a row has.

use super::condition::Condition;
use super::error::{Complaint, Fault, complaint, quote, suggestion};
use super::expression::Expression;
use super::input::{Node, keyword};
use super::settings::Form;
use super::{COMMON_COLUMNS, Role, SETTINGS, Setting};

/// The values of `status`.
const STATUSES: [&str; 6] = ["done", "pending", "blew-up", "invalid", "skipped", "failed"];

/// The words that a setting may have, if it is a column of words.
fn words_of(setting: &Setting) -> Vec<&'static str> {
    let is_column = setting.is_optional()
        || COMMON_COLUMNS
            .iter()
            .any(|column| column.name == setting.name);
    match setting.form {
        Form::Word(words) if is_column => words(),
        _ => Vec::new(),
    }
}

/// The values of all such columns, which need no quotes.
fn words() -> Vec<&'static str> {
    STATUSES
        .into_iter()
        .chain(SETTINGS.iter().flat_map(words_of))
        .collect()
}

pub const EXPECT_KEYS: [&str; 3] = ["claim", "where", "check"];

/// The type of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueType {
    Number,
    Truth,
    Text,
}

impl From<Role> for ValueType {
    fn from(role: Role) -> Self {
        match role {
            Role::Flag => Self::Truth,
            Role::Text => Self::Text,
            _ => Self::Number,
        }
    }
}

pub struct Expectation {
    /// What it says, in the user's words.
    pub claim: Option<String>,
    /// The rows that it is about; all of them if there is none.
    pub only_where: Option<Condition>,
    pub check: Condition,
}

impl Expectation {
    /// A condition, or a mapping with one under `check`. `known` are the names that a row has.
    pub(super) fn read(node: &Node, known: &[(&str, ValueType)]) -> Result<Self, Fault> {
        if node.text("expect").is_ok() || node.pairs("expect").is_err() {
            return Ok(Self {
                claim: None,
                only_where: None,
                check: condition(node, "expect", known)?,
            });
        }
        let fields = node.fields("expect", &EXPECT_KEYS)?;
        let check = fields.get("check").ok_or_else(|| {
            node.fault(
                "an expectation has no `check`",
                "add the condition that must hold, as in `check: error < 1e-6`",
            )
        })?;
        let only_where = fields
            .get("where")
            .map(|node| condition(node, "where", known));
        Ok(Self {
            claim: fields.prose("claim")?.map(|claim| claim.trim().to_owned()),
            only_where: only_where.transpose()?,
            check: condition(check, "check", known)?,
        })
    }
}

fn condition(node: &Node, key: &str, known: &[(&str, ValueType)]) -> Result<Condition, Fault> {
    let (text, mut expression) = (
        node.text(key)?.trim().to_owned(),
        node.expression(key)?.clone(),
    );
    let fault = |Complaint { what, cure }| {
        node.fault(format!("the expectation {} {what}", quote(&text)), cure)
    };
    if check(&mut expression, known).map_err(fault)? != ValueType::Truth {
        return Err(fault(complaint(
            "is not a condition",
            "compare it with something, as in `error < 1e-6`",
        )));
    }
    Ok(Condition { text, expression })
}

/// Finds the type of an expression, and gives its names their proper spelling.
fn check(expression: &mut Expression, known: &[(&str, ValueType)]) -> Result<ValueType, Complaint> {
    let types = |parts: &mut [Expression]| {
        parts
            .iter_mut()
            .map(|part| check(part, known))
            .collect::<Result<Vec<_>, _>>()
    };
    let all = |types: Vec<ValueType>, wanted, what, cure| {
        types
            .iter()
            .all(|&kind| kind == wanted)
            .then_some(wanted)
            .ok_or_else(|| complaint(what, cure))
    };
    let logic = |types| {
        all(
            types,
            ValueType::Truth,
            "applies `and`, `or` or `not` to a value",
            "give each a comparison",
        )
    };
    match expression {
        Expression::Number(_) => Ok(ValueType::Number),
        Expression::Truth(_) => Ok(ValueType::Truth),
        Expression::Text(text) => {
            *text = keyword(text, &words()).unwrap_or(text).to_owned();
            Ok(ValueType::Text)
        }
        Expression::Name(name) => {
            let names: Vec<&str> = known.iter().map(|&(name, _)| name).collect();
            let proper = keyword(name, &names);
            if let Some(&(proper, kind)) = known.iter().find(|&&(name, _)| Some(name) == proper) {
                *name = proper.to_owned();
                return Ok(kind);
            }
            let cure = if name == "blew" {
                "write `status == \"blew-up\"`".to_owned()
            } else {
                suggestion(name, &names)
            };
            let word = keyword(name, &words())
                .ok_or_else(|| complaint(format!("uses the unknown name {}", quote(name)), cure))?;
            *expression = Expression::Text(word.to_owned());
            Ok(ValueType::Text)
        }
        Expression::Call(_, parts) => all(
            types(parts)?,
            ValueType::Number,
            "does arithmetic on text or on a condition",
            "use a column of numbers",
        ),
        Expression::Not(part) => logic(vec![check(part, known)?]),
        Expression::Either(_, parts) => logic(types(parts)?),
        Expression::Compare(parts, _) => match types(parts)
            .and_then(|types| check_words(parts).map(|()| types))?
            .windows(2)
            .all(|pair| (pair[0] == ValueType::Text) == (pair[1] == ValueType::Text))
        {
            true => Ok(ValueType::Truth),
            false => Err(complaint(
                "compares text with a number",
                "put text in quotes, and numbers without",
            )),
        },
    }
}

/// A misspelt status would make `!=` hold on every row.
fn check_words(compared: &[Expression]) -> Result<(), Complaint> {
    let has_words = compared.iter().any(
        |part| matches!(part, Expression::Name(name) if name == "status" || Setting::named(name).is_some_and(|setting| !words_of(setting).is_empty())),
    );
    compared.iter().try_for_each(|part| match part {
        Expression::Text(text) if has_words && !words().contains(&text.as_str()) => Err(complaint(
            format!("uses the unknown value {}", quote(text)),
            suggestion(text, &words()),
        )),
        _ => Ok(()),
    })
}
