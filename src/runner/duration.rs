//! Durations as people and Slurm write them.

use std::time::Duration;

const UNITS: [(&str, f64); 7] = [
    ("ms", 1e-3),
    ("s", 1.0),
    ("sec", 1.0),
    ("m", 60.0),
    ("min", 60.0),
    ("h", 3600.0),
    ("d", 86400.0),
];

/// Reads `0.5s`, `10m`, `1h30m`, `01:30:00` or `2-12:00:00`. A bare number counts `unit` seconds.
pub fn parse(text: &str, unit: f64) -> Result<Duration, String> {
    let text = text.trim().to_lowercase();
    let seconds = number(&text)
        .map(|count| count * unit)
        .or_else(|| clock(&text))
        .or_else(|| with_units(&text));
    seconds
        .filter(|&seconds| seconds < 1e10)
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "write a duration like 0.5s, 10m, 2h or 01:30:00".to_owned())
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|_| {
        text.chars()
            .all(|c| c.is_ascii_digit() || c == '.' || c == ' ')
    })
}

/// Slurm's forms: `m:s`, `h:m:s`, `d-h`, `d-h:m` and `d-h:m:s`.
fn clock(text: &str) -> Option<f64> {
    let parts: Vec<f64> = text
        .splitn(2, '-')
        .flat_map(|part| part.split(':'))
        .map(number)
        .collect::<Option<_>>()?;
    let units = match (text.contains('-'), parts.len()) {
        (true, ..=4) => &[86400.0, 3600.0, 60.0, 1.0][..],
        (false, 3) => &[3600.0, 60.0, 1.0],
        (false, 2) => &[60.0, 1.0],
        _ => return None,
    };
    Some(
        parts
            .iter()
            .zip(units)
            .map(|(count, unit)| count * unit)
            .sum(),
    )
}

fn with_units(text: &str) -> Option<f64> {
    let (count, rest) = text.split_at(text.find(char::is_alphabetic)?);
    let (name, rest) = rest.split_at(
        rest.find(|c: char| !c.is_alphabetic())
            .unwrap_or(rest.len()),
    );
    let (_, unit) = UNITS.iter().find(|(unit, _)| *unit == name)?;
    Some(
        number(count)? * unit
            + if rest.is_empty() {
                0.0
            } else {
                with_units(rest)?
            },
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_spelling_is_read_and_nonsense_is_not() {
        let seconds = |text| {
            super::parse(text, 60.0)
                .ok()
                .map(|duration| duration.as_secs_f64())
        };
        let good = [
            ("0.5s", 0.5),
            ("10 M", 600.0),
            ("1h30m", 5400.0),
            ("01:30:00", 5400.0),
            ("2:05", 125.0),
            ("1-02", 93600.0),
            ("3", 180.0),
        ];
        for (text, expected) in good {
            assert_eq!(seconds(text), Some(expected), "{text}");
        }
        for text in [
            "",
            "-1s",
            "soon",
            "1:2:3:4",
            "nan",
            "1e99h",
            "UNLIMITED",
            "5x",
        ] {
            assert_eq!(seconds(text), None, "{text}");
        }
    }
}
