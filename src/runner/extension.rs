//! Finds the stored run that a case with a later `t_end` can go on from, or says why there is none.
//!
//! One that is half done is finished first. That takes no more steps than going on from its checkpoint,
//! and the result does not depend on where it was stopped.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use serde::{Deserialize, Serialize};

use crate::campaign::{Campaign, Case, CaseId, Settings, Value};
use crate::kinds::{can_extend, specs};
use crate::store::{
    Batch, Folder, Origin, Stage, StoreError, StoredRun, StoredSettings, stored_settings,
};

/// The settings that may change by themselves when `t_end` does, besides a kind's own times.
const FOLLOW_T_END: [&str; 6] = [
    "t_end",
    "h",
    "n",
    "output.from_step",
    "output.to_step",
    "output.every_steps",
];

/// What a shorter run means for a case.
#[derive(Clone)]
pub enum Extension {
    From(Origin),
    /// Why the case starts again, and what to set.
    Impossible(String),
}

/// A half-done run that the campaign no longer has, and that one of its cases waits for.
#[derive(Clone, Serialize, Deserialize)]
pub struct HalfDone {
    pub id: CaseId,
    /// The place of that longer case.
    pub longer: usize,
    /// The fraction that its checkpoint holds.
    pub saved: f64,
    numbers: BTreeMap<String, f64>,
}

impl HalfDone {
    pub fn case(&self, cases: &[&Case]) -> Case {
        cases[self.longer].shortened(self.id, &self.numbers)
    }
}

/// The stored runs in a folder that differ from some cases only in what follows `t_end`.
pub struct ShorterRuns<'a> {
    folder: &'a Folder,
    families: Families,
    by_family: HashMap<u64, Vec<(CaseId, StoredRun)>>,
}

impl<'a> ShorterRuns<'a> {
    /// Looks for relatives of `unfinished`, which are among `cases`.
    pub fn find(
        folder: &'a Folder,
        cases: &[&Case],
        unfinished: &[&Case],
    ) -> Result<Self, StoreError> {
        let families = Families::new();
        let stepping = unfinished.iter().filter(|case| case.kind.stores_frames());
        let wanted: HashSet<u64> = stepping.map(|case| families.of_case(case)).collect();
        let mut by_family: HashMap<u64, Vec<_>> = HashMap::new();
        if !wanted.is_empty() {
            let unrelated = cases
                .iter()
                .filter(|case| !wanted.contains(&families.of_case(case)));
            let passed_over: HashSet<CaseId> =
                unrelated.chain(unfinished).map(|case| case.id).collect();
            let same_batch = Stage::Done(Some(Batch::of(cases)));
            let last_run = LazyCell::new(|| Campaign::load(&folder.campaign_path(), &specs()).ok());
            for id in folder
                .stored_cases()?
                .into_iter()
                .filter(|id| !passed_over.contains(id))
            {
                // Which cases of one batch have finished depends on when it was killed, and no result may.
                let stored = folder.case(id).stored_run();
                let Some(mut run) = stored.filter(|run| run.stage != same_batch) else {
                    continue;
                };
                if run.settings.is_empty() {
                    let mut known = last_run.iter().flat_map(Campaign::cases);
                    let case = known.find(|case| case.id == id);
                    run.settings = case.map(stored_settings).unwrap_or_default();
                }
                let family = families.of_stored(&run.settings);
                if wanted.contains(&family) {
                    by_family.entry(family).or_default().push((id, run));
                }
            }
        }
        Ok(Self {
            folder,
            families,
            by_family,
        })
    }

    /// From the furthest run that allows it. If none does, the obstacles are those of the furthest.
    /// A case that has work of its own stored waits for no other.
    pub fn extension(&self, case: &Case, has_begun: bool) -> Option<Extension> {
        if self.by_family.is_empty() {
            return None;
        }
        let relatives = self.by_family.get(&self.families.of_case(case))?.iter();
        let mut shorter: Vec<(Origin, &StoredRun)> = relatives
            .filter(|(_, run)| !has_begun || matches!(run.stage, Stage::Done(_)))
            .filter(|(_, run)| is_shorter(&run.settings, case))
            .filter_map(|(id, run)| Some((origin(*id, &run.settings)?, run)))
            .collect();
        shorter.sort_by_key(|(origin, run)| match run.stage {
            Stage::Done(_) => (Reverse(origin.steps), false),
            Stage::HalfDone(saved) => (Reverse((saved * origin.steps as f64).round() as u64), true),
        });
        let mut first_obstacles = None;
        for (origin, run) in shorter {
            let obstacles = self.obstacles(origin, run, case);
            if obstacles.is_empty() {
                return Some(Extension::From(origin));
            }
            first_obstacles.get_or_insert(obstacles);
        }
        first_obstacles.map(|obstacles| Extension::Impossible(obstacles.join("; also, ")))
    }

    /// The run that the case at this place goes on from, if that is still to be finished.
    pub fn half_done(&self, origin: Origin, cases: &[&Case], longer: usize) -> Option<HalfDone> {
        let relatives = self.by_family.get(&self.families.of_case(cases[longer]))?;
        let (id, run) = relatives.iter().find(|(id, _)| *id == origin.id)?;
        let Stage::HalfDone(saved) = run.stage else {
            return None;
        };
        let numeric = |(name, value): (&String, &Value)| match *value {
            Value::Number(number) => Some((name.clone(), number)),
            _ => None,
        };
        Some(HalfDone {
            id: *id,
            longer,
            saved,
            numbers: run.settings.iter().filter_map(numeric).collect(),
        })
    }

    fn obstacles(&self, origin: Origin, run: &StoredRun, case: &Case) -> Vec<String> {
        let (stored, mut obstacles) = (self.folder.case(origin.id), Vec::new());
        let is_done = matches!(run.stage, Stage::Done(_));
        if run.stage == Stage::Done(None) {
            obstacles.push(
                "that run was stored by format 1, which kept no state to go on from; the new run keeps one".to_owned(),
            );
        }
        if run.settings.get("h") != case.settings.get("h") {
            obstacles.push(changed_step(case));
            return obstacles;
        }
        if !origin.has_frames_for(case) {
            obstacles.push(changed_frames(origin, case));
        } else if is_done && origin.gives_frames_to(case) && !stored.has_solution() {
            obstacles.push(format!(
                "that run's solution.h5 was removed; keep it, or store only later frames, with an `output.from` above {}",
                case.steps_as_input(origin.steps as f64)
            ));
        }
        let named = |&name| Some((name, run.settings.get::<str>(name)?.clone()));
        let earlier: Settings = case.settings.keys().filter_map(named).collect();
        obstacles.extend(can_extend(&earlier, case).err());
        if obstacles.is_empty() && is_done && !stored.has_end_state() {
            obstacles.push("that run's end.bin was removed; keep it".to_owned());
        }
        obstacles
    }
}

/// Whether any of `cases` is a longer run of one of `earlier`.
pub fn lengthens_any(cases: &[&Case], earlier: &[&Case]) -> bool {
    let families = Families::new();
    let mut by_family: HashMap<u64, Vec<&Case>> = HashMap::new();
    for case in cases {
        by_family
            .entry(families.of_case(case))
            .or_default()
            .push(case);
    }
    earlier.iter().any(|earlier| {
        by_family
            .get(&families.of_case(earlier))
            .is_some_and(|relatives| {
                let settings = stored_settings(earlier);
                relatives.iter().any(|case| is_shorter(&settings, case))
            })
    })
}

fn changed_step(case: &Case) -> String {
    let cure = match case.setup.accuracy {
        Some(_) => "give `output.every`, and keep every t_end a whole multiple of it",
        None => "keep every t_end a whole multiple of `h`",
    };
    format!("the step would change, since it is shortened to divide t_end; {cure}")
}

fn changed_frames(origin: Origin, case: &Case) -> String {
    let time = |steps: u64| case.steps_as_input(steps as f64);
    let mut keys = vec![format!("every: {}", time(origin.every))];
    if origin.from > 0 || case.output.from > 0 {
        keys.push(format!("from: {}", time(origin.from)));
    }
    if origin.to < origin.steps {
        keys.push(format!("to: {}", time(origin.to)));
    }
    format!(
        "the frame times would change; set `output: {{{}}}` to keep them",
        keys.join(", ")
    )
}

fn number(settings: &StoredSettings, name: &str) -> Option<f64> {
    settings.get(name)?.number()
}

fn origin(id: CaseId, settings: &StoredSettings) -> Option<Origin> {
    let step = |name| number(settings, name).map(|step| step as u64);
    Some(Origin {
        id,
        steps: steps(settings)? as u64,
        from: step("output.from_step")?,
        to: step("output.to_step")?,
        every: step("output.every_steps")?,
    })
}

fn steps(settings: &StoredSettings) -> Option<f64> {
    Some((number(settings, "t_end")? / number(settings, "h")?).round())
}

/// Whether a relative ends earlier, with an `h` and `n` that differ only as `t_end` can make them.
fn is_shorter(earlier: &StoredSettings, case: &Case) -> bool {
    let judge = || {
        let pair = |name| Some((number(earlier, name)?, case.settings.get(name)?.number()?));
        let (t_end, h, n) = (pair("t_end")?, pair("h")?, pair("n")?);
        // A step that was shortened was asked for as less than t_end / (steps - 1).
        let could_be_shortened =
            |h: f64, steps: f64, other: f64| h < other && other * (steps - 1.0) < h * steps;
        let shortened = could_be_shortened(h.0, steps(earlier)?, h.1)
            || (case.shortened_from.is_some() && could_be_shortened(h.1, case.steps as f64, h.0));
        let same_method = (h.0 == h.1 && n.0 == n.1) || (shortened && (n.0 == n.1 || case.auto_n));
        Some(t_end.0 < t_end.1 && same_method)
    };
    judge().unwrap_or(false)
}

/// Gives the same number to cases that agree in all settings but those that may follow `t_end`.
struct Families {
    ignored: Vec<&'static str>,
}

impl Families {
    fn new() -> Self {
        let keys = specs().into_iter().flat_map(|kind| kind.keys);
        let times = keys.filter(|key| key.is_time).map(|key| key.name);
        Self {
            ignored: times.chain(FOLLOW_T_END).collect(),
        }
    }

    fn of_case(&self, case: &Case) -> u64 {
        self.of(case.settings.iter().map(|(name, value)| (*name, value)))
    }

    fn of_stored(&self, settings: &StoredSettings) -> u64 {
        self.of(settings.iter().map(|(name, value)| (name.as_str(), value)))
    }

    fn of<'a>(&self, settings: impl Iterator<Item = (&'a str, &'a Value)>) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (name, value) in settings.filter(|(name, _)| !self.ignored.contains(name)) {
            name.hash(&mut hasher);
            match value {
                Value::Text(text) => text.hash(&mut hasher),
                other => other.number().map(f64::to_bits).hash(&mut hasher),
            }
        }
        hasher.finish()
    }
}
