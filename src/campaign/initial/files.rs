//! `initial: {file: PATH}`: each file is read once, and a copy of it goes with the results.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::features::Features;
use super::placing::{Extent, place};
use super::seam::{LastSample, has_equal_ends};
use super::shape::Shape;
use crate::campaign::Units;
use crate::campaign::domain::Domain;
use crate::campaign::error::{Complaint, Fault, complaint, quote};
use crate::campaign::input::{Node, SampledState};
use crate::campaign::scope::Scope;
use crate::campaign::value::digest;
use crate::rounding::rounded_to;
use crate::solver::Wall;
use crate::wording::number;

const NO_EFFECT: &str =
    "`repeated_end` has no effect, since it is for a column without x on a ring";

pub struct StateFiles {
    /// The campaign's folder.
    folder: PathBuf,
    /// The folder of its frozen copies.
    frozen: PathBuf,
    /// By the path as written.
    files: HashMap<String, Rc<File>>,
    /// By the path as written, and the extent.
    placed: HashMap<String, FileState>,
}

struct File {
    path: PathBuf,
    is_frozen: bool,
    samples: SampledState,
    /// Of the samples, and of them with a solution's L, which only scaled units need.
    digests: [u64; 2],
    /// What a ring would make of its values, if it has no x.
    last: LastSample,
    has_equal_ends: bool,
}

/// A file as the state of one case.
#[derive(Clone)]
pub struct FileState {
    pub shape: Arc<Shape>,
    /// What u in the paper's units is multiplied by to be the shape's.
    pub u_factor: f64,
    /// What stands for the file in the case's identity.
    pub digest: String,
    pub notes: Vec<String>,
    /// Whether it would be refused, were it not a results folder's copy.
    pub is_flawed: bool,
}

impl StateFiles {
    pub fn new(folder: &Path, frozen: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            frozen: frozen.to_owned(),
            files: HashMap::new(),
            placed: HashMap::new(),
        }
    }

    /// The file that was read for each path as written.
    pub fn paths(&self) -> BTreeMap<String, PathBuf> {
        let path = |(written, file): (&String, &Rc<File>)| (written.clone(), file.path.clone());
        self.files.iter().map(path).collect()
    }

    /// A copy of each file, by its name in the folder of frozen copies.
    pub fn copies(&self) -> BTreeMap<String, Vec<u8>> {
        let copy = |(written, file): (&String, &Rc<File>)| {
            (name_of_copy(written), file.samples.copy().into_bytes())
        };
        self.files.iter().map(copy).collect()
    }

    /// `repeated_end` is what the user says of a ring's last sample.
    pub fn state(
        &mut self,
        node: &Node,
        repeated_end: Option<bool>,
        scope: &Scope,
        domain: Domain,
        walls: [Wall; 2],
    ) -> Result<FileState, Fault> {
        let written = node.text("initial.file")?;
        let file = self.file(node, scope)?;
        let is_scaled = domain.units == Units::Scaled;
        // A solution keeps its size in the study's units, and is stretched to fit the domain.
        let (ends, u_factor) = match file.samples.solved_at {
            Some(length) if is_scaled => ([-1.0, 1.0], length / domain.length),
            Some(_) => ([-1.0, 1.0], 1.0),
            None => (domain.ends(), domain.scaling().u(1.0)),
        };
        let walls = walls.map(|wall| rounded_to(wall.u() * u_factor, 12));
        let (has_both_ends, doubt) = match domain.is_ring() && file.samples.x.is_none() {
            true => file
                .repeats_end(repeated_end)
                .map_err(|why| about(node, written, why))?,
            false => (true, repeated_end.map(|_| NO_EFFECT.to_owned())),
        };
        let extent = Extent {
            has_both_ends,
            ends,
            walls: Some(walls).filter(|_| !domain.is_ring()),
        };

        let key = format!("{written} {extent:?}");
        if !self.placed.contains_key(&key) {
            let state = file
                .placed(written, extent)
                .map_err(|why| about(node, written, file.with_cure_for_units(why, domain)))?;
            self.placed.insert(key.clone(), state);
        }
        let mut digest = format!("{:016x}", file.digests[usize::from(is_scaled)]);
        if domain.is_ring() && file.samples.x.is_none() && has_both_ends != file.has_equal_ends {
            digest += &format!(", repeated_end: {has_both_ends}");
        }
        let mut state = FileState {
            u_factor,
            digest,
            ..self.placed[&key].clone()
        };
        state
            .notes
            .extend(doubt.map(|doubt| format!("{}: {doubt}", quote(written))));
        let other_length = file
            .samples
            .solved_at
            .filter(|length| (length / domain.length - 1.0).abs() > 1e-9);
        state.notes.extend(other_length.map(|length| {
            format!(
                "{} was solved at L = {}, and is stretched to this domain",
                quote(written),
                number(length)
            )
        }));
        Ok(state)
    }

    /// A frozen copy comes before the file itself, so that stored results keep their cases.
    fn file(&mut self, node: &Node, scope: &Scope) -> Result<Rc<File>, Fault> {
        let written = node.text("initial.file")?;
        if let Some(file) = self.files.get(written) {
            return Ok(file.clone());
        }
        let (copy, original) = (
            self.frozen.join(name_of_copy(written)),
            self.folder.join(written),
        );
        let is_frozen = copy.exists();
        let path = if is_frozen { copy } else { original.clone() };
        let read = if is_frozen {
            SampledState::read_copy
        } else {
            SampledState::read
        };
        let mut samples = read(&path).map_err(|error| {
            let line = error.position.map(|(line, _)| format!(", line {line}"));
            let relative = if path.exists() {
                ""
            } else {
                ", which is relative to the campaign file; if the file is gone, the `campaign.yaml` in a results folder that used it runs from a kept copy"
            };
            node.fault(
                format!(
                    "{}{}: {},",
                    quote(written),
                    line.unwrap_or_default(),
                    error.what
                ),
                error.cure + relative,
            )
        })?;
        let is_same = |other: SampledState| other.x == samples.x && other.u == samples.u;
        if is_frozen && original.is_file() && !SampledState::read(&original).is_ok_and(is_same) {
            scope.base.warn(node.fault(
                format!("the frozen copy {} was read, and {} differs from it,", path.display(), original.display()),
                "to use that file, run the original campaign, or a copy of this one under another name",
            ));
        }

        let plain = digest(&samples.identity(false));
        let with_length = samples.solved_at.map(|_| digest(&samples.identity(true)));
        let digests = [plain, with_length.unwrap_or(plain)];
        let (last, has_equal_ends) = (LastSample::of(&samples.u), has_equal_ends(&samples.u));
        if !is_frozen && samples.x.is_none() {
            match (last, has_equal_ends) {
                (LastSample::Repeated, false) => samples.repeated_end = Some(true),
                (LastSample::Distinct, true) => samples.repeated_end = Some(false),
                _ => {}
            }
        }
        let file = Rc::new(File {
            path,
            is_frozen,
            samples,
            digests,
            last,
            has_equal_ends,
        });
        self.files.insert(written.to_owned(), file.clone());
        Ok(file)
    }
}

fn name_of_copy(written: &str) -> String {
    format!("{:016x}.csv", digest(written))
}

impl File {
    /// Whether a column's last value is a ring's first again, and any doubt about that.
    fn repeats_end(&self, said: Option<bool>) -> Result<(bool, Option<String>), Complaint> {
        let plain = self.has_equal_ends;
        if let Some(repeats) = said.or(self.samples.repeated_end) {
            return Ok((repeats, None));
        }
        let why = match (self.last, plain) {
            (LastSample::Unknown, _) => complaint(
                "its first and last values are equal, and nothing shows whether the last is the ring's repeated end",
                "beside `file`, write `repeated_end: true` if it lies at the end of the domain, or `repeated_end: false` if one spacing before",
            ),
            (LastSample::Repeated, false) | (LastSample::Distinct, true) => complaint(
                format!(
                    "its values are far smoother with `repeated_end: {}`, which is not how they were run",
                    !plain
                ),
                "run the original campaign again to read them so",
            ),
            _ => return Ok((plain, None)),
        };
        match self.is_frozen {
            // Results were stored for it, and their folder must open.
            true => Ok((plain, Some(format!("{}; {}", why.what, why.cure)))),
            false => Err(why),
        }
    }

    /// A refusal in the paper's units has another cure if the file's x spans about L.
    fn with_cure_for_units(&self, why: Complaint, domain: Domain) -> Complaint {
        let Some([first, .., last]) = self.samples.x.as_deref() else {
            return why;
        };
        let spans = |length: f64| ((last - first) / length - 1.0).abs() < 0.15;
        if domain.units == Units::Scaled || spans(2.0) || !spans(domain.length) {
            return why;
        }
        let shift = match *first < 0.0 && !domain.is_ring() {
            true => " and shift x to run from 0 to L",
            false => "",
        };
        let cure =
            format!("that spans about L, so set `units: scaled`{shift}, or give x from -1 to 1");
        complaint(why.what, cure)
    }

    /// The state, but for what depends on the case's units.
    fn placed(&self, written: &str, extent: Extent) -> Result<FileState, Complaint> {
        let mut placed = place(&self.samples, extent)?;
        let is_flawed = placed.flaw.is_some();
        match placed.flaw {
            // Results were stored for it, and their folder must open.
            Some(Complaint { what, cure }) if self.is_frozen => {
                placed.notes.push(format!(
                    "{what}, so this is not the state that it shows; {cure}"
                ));
            }
            Some(flaw) => return Err(flaw),
            None => {}
        }
        let features = Features {
            knots: placed.knots,
            jump: 0.0,
        };
        let shape = Shape::new(placed.function, features)
            .map_err(|_| complaint("its values are too large", "give a state below 1e100"))?;
        let named = |note: &String| format!("{}: {note}", quote(written));
        Ok(FileState {
            shape: Arc::new(shape),
            u_factor: 1.0,
            digest: String::new(),
            notes: self
                .samples
                .notes
                .iter()
                .chain(&placed.notes)
                .map(named)
                .collect(),
            is_flawed,
        })
    }
}

fn about(node: &Node, written: &str, Complaint { what, cure }: Complaint) -> Fault {
    node.fault(format!("{}: {what},", quote(written)), cure)
}
