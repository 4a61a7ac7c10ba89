//! The order at which the error falls with h.

use std::collections::BTreeMap;

use super::along_h;
use crate::analysis::frame::{Frame, Row};
use crate::analysis::{Analysis, Result};

pub fn fill_orders(analysis: &mut Analysis, references: &BTreeMap<usize, usize>) -> Result<()> {
    let (done, by) = along_h(analysis)?;
    let mut orders = Vec::new();
    for line in done.groups(&by)? {
        let line = line.sorted(&["setting.h"])?;
        let h = |row: Row| analysis.case(row).setup.h;
        let own = &analysis.case(line.row(0)).setup;
        let floor = (references.get(&line.row(0).entry()))
            .map(|&entry| &analysis.study.entries[entry].case.setup)
            .filter(|fine| (fine.order, fine.startup) == (own.order, own.startup))
            .map_or(0.0, |fine| fine.h);
        // At the reference's own step the error in time cancels, and leaves no order to observe.
        let point = |row: Row| Some((h(row), row.number("error")?)).filter(|&(h, _)| h > floor);
        for row in line.rows() {
            let larger = line.rows().find(|&other| h(other) > h(row));
            let points = larger.and_then(point).zip(point(row));
            orders.push((
                row.entry(),
                points.and_then(|(coarse, fine)| order(coarse, fine, floor)),
            ));
        }
    }
    analysis.set("observed_order", orders)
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
