//! A value with its error.

/// Either is `None` where the data cannot tell it. The default has neither.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub value: Option<f64>,
    pub error: Option<f64>,
    /// The degrees of freedom of the error.
    pub freedom: f64,
}

/// `value ± error`, or nothing.
impl std::fmt::Display for Estimate {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.value.map_or(String::new(), |value| {
            crate::wording::estimate(value, self.error)
        }))
    }
}

impl Estimate {
    /// A number that is not finite counts as none.
    pub fn new(value: impl Into<Option<f64>>, error: impl Into<Option<f64>>, freedom: f64) -> Self {
        let value = value.into().filter(|value| value.is_finite());
        let error = value.and(error.into()).filter(|error| error.is_finite());
        Self {
            value,
            error,
            freedom,
        }
    }

    /// Keeps the error only if it can be trusted.
    pub fn with_error_if(self, is_sound: bool) -> Self {
        Self {
            error: self.error.filter(|_| is_sound),
            ..self
        }
    }

    /// The stored names of a column's value, error and degrees of freedom, each with that number.
    pub fn cells(self, column: &str) -> [(String, Option<f64>); 3] {
        [
            (column.to_owned(), self.value),
            (format!("{column}_error"), self.error),
            (
                format!("{column}.freedom"),
                self.error.map(|_| self.freedom),
            ),
        ]
    }
}
