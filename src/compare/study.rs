//! One study across the runs: its differences, its settings, and its figures laid over one another.

use super::judge::{Difference, Pair};
use super::pairing::pair;
use super::side::{Sheet, Side};
use super::states::States;
use super::tables::{self, Tables};
use crate::analysis::Result;
use crate::analysis::figure::{Axis, Content, Figure, Series, Style};
use crate::analysis::pictures::profile;
use crate::solver::{evenly_spaced, max_abs};
use crate::store::Status;
use crate::wording::{self, count, number};

/// The most pairs whose states are drawn.
const DRAWN: usize = 6;

pub struct StudyComparison {
    pub name: String,
    pub pairs: usize,
    pub differing: usize,
    pub unjudged: usize,
    pub remarks: Vec<String>,
    pub figures: Vec<Figure>,
}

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
) -> Result<StudyComparison> {
    let (first, mut totals) = (sides[0].sheet(name), Totals::default());
    for (side, paired) in sides.iter().zip(paired).skip(1) {
        let rows = match (first, side.sheet(name)) {
            (Some(first), Some(other)) => pair(first, other)?,
            (first, other) => {
                let rows = |sheet: Option<_>| sheet.into_iter().flat_map(Sheet::rows);
                rows(first)
                    .map(|row| [Some(row), None])
                    .chain(rows(other).map(|row| [None, Some(row)]))
                    .collect()
            }
        };
        let (mut pairs, mut unpaired) = (Vec::new(), Vec::new());
        for row in rows {
            match row {
                [Some(a), Some(b)] => pairs.push(Pair {
                    rows: [a, b],
                    tolerance,
                }),
                [Some(row), None] => unpaired.push((row, side.label.as_str())),
                [None, row] => unpaired.extend(row.map(|row| (row, sides[0].label.as_str()))),
            }
        }
        *paired += pairs.len();
        let mut differences = Vec::new();
        for &pair in &pairs {
            let found = totals.add(pair, sides.len() > 2)?;
            differences.extend(found.into_iter().map(|difference| (pair, difference)));
        }
        totals.remarks.extend(speed(&pairs));
        tables
            .differences
            .vstack_mut_owned(tables::differences(&differences)?)?;
        tables
            .unpaired
            .vstack_mut_owned(tables::unpaired(&unpaired)?)?;
        tables
            .settings
            .vstack_mut_owned(tables::settings(&pairs)?)?;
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
        [Axis::linear("scaled time"), Axis::log("relative distance")],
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
    fn add(&mut self, pair: Pair, several_runs: bool) -> Result<Vec<Difference>> {
        let (first, mut differences) = (pair.rows[0], pair.cells());
        if let Some(problem) = pair.problem() {
            for difference in &mut differences {
                (difference.test, difference.allowed) = ("none: different problems", None);
            }
            differences.insert(0, problem);
        } else if pair.both(Status::Done)
            && first.case().kind.stores_frames()
            // The row of an ensemble stands for many solutions.
            && first.number("seed").is_some()
        {
            differences.extend(self.add_states(pair, several_runs)?);
        }
        self.pairs += 1;
        self.unjudged += usize::from(
            differences
                .iter()
                .all(|difference| difference.allowed.is_none()),
        );
        self.differing += usize::from(differences.iter().any(Difference::differs));
        Ok(differences)
    }

    fn add_states(&mut self, pair: Pair, several_runs: bool) -> Result<Vec<Difference>> {
        let final_state = |test| Difference::shown("final state", test, [None; 2]);
        let Some(states) = States::of(pair, pair.is_long())? else {
            return Ok(vec![final_state("none: a solution was removed")]);
        };
        let distance = max_abs(&states.last);
        let mut differences = vec![pair.pointwise(Difference {
            size: Some(distance),
            ..final_state("")
        })];
        let (case, mut label) = (pair.rows[0].case(), pair.rows[0].title());
        if several_runs || label.is_empty() {
            label = format!("{label} {}", pair.rows[1].sheet.side.label)
                .trim()
                .to_owned();
        }
        if let Some(t) = states.parting() {
            differences.push(Difference::shown(
                "t/ν of parting",
                "none: chaos",
                [None, Some(t)],
            ));
            if self.histories.len() < DRAWN {
                self.remarks.push(format!(
                    "The trajectories of {label} have parted by {} = {}, so only their statistics are judged.",
                    case.units.choose("t/ν", "t"),
                    number(t)
                ));
            }
        } else if distance > 0.0 && self.finals.len() < DRAWN {
            let points = profile(case, &evenly_spaced(states.last.len()), &states.last, 1.0);
            self.finals.push(Series::new(&label, Style::Line, points));
        }
        if states.history.iter().any(|point| point.1 > 0.0) && self.histories.len() < DRAWN {
            self.histories
                .push(Series::new(label, Style::Line, states.history));
        }
        Ok(differences)
    }
}

fn speed(pairs: &[Pair]) -> Option<String> {
    let timed: Vec<&Pair> = pairs
        .iter()
        .filter(|pair| pair.both(Status::Done))
        .collect();
    let [first, other] = timed.first()?.rows.map(|row| &row.sheet.side.label);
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

/// Each figure of curves that the first run has, with the other runs' curves added.
fn overlays(sheets: &[Sheet]) -> Vec<Figure> {
    let overlay = |figure: &Figure| {
        let mut merged = Vec::new();
        for (number, sheet) in sheets.iter().enumerate() {
            let Some(Content::Curves(curves)) = sheet
                .results
                .figures
                .iter()
                .find(|other| other.name == figure.name && is_alike(figure, other))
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

/// A user's plots share a name by their place alone, and x may be in other units.
fn is_alike(first: &Figure, other: &Figure) -> bool {
    let is_plot = first.name.starts_with("plot-");
    first.x.label == other.x.label && first.y.label == other.y.label
        || !is_plot && first.x.label != "x"
}
