//! A whole campaign file, checked before anything runs.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::error::{Fault, quote};
use super::initial::{StateFiles, States};
use super::input::{self, Fields, Node, Pair};
use super::matrix::MOST_CASES;
use super::resolve::Resolver;
use super::study::{Draft, shared_keys};
use super::{Case, InputError, KindSpec, Study};

/// The name of a frozen campaign.
pub const FROZEN: &str = "campaign.yaml";

/// As a further extension of a campaign's path, this names the folder of what was frozen with it.
const INPUTS: &str = "inputs";

pub const CAMPAIGN_KEYS: [&str; 5] = ["name", "title", "caption", "defaults", "studies"];

const MOST_MEGABYTES: u64 = 2;
const MOST_STUDIES: usize = 1000;
/// Finding the line of each takes a pass over the file.
const MOST_WARNINGS: usize = 20;

pub struct Campaign {
    pub name: String,
    /// The name made safe for a folder.
    pub slug: String,
    pub title: Option<String>,
    pub caption: Option<String>,
    pub text: String,
    pub studies: Vec<Study>,
    /// What is accepted but may not be meant, each with its place and cure.
    pub warnings: Vec<String>,
    /// The file that was read for each `initial.file`, by the path as written.
    pub state_files: BTreeMap<String, PathBuf>,
    bytes: Vec<u8>,
    /// All that the text does not say, by file name in the `INPUTS` folder.
    inputs: BTreeMap<String, Vec<u8>>,
}

impl Campaign {
    /// The first of `kinds` is the default.
    pub fn load(path: &Path, kinds: &[&'static KindSpec]) -> Result<Self, InputError> {
        let bytes =
            input::read(path, MOST_MEGABYTES).map_err(|complaint| complaint.in_file(path, None))?;
        Self::parse(bytes, path, kinds)
    }

    /// `path` is where the bytes came from.
    pub fn parse(
        bytes: Vec<u8>,
        path: &Path,
        kinds: &[&'static KindSpec],
    ) -> Result<Self, InputError> {
        let text = input::decode(&bytes);
        let locate =
            |Fault { place, complaint }| complaint.in_file(path, input::locate(&text, place));
        let (campaign, warnings) =
            Self::read(&input::parse(&text, path)?, path, kinds).map_err(locate)?;
        let warnings = warnings.into_iter().take(MOST_WARNINGS);
        Ok(Self {
            warnings: warnings
                .map(|warning| locate(warning).to_string())
                .collect(),
            text,
            bytes,
            ..campaign
        })
    }

    /// The campaign without its text, and its warnings.
    fn read(
        root: &Node,
        path: &Path,
        kinds: &[&'static KindSpec],
    ) -> Result<(Self, Vec<Fault>), Fault> {
        let fields = root.fields("the campaign", &CAMPAIGN_KEYS)?;
        let defaults = fields
            .get("defaults")
            .map(|node| node.fields("defaults", &shared_keys(kinds)));
        let defaults = defaults
            .unwrap_or(Ok(Fields(Vec::new())))
            .map_err(|fault| fault.within("in `defaults`"))?;
        let listed = fields
            .get("studies")
            .map_or(Ok(&[][..]), |node| node.pairs("studies"))?;
        let node = fields.get("studies").unwrap_or(root);
        if listed.is_empty() {
            return Err(node.fault(
                "the campaign has no study",
                "add one under `studies`; `ksweep init` writes an example",
            ));
        } else if listed.len() > MOST_STUDIES {
            return Err(node.fault(
                format!("the campaign is over the limit of {MOST_STUDIES} studies"),
                "join some with `matrix`",
            ));
        }

        let frozen = path.with_added_extension(INPUTS);
        let files = StateFiles::new(path.parent().unwrap_or(Path::new("")), &frozen);
        let mut resolver = Resolver::new(States::new(files));
        let (studies, warnings) = studies(listed, &defaults, kinds, &mut resolver)?;
        let state_files = resolver.states.files.paths();
        let mut inputs = resolver.states.files.copies();
        let name = fields.prose("name")?.unwrap_or_else(|| {
            let stem = || {
                path.file_stem()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned()
            };
            let name = std::fs::read_to_string(frozen.join("name")).unwrap_or_else(|_| stem());
            inputs.insert("name".to_owned(), name.clone().into_bytes());
            name
        });
        let (title, caption) = (fields.prose("title")?, fields.prose("caption")?);
        let campaign = Self {
            slug: slug(&name),
            name,
            title,
            caption,
            text: String::new(),
            studies,
            warnings: Vec::new(),
            state_files,
            bytes: Vec::new(),
            inputs,
        };
        Ok((campaign, warnings))
    }

    /// The distinct cases, in order of first appearance.
    pub fn cases(&self) -> Vec<&Case> {
        Study::distinct_cases(&self.studies)
    }

    /// The files of a copy that needs no other, by relative path. The campaign itself is last,
    /// so that it never appears before what it names.
    pub fn frozen_files(&self) -> Vec<(PathBuf, &[u8])> {
        let inputs = self.inputs.iter().map(|(name, bytes)| {
            (
                Path::new(&format!("{FROZEN}.{INPUTS}")).join(name),
                &bytes[..],
            )
        });
        inputs.chain([(FROZEN.into(), &self.bytes[..])]).collect()
    }
}

/// Every study is expanded before any case is resolved, so that too large a campaign is refused at once.
fn studies(
    listed: &[Pair],
    defaults: &Fields,
    kinds: &[&'static KindSpec],
    resolver: &mut Resolver,
) -> Result<(Vec<Study>, Vec<Fault>), Fault> {
    fn each<T>(
        listed: &[Pair],
        mut step: impl FnMut(usize) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let named =
            |index: usize| step(index).map_err(|fault| fault.within(&in_study(&listed[index])));
        (0..listed.len()).map(named).collect()
    }
    let drafts = each(listed, |i| Draft::new(&listed[i], defaults, kinds))?;
    let bases = each(listed, |i| drafts[i].base())?;
    let mut room = MOST_CASES;
    let matrices = each(listed, |i| drafts[i].expand(&bases[i], &mut room))?;

    // These two name tables of their own. Some file systems ignore letter case.
    let mut taken = HashSet::from(["cases", "provenance"].map(String::from));
    let studies = each(listed, |i| {
        let plain = slug(&listed[i].key);
        let numbered = (2..).map(|number| format!("{plain}-{number}"));
        let unique = std::iter::once(plain.clone())
            .chain(numbered)
            .find(|slug| taken.insert(slug.to_lowercase()));
        drafts[i].resolve(&bases[i], &matrices[i], unique.unwrap_or(plain), resolver)
    })?;

    let (mut warnings, mut places) = (Vec::new(), HashSet::new());
    for (study, base) in listed.iter().zip(&bases) {
        let new = base
            .warnings
            .take()
            .into_iter()
            .filter(|warning| places.insert(warning.place.0));
        warnings.extend(new.map(|warning| warning.within(&in_study(study))));
    }
    Ok((studies, warnings))
}

fn in_study(study: &Pair) -> String {
    format!("in study {}", quote(&study.key))
}

/// A name as part of a file name: letters, digits, `_` and `-`, and dots between digits.
fn slug(name: &str) -> String {
    let letters: Vec<char> = name.chars().take(50).collect();
    let is_digit = |index: usize| letters.get(index).is_some_and(char::is_ascii_digit);
    let kept = |(i, &c): (usize, &char)| {
        if c.is_alphanumeric()
            || c == '_'
            || (c == '.' && i > 0 && is_digit(i - 1) && is_digit(i + 1))
        {
            c
        } else {
            '-'
        }
    };
    let slug: String = letters.iter().enumerate().map(kept).collect();
    Some(slug.trim_matches('-'))
        .filter(|slug| !slug.is_empty())
        .unwrap_or("unnamed")
        .to_owned()
}
