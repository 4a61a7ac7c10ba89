//! `convergence`: the error at `t_end`, and the order at which it falls with h (Figure 3).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Kind, one_run};
use crate::analysis::figure::{Axis, Series, Style};
use crate::analysis::row::{Row, group_by};
use crate::analysis::study::{Analysis, MOST_CURVES, or_else, points};
use crate::campaign::{Column, KindSpec, Role};
use crate::measure::segment::Segment;
use crate::measure::{Halt, LONG_RUN, Session};
use crate::solver::{Grid, Initial, Setup, Startup, max_abs, max_distance};
use crate::store::{Measurement, StoreError};

const KIND: Kind = Kind {
    spec: KindSpec::stepping(
        "convergence",
        &[],
        &[
            Column::new("error", Role::Error),
            Column::new("observed_order", Role::Diagnostic),
        ],
    ),
    seconds: one_run,
    measure,
    analyse,
};
inventory::submit!(KIND);

/// The settings that change only how a problem is discretised.
const METHOD: [&str; 7] = [
    "h",
    "n",
    "order",
    "operator",
    "startup",
    "local_grids",
    "output",
];

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, setup) = (session.case, &session.case.setup);
    session.recall::<()>()?;
    let run = session.advance(&Segment::whole(case), &mut (), &())?;
    let mut measurement = run.measurement(setup);
    match (run.end, &setup.initial) {
        (Ok(u), Initial::Soliton(soliton)) => {
            let exact = soliton.sample(setup.problem.nu, run.grid.nodes(), case.t_end);
            measurement.set("error", max_distance(&u, &exact) / max_abs(&exact));
            let walls = setup.problem.walls();
            let missed = max_distance(
                &[exact[0], exact[exact.len() - 1]],
                &walls.map(|wall| wall.u()),
            );
            if missed > 1e-9 * max_abs(&exact)
                || walls.iter().any(|wall| wall.derivative().1 != 0.0)
            {
                measurement.add_note("the soliton does not meet the walls, so it is no exact solution; keep it far from them, and their derivatives at 0");
            }
        }
        (Ok(u), _) => measurement.set_series("u", u),
        (Err(_), _) => {}
    }
    Ok(measurement)
}

fn setup<'a>(row: &Row<'a>) -> &'a Setup {
    &row.case().setup
}

/// Of the resolved ones if there are any, the one with the smallest h, then the highest order, then
/// a start-up that keeps that order, then the largest n.
fn finest(rows: &[Row], among: &[usize]) -> Option<usize> {
    among.iter().copied().min_by_key(|&index| {
        let (resolved, setup) = (rows[index].flag("resolved"), setup(&rows[index]));
        (
            Reverse(resolved),
            setup.h.to_bits(),
            Reverse(setup.order),
            setup.startup == Startup::Substeps,
            Reverse(setup.n),
        )
    })
}

fn analyse(analysis: &mut Analysis) -> Result<(), StoreError> {
    let references = against_finest(analysis);
    let along_h = group_by(&analysis.rows, |row| {
        let auto = row.case().auto_n;
        row.is_done().then(|| {
            format!(
                "{auto} {}",
                row.settings_except(if auto {
                    &["h", "output", "n"]
                } else {
                    &["h", "output"]
                })
            )
        })
    });
    for line in &along_h {
        observe_orders(&mut analysis.rows, line.clone(), &references);
    }

    let error = || Axis::log("relative error");
    let against = if references.is_empty() {
        "the exact solution"
    } else {
        "the finest case"
    };
    let mut series = curves(analysis, &along_h, 2, |row| Some(setup(row).h / row.nu()));
    series.extend(slopes(analysis, &along_h));
    let caption = format!(
        "The largest error at t_end, against {against}. Grey lines have the slope of each order."
    );
    analysis.plot(
        "error",
        "Error against step size",
        &caption,
        [Axis::log("h/ν"), error()],
        series,
    );

    let along_n = group_by(&analysis.rows, |row| {
        row.get("error")
            .map(|_| row.settings_except(&["n", "output"]))
    });
    let series = curves(analysis, &along_n, 2, |row| row.get("n"));
    let caption = format!(
        "The largest error at t_end, against {against}. It levels off where the error of the time step takes over."
    );
    analysis.plot(
        "grid",
        "Error against grid order",
        &caption,
        [Axis::linear("n"), error()],
        series,
    );

    let by_method = group_by(&analysis.rows, |row| {
        row.get("error")
            .map(|_| row.settings_except(&["h", "n", "output"]))
    });
    if analysis
        .rows
        .iter()
        .any(|row| setup(row).operator != setup(&analysis.rows[0]).operator)
    {
        let mut series = curves(analysis, &by_method, 1, |row| {
            Some(row.get("seconds")? * row.get("ranks")?)
        });
        // Short times are noisy, and a curve in their order would zigzag.
        series
            .iter_mut()
            .for_each(|series| series.points.sort_by(|a, b| b.1.total_cmp(&a.1)));
        let caption = "The error that each operator reaches in a given time, set-up and output included. Lower and further left is better.";
        analysis.plot(
            "cost",
            "Error against cost",
            caption,
            [Axis::log("core-seconds"), error()],
            series,
        );
    }
    match finest(&analysis.rows, &along_h.concat()) {
        Some(index) => analysis.first_and_last(&analysis.rows[index].clone()),
        None => Ok(()),
    }
}

/// Fills in the error of each case that has no exact solution, and returns each such row's reference.
fn against_finest(analysis: &mut Analysis) -> BTreeMap<usize, usize> {
    let rows = &mut analysis.rows;
    let mut references = BTreeMap::new();
    for family in group_by(rows, |row| {
        (!row.series("u").is_empty()).then(|| row.settings_except(&METHOD))
    }) {
        let Some(reference) = finest(rows, &family) else {
            continue;
        };
        let (fine, truth) = (rows[reference].case(), rows[reference].series("u"));
        let grid = Grid::new(fine.setup.operator, fine.setup.n);
        for index in family {
            references.insert(index, reference);
            let case = rows[index].case();
            if case.id != fine.id {
                let own = Grid::new(case.setup.operator, case.setup.n);
                let truth = if own.nodes() == grid.nodes() {
                    truth.to_vec()
                } else {
                    grid.interpolate(truth, own.nodes())
                };
                let error = max_distance(rows[index].series("u"), &truth) / max_abs(&truth);
                rows[index].set("error", error);
            }
        }
    }
    if let Some(&first) = references.values().next() {
        let chaos = if rows[first].case().scaled_time() >= LONG_RUN {
            " Over so long a run, chaos may part any two trajectories."
        } else {
            ""
        };
        let example = rows[first].title(analysis.study);
        analysis.remarks.push(format!("With no exact solution, errors are taken against the finest case of each problem, such as {example}, whose own error is empty.{chaos}"));
    }
    references
}

fn observe_orders(rows: &mut [Row], mut line: Vec<usize>, references: &BTreeMap<usize, usize>) {
    line.sort_by_key(|&index| Reverse(setup(&rows[index]).h.to_bits()));
    let (own, reference) = (
        setup(&rows[line[0]]),
        references.get(&line[0]).map(|&index| setup(&rows[index])),
    );
    let floor = reference
        .filter(|fine| (fine.order, fine.startup) == (own.order, own.startup))
        .map_or(0.0, |fine| fine.h);
    // At the reference's own step the error in time cancels, and leaves no order to observe.
    let point = |row: &Row| Some((setup(row).h, row.get("error")?)).filter(|&(h, _)| h > floor);
    for (place, &index) in line.iter().enumerate() {
        let larger = line[..place]
            .iter()
            .map(|&other| &rows[other])
            .rfind(|other| setup(other).h > setup(&rows[index]).h);
        let points = larger.and_then(point).zip(point(&rows[index]));
        rows[index].set(
            "observed_order",
            points.and_then(|(coarse, fine)| order(coarse, fine, floor)),
        );
    }
}

/// The p for which two points `(h, error)` lie on `C (h^p - floor^p)`. A reference of the same
/// method at the step `floor` shares part of the error, which would make order 1 look like 1.58.
fn order(coarse: (f64, f64), fine: (f64, f64), floor: f64) -> Option<f64> {
    let plain = (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln();
    let hidden = |p: f64, h: f64| (1.0 - (floor / h).powf(p)).ln();
    let excess =
        |p: f64| p + (hidden(p, coarse.0) - hidden(p, fine.0)) / (coarse.0 / fine.0).ln() - plain;
    let (mut low, mut high) = (1e-3, plain);
    if floor == 0.0 || excess(low) > 0.0 {
        return Some(plain).filter(|plain| plain.is_finite());
    }
    for _ in 0..60 {
        let middle = f64::midpoint(low, high);
        *(if excess(middle) > 0.0 {
            &mut high
        } else {
            &mut low
        }) = middle;
    }
    Some(high)
}

/// The error along each group that has at least so many points.
fn curves(
    analysis: &Analysis,
    groups: &[Vec<usize>],
    least: usize,
    x: fn(&Row) -> Option<f64>,
) -> Vec<Series> {
    let long: Vec<Vec<usize>> = groups
        .iter()
        .filter(|group| group.len() >= least)
        .cloned()
        .collect();
    let curve = |(label, rows): (String, Vec<Row>)| {
        Series::new(
            or_else(label, "measured"),
            Style::LineAndMarkers,
            points(&rows, |row| x(row).zip(row.get("error"))),
        )
    };
    analysis
        .named(&long, MOST_CURVES)
        .into_iter()
        .map(curve)
        .collect()
}

/// For each order, a line of that slope just under its first curve.
fn slopes(analysis: &Analysis, lines: &[Vec<usize>]) -> Vec<Series> {
    let mut guides = BTreeMap::new();
    for (_, rows) in analysis.named(lines, MOST_CURVES) {
        let (points, order) = (
            points(&rows, |row| {
                Some((setup(row).h / row.nu(), row.get("error")?))
            }),
            setup(&rows[0]).order.get() as i32,
        );
        if let [(least, _), .., (most, _)] = points[..] {
            // The lowest constant belongs to a point that neither round-off nor a large step has lifted.
            let constant = points
                .iter()
                .map(|(h, error)| error / h.powi(order))
                .fold(f64::INFINITY, f64::min);
            let line = [least, most].map(|h| (h, 0.4 * constant * h.powi(order)));
            guides.entry(order).or_insert_with(|| {
                Series::new(format!("slope {order}"), Style::Guide, line.to_vec())
            });
        }
    }
    guides.into_values().collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_observed_order_allows_for_the_error_of_the_reference() {
        for (p, floor) in [(1.0, 1.0), (4.0, 1.0), (2.0, 0.0)] {
            let point = |h: f64| (h, 3.0 * (h.powf(p) - f64::powf(floor, p)));
            assert!((super::order(point(4.0), point(2.0), floor).unwrap() - p).abs() < 1e-9);
        }
    }
}
