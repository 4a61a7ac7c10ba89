//! What the README and the docs show.

use crate::support::{Lab, files, project};

fn pages() -> Vec<String> {
    let docs = files(&project("docs"))
        .into_values()
        .map(|bytes| String::from_utf8(bytes).unwrap());
    docs.chain([std::fs::read_to_string(project("README.md")).unwrap()])
        .collect()
}

fn fenced(page: &str, language: &str) -> Vec<String> {
    let opening = format!("```{language}\n");
    let block = |rest: &str| rest.split("```").next().unwrap().to_owned();
    page.split(&opening).skip(1).map(block).collect()
}

/// The fenced blocks of one language, on every page.
pub fn blocks(language: &str) -> Vec<String> {
    pages()
        .iter()
        .flat_map(|page| fenced(page, language))
        .collect()
}

/// The same, on one page.
pub fn blocks_of(page: &str, language: &str) -> Vec<String> {
    fenced(&std::fs::read_to_string(project(page)).unwrap(), language)
}

#[test]
fn every_campaign_in_the_docs_runs_and_meets_its_expectations() {
    let campaigns = blocks("yaml");
    assert!(campaigns.len() >= 4);
    for campaign in campaigns {
        Lab::new(&campaign).run();
    }
}

#[test]
fn every_flag_in_the_docs_exists() {
    let (lab, mut checked) = (Lab::new(""), 0);
    for page in pages() {
        for (_, command) in page
            .lines()
            .filter(|line| line.starts_with("    "))
            .filter_map(|line| line.split(" # ").next()?.split_once("ksweep "))
        {
            let mut words = command
                .split_whitespace()
                .take_while(|word| !["--", "#"].contains(word));
            let help = lab
                .ksweep(&format!("{} --help", words.next().unwrap()))
                .exits(0)
                .text;
            for flag in words.filter(|word| word.starts_with("--")) {
                assert!(help.contains(flag), "{command}");
                checked += 1;
            }
        }
    }
    assert!(checked >= 8);
}
