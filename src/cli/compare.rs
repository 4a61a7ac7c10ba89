//! `ksweep compare`.

use std::path::{Path, PathBuf};

use super::arguments::open_results;
use super::outcome::{Exit, Failure, complain, say};
use crate::compare::{Side, compare};
use crate::kinds::gather;
use crate::wording::{count, number};

const DEFAULT_TOLERANCE: f64 = 1e-6;

#[derive(clap::Args)]
pub struct Compare {
    /// Results folders; each later one is held against the first
    #[arg(value_name = "DIR", num_args = 2.., required = true)]
    dirs: Vec<PathBuf>,
    /// The report; the table of differences goes beside it, as .csv and .parquet
    #[arg(long, value_name = "FILE", default_value = "comparison.html", value_parser = page)]
    out: PathBuf,
    /// Exit with 1 if a relative difference is larger; without it, the report uses 1e-6
    #[arg(long, value_name = "NUMBER", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// Exit with 1 if nothing could be judged
    #[arg(long)]
    strict: bool,
    /// A folder of templates that replace the built-in ones
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..f64::INFINITY).contains(value))
        .ok_or("give a number from 0 up, such as 1e-6")
}

fn page(text: &str) -> Result<PathBuf, &'static str> {
    let path = Path::new(text);
    let clashes = path.is_dir()
        || path
            .extension()
            .is_some_and(|extension| extension == "csv" || extension == "parquet");
    if clashes {
        Err("name an HTML file, such as comparison.html")
    } else {
        Ok(path.to_owned())
    }
}

impl Compare {
    pub fn execute(self) -> Result<Exit, Failure> {
        let open = |dir: &PathBuf| {
            let (campaign, folder) = open_results(dir)?;
            let results = gather(&campaign, &folder).map_err(Failure::input)?;
            Ok(Side {
                label: dir.components().as_path().display().to_string(),
                folder,
                campaign,
                results,
            })
        };
        let sides: Vec<Side> = self.dirs.iter().map(open).collect::<Result<_, Failure>>()?;
        let comparison =
            compare(&sides, self.tolerance.unwrap_or(DEFAULT_TOLERANCE)).map_err(Failure::input)?;
        // Status 1 is kept for runs that differ.
        let table =
            crate::report::write_comparison(&comparison, &self.out, self.templates.as_deref())
                .map_err(Failure::input)?;

        for study in comparison
            .studies
            .iter()
            .filter(|study| study.differing > 0)
        {
            say(format!(
                "differs: {}, in {} of {}",
                study.name,
                study.differing,
                count(study.pairs, "pair")
            ));
        }
        comparison.unmatched_runs.iter().for_each(|run| {
            say(format!(
                "differs: {run} has no row in common with {}",
                sides[0].label
            ))
        });
        let judged_nothing = comparison.unjudged == comparison.pairs;
        let why = format!(
            "{}: skipped, or long and without error bars",
            count(comparison.unjudged, "pair")
        );
        if judged_nothing && comparison.pairs > 0 {
            complain(format!(
                "warning: nothing could be judged on {why}; this comparison shows no agreement"
            ));
        } else if judged_nothing {
            complain("warning: nothing could be judged, since the runs have no row in common");
        } else if comparison.unjudged > 0 {
            say(format!("note: nothing could be judged on {why}"));
        }
        if let within @ 1.. = comparison.within_errors() {
            let values = count(within, "value");
            say(format!(
                "note: {values} exceeded the tolerance but passed, being as close as the error bars allow"
            ));
        }
        let (pairs, unpaired) = (
            count(comparison.pairs, "pair"),
            count(comparison.unpaired.height(), "row"),
        );
        say(format!(
            "{pairs}, {} beyond a tolerance of {}; {unpaired} on one side only",
            comparison.differing,
            number(comparison.tolerance)
        ));
        say(format!(
            "Table:  {}\nReport: {}",
            table.display(),
            self.out.display()
        ));
        let differs = comparison.differing > 0 || !comparison.unmatched_runs.is_empty();
        Ok(
            if (differs && self.tolerance.is_some()) || (judged_nothing && self.strict) {
                Exit::Failed
            } else {
                Exit::Success
            },
        )
    }
}
