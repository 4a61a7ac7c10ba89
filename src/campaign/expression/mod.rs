//! Arithmetic and conditions. The crates for this read `-x^2` or `1d-5` otherwise, or lack the
//! tree that a case's identity and an expectation's checks need.

mod bounds;
mod functions;
mod lex;
mod parse;
mod tree;

pub use functions::hull;
pub use lex::plain_number;
pub use parse::{RANGE_CURE, is_foreign_range};
pub use tree::{Expression, Relation};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rounding::rounded;

    fn value(text: &str) -> f64 {
        Expression::parse(text)
            .unwrap()
            .value(&|name| if name == "nu" { Ok(3.0) } else { Err(()) })
            .unwrap()
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        let table = [
            ("-nu^2", -9.0),
            ("2^3^2", 512.0),
            ("2**-1", 0.5),
            ("1-2-3", -4.0),
            ("8/4/2", 1.0),
            ("2*-nu+1", -5.0),
            ("max(1, nu, 2)", 3.0),
        ];
        for (text, expected) in table {
            assert_eq!(value(text), expected, "{text}");
        }
    }

    #[test]
    fn spellings_of_a_number_agree() {
        for text in [
            "1e-5",
            "1E-5",
            "1d-5",
            "1.D-05",
            ".00001",
            "10**-5",
            "10^(−5)",
            "+1e–5",
            "1×10^-5",
            "10⁻⁵",
            "ν/300_000",
            "SQRT(1e-10)",
        ] {
            assert_eq!(rounded(value(text)), 1e-5, "{text}");
        }
    }

    #[test]
    fn binding_gives_one_text_for_one_function() {
        let text = |text| {
            let known = |name: &str| Ok::<_, ()>((name == "nu").then_some(0.1));
            Expression::parse(text)
                .unwrap()
                .bound(&known)
                .unwrap()
                .to_string()
        };
        assert_eq!(text("3*nu * sin(X)**2"), "(0.3 * (sin(x) ^ 2))");
        assert_eq!(text("0.30*(sin(x)^2.0)"), "(0.3 * (sin(x) ^ 2))");
    }
}
