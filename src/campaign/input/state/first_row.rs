//! A header that is made of numbers, and so was read as the first sample: the `0` or `0,1` with
//! which pandas names columns, or the count of the rows.

use super::SampledState;
use crate::campaign::error::quote;

/// Fewer rows than this cannot show that another is out of line with them.
const FEWEST_ROWS: usize = 8;

/// A row that is this many times further out of line than any other may be a header.
const DOUBTFUL: f64 = 2.0;
/// At this many times, it is one.
const CERTAIN: f64 = 10.0;

/// `rows` are the cells of every line that is no comment.
pub fn drop_if_header<'a>(
    samples: &mut SampledState,
    mut rows: impl Iterator<Item = Vec<&'a str>>,
) {
    let Some(first) = rows.next().filter(|_| samples.u.len() > FEWEST_ROWS) else {
        return;
    };
    let is_count = samples.x.is_none() && first == [(samples.u.len() - 1).to_string()];
    let is_names = match samples.x {
        Some(_) => first == ["0", "1"],
        None => first == ["0"],
    };
    if !is_names && !is_count {
        return;
    }
    let is_whole = |cell: &&str| cell.parse::<i64>().is_ok();
    let (count, has_whole) = rows.fold((1, false), |(count, found), cells| {
        (count + 1, found || cells.iter().any(is_whole))
    });
    // Then a line was no sample, and the true header is that one.
    if count != samples.u.len() {
        return;
    }
    // A program that writes `0.0` below would have written the first row so too.
    let (is_unlike, oddness) = (!has_whole, oddness(samples));
    let is_header = match &samples.x {
        Some(x) => x[1..].contains(&0.0) || (is_unlike && oddness > CERTAIN),
        None if is_count => is_unlike || oddness > CERTAIN,
        None => is_unlike && (samples.u[1] == 0.0 || oddness > CERTAIN),
    };
    let row = quote(&first.join(","));
    if is_header {
        samples.u.remove(0);
        if let Some(x) = &mut samples.x {
            x.remove(0);
        }
        let note = format!("its first row, {row}, is read as a header");
        samples.notes.push(note);
    } else if oddness > DOUBTFUL {
        samples.notes.push(format!(
            "its first row, {row}, is read as a sample; remove it if it is a header"
        ));
    }
}

/// How far the first sample is from the line through two near it, over the most that any other is.
fn oddness(samples: &SampledState) -> f64 {
    let position = |index: usize| samples.x.as_ref().map_or(index as f64, |x| x[index]);
    let point = |index: usize| (position(index), samples.u[index]);
    let mut others: Vec<(f64, f64)> = (1..samples.u.len()).map(point).collect();
    others.sort_by(|a, b| a.0.total_cmp(&b.0));
    let miss = |(x, u): (f64, f64), [a, b]: [(f64, f64); 2]| {
        (u - a.1 - (b.1 - a.1) * (x - a.0) / (b.0 - a.0)).abs()
    };
    let usual = others
        .windows(3)
        .map(|three| miss(three[0], [three[1], three[2]]))
        .fold(1e-9 * samples.u[0].abs().max(1.0), f64::max);
    let next = others.partition_point(|other| other.0 < position(0));
    let next = next.clamp(1, others.len() - 1);
    miss(point(0), [others[next - 1], others[next]]) / usual
}
