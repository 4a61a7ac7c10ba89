//! One study across the runs: its differences, its settings, and its figures laid over one another.

use std::collections::{BTreeMap, BTreeSet};

use super::judge::{Difference, Pair};
use super::pairing::pair;
use super::side::{Row, Sheet};
use super::states::States;
use super::{Side, StudyComparison, Tables};
use crate::analysis::figure::{Axis, Content, Figure, Series, Style};
use crate::analysis::{GatherError, profile};
use crate::campaign::Value;
use crate::solver::max_abs;
use crate::wording::{self, count, number};

/// The most pairs whose states are drawn.
const DRAWN: usize = 6;

/// What the pairs of one study add up to.
#[derive(Default)]
struct Totals {
    pairs: usize,
    differing: usize,
    unjudged: usize,
    remarks: Vec<String>,
    finals: Vec<Series>,
    histories: Vec<Series>,
}

/// Adds the study's rows to `tables`, and its number of pairs with each run to `paired`.
pub fn compare(
    name: &str,
    sides: &[Side],
    tolerance: f64,
    tables: &mut Tables,
    paired: &mut [usize],
) -> Result<StudyComparison, GatherError> {
    let (first, mut totals) = (sides[0].sheet(name), Totals::default());
    for (side, paired) in sides.iter().zip(paired).skip(1) {
        let rows = match (first, side.sheet(name)) {
            (Some(first), Some(other)) => pair(first, other)?,
            (first, other) => {
                let lines = |sheet: Option<_>| sheet.into_iter().flat_map(Sheet::lines);
                lines(first)
                    .map(|line| [Some(line), None])
                    .chain(lines(other).map(|line| [None, Some(line)]))
                    .collect()
            }
        };
        let mut pairs = Vec::new();
        for row in rows {
            match row {
                [Some(a), Some(b)] => pairs.push(Pair {
                    lines: [a, b],
                    tolerance,
                }),
                [Some(line), None] => tables
                    .unpaired
                    .push(&[name, &line.title(), &sides[0].label, &side.label], &[]),
                [None, line] => line.into_iter().for_each(|line| {
                    tables
                        .unpaired
                        .push(&[name, &line.title(), &side.label, &sides[0].label], &[])
                }),
            }
        }
        *paired += pairs.len();
        for &pair in &pairs {
            totals.add(pair, sides.len() > 2, tables)?;
        }
        totals.remarks.extend(speed(&pairs));
        for ((setting, first, other), cases) in settings(&pairs) {
            tables.settings.push(
                &[name, setting, &side.label, &first, &other],
                &[cases as f64],
            );
        }
    }

    let Totals {
        pairs,
        differing,
        unjudged,
        remarks,
        finals,
        histories,
    } = totals;
    let mut figures = overlays(
        &sides
            .iter()
            .filter_map(|side| side.sheet(name))
            .collect::<Vec<_>>(),
    );
    let caption = "The other run's final state less the first's, over the largest |u|. Pairs that are identical, or that chaos has parted, are left out.";
    figures.extend(Figure::curves(
        "final-difference",
        "Difference of the final states",
        caption,
        [Axis::linear("x"), Axis::linear("relative difference")],
        finals,
    ));
    let caption = "The largest difference of the stored frames, over the largest |u|. Chaos makes any difference grow exponentially, until the trajectories are unrelated.";
    figures.extend(Figure::curves(
        "parting",
        "Distance between the trajectories",
        caption,
        [Axis::linear("t/ν"), Axis::log("relative distance")],
        histories,
    ));
    Ok(StudyComparison {
        name: name.to_owned(),
        pairs,
        differing,
        unjudged,
        remarks,
        figures,
    })
}

impl Totals {
    fn add(
        &mut self,
        pair: Pair,
        several_runs: bool,
        tables: &mut Tables,
    ) -> Result<(), GatherError> {
        let [first, other] = pair.lines;
        let (title, run) = (first.title(), &other.sheet.side.label);
        let mut differences = pair.cells();
        // The row of an ensemble stands for many solutions.
        if pair.both("done") && first.case().kind.stores_frames() && first.number("seeds").is_none()
        {
            let states = States::of(pair, pair.is_long())?;
            let distance = max_abs(&states.last);
            differences.push(pair.pointwise(Difference {
                size: Some(distance),
                ..Difference::shown("final state", "", [None; 2])
            }));
            let label = [
                title.as_str(),
                if several_runs || title.is_empty() {
                    run
                } else {
                    ""
                },
            ]
            .join(" ")
            .trim()
            .to_owned();
            if let Some(t) = states.parting() {
                differences.push(Difference::shown(
                    "t/ν of parting",
                    "none: chaos",
                    [None, Some(t)],
                ));
                if self.histories.len() < DRAWN {
                    self.remarks.push(format!("The trajectories of {label} have parted by t/ν = {}, so only their statistics are judged.", number(t)));
                }
            } else if distance > 0.0 && self.finals.len() < DRAWN {
                self.finals
                    .push(Series::new(&label, Style::Line, profile(&states.last, 1.0)));
            }
            if states.history.iter().any(|point| point.1 > 0.0) && self.histories.len() < DRAWN {
                self.histories
                    .push(Series::new(label, Style::Line, states.history));
            }
        }
        self.pairs += 1;
        self.unjudged += usize::from(
            differences
                .iter()
                .all(|difference| difference.allowed.is_none()),
        );
        self.differing += usize::from(differences.iter().any(Difference::differs));
        for difference in differences {
            let Difference {
                quantity,
                test,
                values: [a, b],
                size,
                allowed,
            } = &difference;
            let texts = [
                &first.sheet.study.name,
                &title,
                run,
                quantity,
                difference.verdict(),
                test,
                &first.text("id"),
                &other.text("id"),
            ];
            tables.differences.push(
                &texts,
                &[a, b, size, allowed].map(|value| value.unwrap_or(f64::NAN)),
            );
        }
        Ok(())
    }
}

fn speed(pairs: &[Pair]) -> Option<String> {
    let timed: Vec<&Pair> = pairs.iter().filter(|pair| pair.both("done")).collect();
    let [first, other] = timed.first()?.lines.map(|line| &line.sheet.side.label);
    let [before, after] = [0, 1].map(|side| {
        timed
            .iter()
            .filter_map(|pair| pair.numbers("seconds")[side])
            .sum::<f64>()
    });
    let [ratio, before, after] = [
        number((100.0 * before / after).round() / 100.0),
        wording::duration(before),
        wording::duration(after),
    ];
    Some(format!(
        "The run “{other}” had {ratio} times the speed of “{first}”: {after} against {before}, over {}.",
        count(timed.len(), "pair")
    ))
}

/// How many pairs have each difference: a setting, and its value on the two sides.
fn settings(pairs: &[Pair]) -> BTreeMap<(&'static str, String, String), usize> {
    let mut counts = BTreeMap::new();
    for pair in pairs {
        let names: BTreeSet<&str> = pair
            .lines
            .iter()
            .flat_map(|line| line.case().settings.keys().copied())
            .collect();
        for name in names {
            let [a, b] = pair
                .lines
                .map(|line: Row| match line.case().settings.get(name) {
                    // Frames are stored by step, but asked for by time.
                    Some(&Value::Number(step)) if name.contains("_step") => {
                        format!("t = {}", number(step * line.case().setup.h))
                    }
                    Some(&Value::Number(value)) => wording::exact(value),
                    value => value.map(Value::to_string).unwrap_or_default(),
                });
            if a != b {
                *counts
                    .entry((name.split("_step").next().unwrap_or(name), a, b))
                    .or_default() += 1;
            }
        }
    }
    counts
}

/// Each figure of curves that the first run has, with the other runs' curves added.
fn overlays(sheets: &[Sheet]) -> Vec<Figure> {
    let overlay = |figure: &Figure| {
        let mut merged = Vec::new();
        for (number, sheet) in sheets.iter().enumerate() {
            let Some(Content::Curves(curves)) = sheet
                .results
                .figures
                .iter()
                .find(|other| other.name == figure.name)
                .map(|other| &other.content)
            else {
                continue;
            };
            let labelled = |series: &Series| match series.style {
                Style::Guide => (number == 0).then(|| series.clone()),
                _ => Some(Series {
                    label: format!("{}: {}", sheet.side.label, series.label),
                    ..series.clone()
                }),
            };
            merged.extend(curves.iter().filter_map(labelled));
        }
        Figure::curves(
            &figure.name,
            &figure.title,
            &figure.caption,
            [figure.x.clone(), figure.y.clone()],
            merged,
        )
    };
    sheets
        .first()
        .into_iter()
        .flat_map(|sheet| &sheet.results.figures)
        .filter_map(overlay)
        .collect()
}
