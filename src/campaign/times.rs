//! `h`, `t_end` and `output`, turned into whole numbers of steps.

use super::domain::Domain;
use super::error::Fault;
use super::input::Node;
use super::scope::{Scope, out_of_range};
use super::{KindSpec, Output, Units};
use crate::rounding::{rounded, rounded_to, whole};
use crate::solver::{Scaling, Setup};
use crate::wording::exact;

pub const OUTPUT_KEYS: [&str; 4] = ["every", "from", "to", "points"];

const MOST_POINTS: f64 = 1e7;
/// In one `solution.h5`.
const MOST_GIGABYTES: f64 = 20.0;

/// By default a case stores this many frames, or up to twice as many if that divides better.
const FRAMES: u64 = 200;

/// A step that is advised for the frames' sake takes at most this part more steps.
const MOST_EXTRA_STEPS: f64 = 1.0;

/// In the paper's units.
pub struct Times {
    pub t_end: f64,
    pub steps: u64,
    pub shortened_from: Option<f64>,
    pub output: Output,
    pub notes: Vec<String>,
}

impl Times {
    /// Shortens the set-up's step until it divides `t_end`, and if it was chosen, the time between frames.
    pub fn fit(
        kind: &KindSpec,
        scope: &Scope,
        domain: Domain,
        setup: &mut Setup,
    ) -> Result<Self, Fault> {
        let output = scope.get("output").filter(|_| kind.stores_frames());
        let wanted = WantedOutput::read(output.map(|binding| binding.node), scope, domain)?;
        let h = match wanted.every {
            Some(every) if scope.is_auto("h") => {
                step_dividing(every, setup.h, Scaling::of(domain.nu).paper_time(1.0))
            }
            _ => rounded(setup.h),
        };
        let t_end = match kind.steps {
            true => domain.paper_time(scope.checked("t_end", "positive", |t| t > 0.0)?),
            false => 0.0,
        };
        let (h, steps, shortened_from) = if kind.searches_h {
            // This h only chooses the grid, which must not depend on a value that is otherwise unused.
            (
                Scaling::of(domain.nu).paper_time(Setup::USUAL_STEP),
                0,
                None,
            )
        } else if t_end / h > Setup::MOST_STEPS {
            return Err(too_many_steps(
                scope.required("t_end")?.node,
                t_end / h,
                domain.units,
            ));
        } else {
            let steps = if kind.steps {
                Setup::steps_to(t_end, h)
            } else {
                0.0
            };
            match whole(t_end / h) == Some(steps) {
                true => (h, steps as u64, None),
                false => (rounded(t_end / steps), steps as u64, Some(h)),
            }
        };
        let (output, notes) = wanted.in_steps(h, steps, t_end, domain)?;
        setup.h = h;
        Ok(Self {
            t_end,
            steps,
            shortened_from,
            output,
            notes,
        })
    }
}

fn too_many_steps(t_end: &Node, steps: f64, units: Units) -> Fault {
    let cure = match units {
        Units::Paper => {
            "times are in the paper's units, so write a scaled time as `100 * nu`, or add `units: scaled`"
        }
        Units::Scaled => "use a larger h or a smaller t_end",
    };
    t_end.fault(
        format!(
            "t_end / h is {steps:.1e} steps, over the limit of {:e},",
            Setup::MOST_STEPS
        ),
        cure,
    )
}

/// The longest step up to `longest` that divides `every`. If one at most a quarter shorter divides
/// the scaled unit of time as well, it is that one, which any whole `t_end` then leaves as it is.
fn step_dividing(every: f64, longest: f64, unit: f64) -> f64 {
    let mut steps = steps_dividing(every, longest, 0.25);
    let first = every / Setup::steps_to(every, longest);
    rounded(steps.find(|h| whole(unit / h).is_some()).unwrap_or(first))
}

/// The steps up to `longest` that divide a time, from the longest until they take the part `extra` more.
fn steps_dividing(time: f64, longest: f64, extra: f64) -> impl Iterator<Item = f64> + Clone {
    let least = Setup::steps_to(time, longest);
    (0..=(least * extra).min(1e3) as u32).map(move |more| time / (least + f64::from(more)))
}

/// `output` as written, with its times in the paper's units.
struct WantedOutput<'a> {
    node: Option<&'a Node>,
    every: Option<f64>,
    from: Option<f64>,
    to: Option<f64>,
    points: Option<f64>,
}

impl<'a> WantedOutput<'a> {
    fn read(node: Option<&'a Node>, scope: &Scope, domain: Domain) -> Result<Self, Fault> {
        let [every, from, to, points] = scope.numbers(node, "output", OUTPUT_KEYS)?;
        let [every, from, to] = [every, from, to].map(|t| t.map(|t| domain.paper_time(t)));
        let wanted = Self {
            node,
            every,
            from,
            to,
            points,
        };
        wanted.check("every", every.map(|t| domain.time(t)), "positive", |t| {
            t > 0.0
        })?;
        let fits = |points: f64| (2.0..=MOST_POINTS).contains(&points) && whole(points).is_some();
        wanted.check(
            "points",
            points,
            "a whole number from 2 to the limit of 1e7",
            fits,
        )?;
        Ok(wanted)
    }

    /// `value` is in the study's units.
    fn check(
        &self,
        key: &str,
        value: Option<f64>,
        wanted: &str,
        test: impl Fn(f64) -> bool,
    ) -> Result<(), Fault> {
        let (Some(node), Some(value)) = (self.node, value.filter(|&value| !test(value))) else {
            return Ok(());
        };
        let node = node
            .fields("output", &OUTPUT_KEYS)?
            .get(key)
            .unwrap_or(node);
        Err(out_of_range(node, &format!("output.{key}"), value, wanted))
    }

    /// Each time is moved to the nearest step, with a note.
    fn in_steps(
        &self,
        h: f64,
        steps: u64,
        t_end: f64,
        domain: Domain,
    ) -> Result<(Output, Vec<String>), Fault> {
        let step = |t: f64| (t / h).round() as u64;
        let shown = |t: Option<f64>| t.map(|t| domain.time(t));
        let (from, to) = (self.from.map_or(0, step), self.to.map_or(steps, step));
        self.check("from", shown(self.from), "from 0 to t_end", |t| {
            t >= 0.0 && from <= steps
        })?;
        self.check("to", shown(self.to), "no earlier than `from`", |t| {
            t >= 0.0 && to >= from
        })?;
        let to = to.min(steps);
        let every = self
            .every
            .map_or((to - from) / FRAMES, step)
            .min(steps)
            .max(1);
        let usual_points =
            (2.0 * domain.length.ceil()).clamp(128.0, 2048.0) + f64::from(!domain.is_ring());
        let points = self.points.unwrap_or(usual_points).round() as usize;
        let output = Output {
            from,
            to,
            every,
            points,
        };
        if let Some(node) = self.node.filter(|_| output.bytes() > 1e9 * MOST_GIGABYTES) {
            return Err(node.fault(
                format!(
                    "the output comes to {:.0} GB, over the limit of {MOST_GIGABYTES} GB a case,",
                    output.bytes() / 1e9
                ),
                "use a larger `every`, fewer `points`, or a window with `from` and `to`",
            ));
        }

        let moved = |(word, given, used): (&str, Option<f64>, u64)| {
            let given = given.filter(|t| {
                (t / h).min(steps as f64) != used as f64 && whole(t / h) != Some(used as f64)
            })?;
            let shown = |digits| {
                [used as f64 * h, given].map(|t| {
                    exact(rounded_to(Scaling::of(domain.nu).time(t), digits))
                        + domain.units.choose(" ν", "")
                })
            };
            let [used, given] = (5..14).map(shown).find(|[used, given]| used != given)?;
            Some(format!(
                "frames are stored {word} {used}, since {given} is not a whole number of steps"
            ))
        };
        let times = [
            ("every", self.every, every),
            ("from", self.from, from),
            ("up to", self.to, to),
        ];
        let mut notes: Vec<String> = times.into_iter().filter_map(moved).collect();
        if let Some(last) = notes.last_mut() {
            *last += &format!("; {}", self.cure(h, t_end, domain));
        }
        Ok((output, notes))
    }

    /// What to set so that every time is a whole number of steps, none longer than `h`.
    fn cure(&self, h: f64, t_end: f64, domain: Domain) -> String {
        let written = |t: f64| {
            exact(rounded_to(Scaling::of(domain.nu).time(t), 13)) + domain.units.choose(" * nu", "")
        };
        let times = [self.every, self.from, self.to].into_iter().flatten();
        let times: Vec<f64> = times.filter(|&t| 0.0 < t && t < t_end).collect();
        let shortest = times.iter().copied().fold(t_end, f64::min);
        let mut steps = steps_dividing(shortest, h, MOST_EXTRA_STEPS)
            .filter(|h| times.iter().all(|t| whole(t / h).is_some()));
        if let Some(h) = steps.clone().find(|h| whole(t_end / h).is_some()) {
            format!("set `h: {}` to get those times", written(h))
        } else if let Some(h) = steps.next() {
            let t_end = Setup::steps_to(t_end, shortest) * shortest;
            format!(
                "set `h: {}` and `t_end: {}` to get those times",
                written(h),
                written(t_end)
            )
        } else {
            format!("give times that are multiples of `h: {}`", written(h))
        }
    }
}
