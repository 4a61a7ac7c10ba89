//! `ksweep init`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use super::outcome::{Exit, Failure, complain, say};
use super::schema;
use crate::campaign::suggestion;

/// What the schema is called, beside a campaign.
const SCHEMA: &str = "ksweep.schema.json";

macro_rules! shipped {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../campaigns/", $name, ".yaml")))),*]
    };
}

const SHIPPED: &[(&str, &str)] = shipped![
    "starter",
    "quick",
    "textbook",
    "paper",
    "operators",
    "wall-layers",
    "chaos",
    "kpz",
    "roughening",
    "roughening-cluster",
    "profiles",
    "walls"
];

#[derive(clap::Args)]
pub struct Init {
    /// A shipped campaign, or a .yaml file to write the starter to
    #[arg(default_value = "starter")]
    name: String,
    /// The file to write [default: <NAME>.yaml]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// List the shipped campaigns
    #[arg(long)]
    list: bool,
}

impl Init {
    pub fn execute(self) -> Result<Exit, Failure> {
        if self.list {
            // Each file starts with a comment that says what it is.
            SHIPPED.iter().for_each(|(name, text)| {
                say(format!(
                    "{name:19}{}",
                    text.lines()
                        .next()
                        .unwrap_or_default()
                        .trim_start_matches('#')
                ))
            });
            return Ok(Exit::Success);
        }
        let stem = self
            .name
            .strip_suffix(".yaml")
            .or(self.name.strip_suffix(".yml"));
        let found = SHIPPED
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(stem.unwrap_or(&self.name)));
        let Some((name, text)) = found.or(stem.and(SHIPPED.first())) else {
            let names: Vec<&str> = SHIPPED.iter().map(|(name, _)| *name).collect();
            return Err(Failure::input(format!(
                "no campaign `{}` is shipped; {}",
                self.name,
                suggestion(&self.name, &names)
            )));
        };
        let path = self.out.unwrap_or_else(|| {
            stem.map_or(format!("{name}.yaml"), |_| self.name.clone())
                .into()
        });
        File::create_new(&path)
            .and_then(|mut file| write!(file, "# yaml-language-server: $schema={SCHEMA}\n{text}"))
            .map_err(|error| match error.kind() {
                ErrorKind::AlreadyExists => Failure::input(format!(
                    "{} exists already; choose another file with --out",
                    path.display()
                )),
                _ => Failure::input(format!(
                    "{}: {error}; choose another file with --out",
                    path.display()
                )),
            })?;
        // The campaign works without it.
        let beside = path.with_file_name(SCHEMA);
        if let Err(error) = std::fs::write(&beside, schema::text() + "\n") {
            complain(format!(
                "warning: {}: {error}; `ksweep schema` prints it",
                beside.display()
            ));
        }
        say(format!("Wrote {0}. Next: ksweep run {0}", path.display()));
        Ok(Exit::Success)
    }
}
