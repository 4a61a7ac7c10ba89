//! A setting's value, as Python gets it.

use pyo3::IntoPyObject;

use crate::campaign::Value;

#[derive(Clone, IntoPyObject)]
pub enum Cell {
    Number(f64),
    Text(String),
    Flag(bool),
}

impl From<&Value> for Cell {
    fn from(value: &Value) -> Self {
        match value {
            Value::Number(number) => Self::Number(*number),
            Value::Text(text) => Self::Text(text.clone()),
            Value::Flag(flag) => Self::Flag(*flag),
        }
    }
}
