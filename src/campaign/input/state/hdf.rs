//! The last state in an HDF5 or netCDF-4 file with the arrays `x` and `u`, such as a `solution.h5`.

use std::path::Path;

use hdf5::{Dataset, Group};

use super::SampledState;
use super::dimensions::{Frames, MOST_POINTS, is_bare_dimension};
use super::stored::{self, Encoding};
use crate::campaign::error::{Complaint, complaint, quote};
use crate::campaign::input::keyword;
use crate::solver::max_abs;

impl From<hdf5::Error> for Complaint {
    fn from(error: hdf5::Error) -> Self {
        complaint(
            format!("cannot read a state from it ({error})"),
            "name the `solution.h5` of a finished case, or a file with real arrays `x` and `u`",
        )
    }
}

/// It takes `final`, which holds the last state on more points, if the file has that.
pub fn read(path: &Path) -> Result<SampledState, Complaint> {
    let file = crate::hdf5_files::options().open(path)?;
    let root = file.as_group()?;
    let fine = file.group("final").ok();
    let LastState {
        mut x,
        mut u,
        mut notes,
    } = LastState::read(fine.as_ref().unwrap_or(&root))?;
    if fine.is_some() && LastState::read(&root).is_ok_and(|frame| frame.strays_from(&x, &u)) {
        notes.push("the state is read from its `final/u`, which the last frame of its `u` differs from; to start from that frame, delete the group `final` in a copy".to_owned());
    }

    let length = file
        .attr("id")
        .and(file.attr("L"))
        .and_then(|length| length.read_raw::<f64>());
    let solved_at = length.ok().and_then(|length| length.first().copied());
    if let Some(length) = solved_at {
        if stored::text(&file, "units").as_deref() == Some("scaled") {
            x.iter_mut().for_each(|x| *x = 2.0 * *x / length - 1.0);
            u.iter_mut().for_each(|u| *u *= length / 2.0);
        }
        if stored::text(&file, "boundary").as_deref() == Some("periodic") && !u.is_empty() {
            x.push(x[0] + 2.0);
            u.push(u[0]);
        }
    }
    Ok(SampledState {
        solved_at,
        notes,
        ..SampledState::new(Some(x), u)
    })
}

/// The latest frame of a group's `u`.
struct LastState {
    x: Vec<f64>,
    u: Vec<f64>,
    notes: Vec<String>,
}

impl LastState {
    fn read(group: &Group) -> Result<Self, Complaint> {
        let (x, u) = (array(group, "x")?, array(group, "u")?);
        if x.size() > MOST_POINTS {
            return Err(complaint(
                format!("it is over the limit of {MOST_POINTS} points"),
                "save the state on fewer",
            ));
        }
        if is_bare_dimension(&x) {
            return Err(complaint(
                "it has a dimension `x`, but no values of x",
                "add them, as with xarray's `assign_coords(x=…)`, or save the state alone as .npy",
            ));
        }
        let (frames, mut notes) = (Frames::of(group, &x, &u)?, Vec::new());
        let state = frames.at(frames.latest)?;
        if frames.latest + 1 < frames.count {
            notes.push(format!(
                "the state is frame {} of its {}, which has the latest time",
                frames.latest + 1,
                frames.count
            ));
        }
        // Unwritten frames come last, so a few of the others stand for all.
        let halved = |index: &usize| (*index > 0).then_some(index / 2);
        let is_zero = |u: &[f64]| u.iter().all(|&u| u == 0.0);
        if is_zero(&state)
            && std::iter::successors(frames.latest.checked_sub(1), halved)
                .any(|index| frames.at(index).is_ok_and(|u| !is_zero(&u)))
        {
            notes.push("its last frame, which is the state, is zero everywhere, though earlier ones are not; if it was never written, cut off the empty frames".to_owned());
        }
        let positions = x
            .read_raw()
            .map_err(|error| stored::unreadable(&x, error))?;
        let encoding = Encoding::of(&u, "u")?;
        notes.extend(encoding.note_on_zeros(&state));
        Ok(Self {
            x: Encoding::of(&x, "x")?.whole(positions)?,
            u: encoding.whole(state)?,
            notes,
        })
    }

    /// Whether it is further from a state on other points than the gaps between those can explain.
    fn strays_from(&self, x: &[f64], u: &[f64]) -> bool {
        let bends = u.windows(3).map(|u| (u[0] - 2.0 * u[1] + u[2]).abs());
        let (bend, noise) = (bends.fold(0.0, f64::max), 1e-6 * max_abs(u));
        self.x.iter().zip(&self.u).any(|(&at, value)| {
            let next = x.partition_point(|&x| x <= at);
            (1..x.len()).contains(&next) && {
                let part = (at - x[next - 1]) / (x[next] - x[next - 1]);
                let line = u[next - 1] + part * (u[next] - u[next - 1]);
                (value - line).abs() > noise + 2.0 * (part * (1.0 - part)).sqrt() * bend
            }
        })
    }
}

fn array(group: &Group, name: &str) -> Result<Dataset, Complaint> {
    let members = group.member_names()?;
    let members: Vec<&str> = members.iter().map(String::as_str).collect();
    match keyword(name, &members) {
        Some(found) => Ok(group.dataset(found)?),
        None => Err(complaint(
            format!(
                "it has no array `{name}`, only {}",
                quote(&members.join(", "))
            ),
            "name the positions `x` and the state `u`",
        )),
    }
}
