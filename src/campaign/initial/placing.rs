//! A file's samples become a function on the whole domain.

use std::sync::Arc;

use super::interpolant::{Interpolant, STENCIL};
use super::shape::Function;
use crate::campaign::error::{Complaint, complaint};
use crate::campaign::input::{SampledState, check_room};
use crate::campaign::walls::TOLERANCE;
use crate::rounding::rounded_to;
use crate::solver::{FourierSeries, evenly_spaced, max_abs};
use crate::wording::{exact, number};

/// How far, in spacings, the digits of a table may leave an x from where it belongs.
const ROUNDING: f64 = 0.02;

/// The same, if x is printed with so few digits that they explain it.
const COARSE_ROUNDING: f64 = 0.25;

/// An interpolant that overshoots by this part of the samples' range gets a note.
const NOTED_OVERSHOOT: f64 = 0.1;
/// By this part, and because of their spacing, it is another state.
const REFUSED_OVERSHOOT: f64 = 0.5;

/// The most memory that a state takes, until it has been held against a grid and copied.
const BYTES_A_SAMPLE: usize = 100;
/// A Fourier series passes through a transform on eight times the points.
const BYTES_A_SAMPLE_OF_A_RING: usize = 270;

/// The domain, in the units of the samples.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub ends: [f64; 2],
    /// u at each wall; `None` on a ring.
    pub walls: Option<[f64; 2]>,
    /// Whether the last value of a column without x lies at the right end.
    pub has_both_ends: bool,
}

/// Each text speaks of the file as "it".
pub struct Placed {
    /// On [-1, 1], with u in the units of the samples.
    pub function: Function,
    /// Where its pieces meet.
    pub knots: Vec<f64>,
    pub notes: Vec<String>,
    /// Why the function is not the state that the samples show.
    pub flaw: Option<Complaint>,
}

struct Placing<'a> {
    samples: &'a SampledState,
    extent: Extent,
    /// The samples, with the domain as [-1, 1].
    points: Vec<(f64, f64)>,
    /// How far apart two values of u may be and count as one.
    tolerance: f64,
    notes: Vec<String>,
}

pub fn place(samples: &SampledState, extent: Extent) -> Result<Placed, Complaint> {
    let (u, [from, to]) = (&samples.u, extent.ends);
    check_room(
        u.len()
            * if extent.walls.is_some() {
                BYTES_A_SAMPLE
            } else {
                BYTES_A_SAMPLE_OF_A_RING
            },
    )?;
    let (size, mut notes) = (max_abs(u), Vec::new());
    let x = match &samples.x {
        Some(x) if extent.ends == [-1.0, 1.0] => x.clone(),
        Some(x) => x
            .iter()
            .map(|x| 2.0 * (x - from) / (to - from) - 1.0)
            .collect(),
        None => {
            notes.push(format!(
                "it has no x, so its {} values are spread evenly from x = {} to {}, {}",
                u.len(),
                number(from),
                number(to),
                if extent.has_both_ends {
                    "with both ends"
                } else {
                    "without the repeated end"
                }
            ));
            evenly_spaced(u.len() + usize::from(!extent.has_both_ends))
        }
    };
    let placing = Placing {
        samples,
        extent,
        points: x.into_iter().zip(u.iter().copied()).collect(),
        tolerance: TOLERANCE * size,
        notes,
    };
    match extent.walls {
        Some(walls) => placing.between_walls(walls),
        None => placing.on_ring(),
    }
}

/// The unit of the last digit of the largest value, if all were printed with the same number of
/// decimals, or of digits.
fn last_digit(values: &[f64]) -> f64 {
    let (mut digits, mut lowest, mut highest) = (0, i32::MAX, i32::MIN);
    for value in values.iter().filter(|value| **value != 0.0) {
        let text = format!("{:e}", value.abs()).replace('.', "");
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        let (after, exponent) = (mantissa.len() as i32 - 1, exponent.parse().unwrap_or(0));
        digits = digits.max(after);
        lowest = lowest.min(exponent - after);
        highest = highest.max(exponent);
    }
    10f64.powi(lowest.max(highest - digits))
}

impl Placing<'_> {
    /// The samples may stop up to one spacing short of a wall, as cell centres do.
    fn between_walls(mut self, walls: [f64; 2]) -> Result<Placed, Complaint> {
        let count = self.points.len();
        let (first, last) = (self.points[0].0, self.points[count - 1].0);
        let gaps = [first + 1.0, 1.0 - last];
        let spacings = [self.points[1].0 - first, last - self.points[count - 2].0];
        if self.rounding_of_even_x(ROUNDING / 10.0).is_some() {
            self.notes.push("its x looks evenly spaced but for rounding, and is used as printed, which roughens the state; print x with more digits".to_owned());
        }
        let is_rounding = |side: usize| gaps[side].abs() <= (ROUNDING * spacings[side]).min(2e-4);
        if gaps.iter().all(|gap| gap.abs() <= 1e-6) {
            return Ok(self.interpolated(0));
        } else if (0..2).all(is_rounding) {
            self.note_stretch(last - first);
            self.points
                .iter_mut()
                .for_each(|(x, _)| *x = 2.0 * (*x - first) / (last - first) - 1.0);
            return Ok(self.interpolated(0));
        } else if count < 4
            || (0..2).any(|side| !(-1e-6..=(1.0 + ROUNDING) * spacings[side]).contains(&gaps[side]))
        {
            return Err(self.wrong_extent());
        }
        for side in (0..2).filter(|&side| gaps[side] > 1e-6) {
            let end = self.points.len() - 1;
            let [near, next, third] =
                [0, 1, 2].map(|index| self.points[if side == 0 { index } else { end - index }].1);
            let expected = near + (near - next) * gaps[side] / spacings[side];
            let allowed = (near - next).abs().max((next - third).abs()) + 100.0 * self.tolerance;
            if (expected - walls[side]).abs() > allowed {
                let name = ["left", "right"][side];
                return Err(complaint(
                    format!(
                        "its samples lead to u = {} at the {name} wall, which fixes u = {}",
                        number(expected),
                        number(walls[side])
                    ),
                    format!("change the state, or set `{name}`, or `boundary: periodic`"),
                ));
            }
            self.points
                .insert(side * (end + 1), (2.0 * side as f64 - 1.0, walls[side]));
        }
        self.notes.push(
            "its samples stop short of the walls, so the walls' values of u are added".to_owned(),
        );
        Ok(self.interpolated(0))
    }

    /// The samples may start anywhere, and may end with the first one again.
    fn on_ring(mut self) -> Result<Placed, Complaint> {
        let count = self.points.len();
        let ((first, first_u), (last, last_u)) = (self.points[0], self.points[count - 1]);
        let spacing = (last - first) / (count - 1) as f64;
        let rounding = self.rounding_of_even_x(ROUNDING);
        let is_near = |a: f64, b: f64| (a - b).abs() <= rounding.unwrap_or(ROUNDING) * spacing;
        let is_even =
            (0..count).all(|index| is_near(self.points[index].0, first + index as f64 * spacing));
        let (gap, repeats) = (first + 2.0 - last, is_near(first + 2.0, last));
        let widest = self
            .points
            .windows(2)
            .map(|pair| pair[1].0 - pair[0].0)
            .fold(0.0, f64::max);
        if !repeats
            && !(if is_even {
                is_near(gap, spacing)
            } else {
                (0.0..1.5 * widest).contains(&gap)
            })
        {
            return Err(self.wrong_extent());
        } else if if repeats {
            (first_u - last_u).abs() > self.tolerance
        } else {
            self.jumps_at_the_seam()
        } {
            return Err(complaint(
                format!(
                    "its state is not periodic: it starts at u = {} and ends at {}",
                    number(first_u),
                    number(last_u)
                ),
                "give a state whose ends join, or use `boundary: walls`",
            ));
        }
        self.points.truncate(count - usize::from(repeats));
        let count = self.points.len();
        if !is_even {
            let margin = STENCIL / 2 + 1;
            let indices = -(margin as isize)..(count + margin) as isize + 1;
            self.points = indices.map(|index| self.around(index)).collect();
            let mut placed = self.interpolated(margin);
            let once_round = placed.function;
            placed.function = Arc::new(move |x| once_round(first + (x - first).rem_euclid(2.0)));
            placed
                .knots
                .iter_mut()
                .for_each(|x| *x = (*x + 1.0).rem_euclid(2.0) - 1.0);
            return Ok(placed);
        }
        let start = if is_near(first, -1.0) { -1.0 } else { first };
        if rounding.is_some() {
            self.notes.push(
                "its x is evenly spaced but for rounding, and is taken as exactly even".to_owned(),
            );
        } else {
            self.note_stretch(count as f64 * spacing);
        }
        drop(self.points);
        let series = FourierSeries::new(&self.samples.u[..count]);
        Ok(Placed {
            function: Arc::new(move |x| series.at((x - start).rem_euclid(2.0) - 1.0)),
            knots: evenly_spaced(count + 1),
            notes: self.notes,
            flaw: None,
        })
    }

    /// How far, in spacings, the printed digits may have moved an x. `None` unless x is further than
    /// `least` from even, and those digits explain it.
    fn rounding_of_even_x(&self, least: f64) -> Option<f64> {
        let x = self.samples.x.as_ref().filter(|x| x.len() >= STENCIL)?;
        let spacing = (x[x.len() - 1] - x[0]) / (x.len() - 1) as f64;
        let offset = |(index, at): (usize, &f64)| ((at - x[0]) / spacing - index as f64).abs();
        let furthest = x.iter().enumerate().map(offset).fold(0.0, f64::max);
        (least..COARSE_ROUNDING)
            .contains(&furthest)
            .then(|| (1.001 * last_digit(x) / spacing).min(COARSE_ROUNDING))
            .filter(|&rounding| furthest <= rounding)
    }

    /// The samples of a ring, continued periodically.
    fn around(&self, index: isize) -> (f64, f64) {
        let count = self.points.len() as isize;
        let (x, u) = self.points[index.rem_euclid(count) as usize];
        (x + 2.0 * index.div_euclid(count) as f64, u)
    }

    /// Whether the step from the last sample round to the first is far out of line with all the others.
    fn jumps_at_the_seam(&self) -> bool {
        // How far the step after a sample is from what the slopes beside it lead one to expect.
        let surprise = |index: isize| {
            let [a, b, c, d] = [-1, 0, 1, 2].map(|offset| self.around(index + offset));
            let [before, after] =
                [(a, b), (c, d)].map(|(p, q)| (q.1 - p.1) / (q.0 - p.0) * (c.0 - b.0));
            (
                (c.1 - b.1 - (before + after) / 2.0).abs(),
                before.abs().max(after.abs()),
            )
        };
        let count = self.points.len() as isize;
        let usual = (1..count - 2)
            .map(|index| surprise(index).0)
            .fold(0.0, f64::max);
        let (jump, beside) = surprise(-1);
        count >= 8 && jump > (10.0 * usual).max(2.0 * beside).max(self.tolerance)
    }

    /// `span` is the part of x that is taken for the whole domain, whose own is 2.
    fn note_stretch(&mut self, span: f64) {
        let length = self.extent.ends[1] - self.extent.ends[0];
        if (span / 2.0 - 1.0).abs() > 1e-5 {
            let [given, used] =
                [span / 2.0 * length, length].map(|length| exact(rounded_to(length, 7)));
            self.notes
                .push(format!("its x spans {given}, which is stretched to {used}"));
        }
    }

    fn wrong_extent(&self) -> Complaint {
        let x = self.samples.x.as_deref().unwrap_or(&self.extent.ends);
        let (first, last) = (x[0], x[x.len() - 1]);
        let [from, to] = self.extent.ends.map(|end| exact(rounded_to(end, 7)));
        let counts_rows = x.len() > 3 && x.iter().zip(0..).all(|(&x, row)| x == f64::from(row));
        let other = match self.extent.ends[0] {
            _ if counts_rows => {
                "; if pandas numbered the values, save them with `index=False, header=False`"
            }
            0.0 => ", or change `L`",
            _ if first >= 0.0 => "; for x from 0 to L, set `units: scaled`",
            _ => "",
        };
        complaint(
            format!("its x runs from {first:?} to {last:?}"),
            format!("give x from {from} to {to} in the first column{other}"),
        )
    }

    /// The first and last `margin` points are only there to be interpolated through.
    fn interpolated(mut self, margin: usize) -> Placed {
        let knots = self.points.iter().map(|point| point.0).collect();
        let (interpolant, mut flaw) = (Interpolant(self.points), None);
        if let Some(overshoot) = interpolant
            .overshoot(margin)
            .filter(|found| found.part > NOTED_OVERSHOOT)
        {
            let [from, to] = self.extent.ends;
            let (x, u) = (
                from + (overshoot.x + 1.0) / 2.0 * (to - from),
                number(overshoot.u),
            );
            let what = format!(
                "the curve through its samples swings out to u = {u} at x = {}",
                number(x)
            );
            if overshoot.part > REFUSED_OVERSHOOT
                && overshoot.unevenness > 1.5
                && interpolant.0.len() > 3
            {
                flaw = Some(complaint(
                    format!("{what}, since their spacing is uneven"),
                    "give evenly spaced samples, or more where the gaps are wide",
                ));
            } else {
                self.notes
                    .push(format!("{what}; more samples would pin it down"));
            }
        }
        Placed {
            function: Arc::new(move |x| interpolant.at(x)),
            knots,
            notes: self.notes,
            flaw,
        }
    }
}
