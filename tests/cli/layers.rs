//! The imports in `src/` go one way, as docs/architecture.md says. Unit tests may import anything.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{files, project};

/// The names in a path, such as that of a module from the crate's root.
type Names = Vec<String>;
/// The modules that each module uses.
type Graph = BTreeMap<Names, BTreeSet<Names>>;

#[derive(Default)]
struct Source {
    /// What its `use` lines bring into scope, re-exports included.
    in_scope: Vec<Names>,
    /// The paths that it uses itself.
    used: Vec<Names>,
}

fn names(path: &str) -> Names {
    let names = path.split("::").map(str::trim);
    names
        .filter(|name| *name != "self")
        .map(String::from)
        .collect()
}

/// The paths in a tree such as `a::{b, c::{d, e}}`.
fn paths(tree: &str) -> Vec<Names> {
    let (mut prefixes, mut found) = (vec![String::new()], Vec::new());
    for piece in tree.split_inclusive(['{', ',', '}']) {
        let own = piece.trim_end_matches(['{', ',', '}']).trim();
        let path = prefixes.concat() + own;
        if piece.ends_with('{') {
            prefixes.push(own.to_owned());
        } else if !own.is_empty() {
            found.push(names(&path));
        }
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    found
}

impl Source {
    fn read(text: &str) -> Self {
        let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let mut lines = text
            .lines()
            .map(|line| line.split("//").next().unwrap().trim());
        let mut source = Self::default();
        while let Some(line) = lines.next() {
            let start = line.trim_start_matches("pub ").strip_prefix("use ");
            // A line of a message may begin with "use" too.
            let Some(start) = start.filter(|rest| rest.split(' ').next().unwrap().contains("::"))
            else {
                let words = line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
                source
                    .used
                    .extend(words.filter(|word| word.contains("::")).map(names));
                continue;
            };
            let mut tree = start.to_owned();
            while !tree.ends_with(';') {
                tree += lines.next().unwrap();
            }
            let paths = paths(tree.trim_end_matches(';'));
            if !line.starts_with("pub ") {
                source.used.extend(paths.clone());
            }
            source.in_scope.extend(paths);
        }
        source
    }
}

/// The module that defines what a path names, behind any re-exports. For another crate's, it is `from`.
fn home(sources: &BTreeMap<Names, Source>, from: &[String], path: &[String]) -> Names {
    let Some((first, rest)) = path.split_first() else {
        return from.to_vec();
    };
    let child = [from, &path[..1]].concat();
    let mut in_scope = sources[from].in_scope.iter();
    let import = in_scope.find(|import| import.last() == Some(first) && import[0] != *first);
    match (first.as_str(), import) {
        ("crate", _) => home(sources, &[], rest),
        ("super", _) => home(sources, &from[..from.len() - 1], rest),
        _ if sources.contains_key(&child) => home(sources, &child, rest),
        (_, Some(import)) => home(sources, from, &[&import[..], rest].concat()),
        (_, None) => from.to_vec(),
    }
}

fn graph() -> Graph {
    let mut sources = BTreeMap::new();
    for (path, bytes) in files(&project("src")) {
        let Some(path) = path.to_str().unwrap().strip_suffix(".rs") else {
            continue;
        };
        let mut module = names(&path.replace('/', "::"));
        module.pop_if(|name| name == "mod" || name == "lib");
        if !module.iter().any(|name| name == "tests") {
            sources.insert(module, Source::read(str::from_utf8(&bytes).unwrap()));
        }
    }
    let edges = |(module, source): (&Names, &Source)| {
        let used = source.used.iter().map(|path| home(&sources, module, path));
        (
            module.clone(),
            used.filter(|other| other != module).collect(),
        )
    };
    sources.iter().map(edges).collect()
}

#[test]
fn each_folder_uses_only_those_above_it_in_the_table() {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with("| Folder"));
    let rows: Vec<String> = (table.take_while(|line| line.starts_with('|')))
        .map(|line| line.split('|').nth(1).unwrap().replace(".rs`", "`"))
        .collect();
    // A folder that the table lacks comes last, so none that it lists may use it.
    let row = |module: &Names| {
        let name = format!("`{}`", module.first().map_or("", String::as_str));
        let row = rows.iter().position(|row| row.contains(&name));
        row.unwrap_or(rows.len())
    };
    let mut upward = 0;
    for (module, used) in &graph() {
        for other in used {
            assert!(
                row(other) <= row(module),
                "{} uses {}, which is below it",
                module.join("::"),
                other.join("::")
            );
            upward += usize::from(row(other) < row(module));
        }
    }
    assert!(upward > 100, "the table or the imports were not understood");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut graph = graph();
    // Modules that use none of the others go first. Each that remains then leads to a circle.
    while let Some(leaf) = (graph.iter())
        .find(|(_, used)| used.iter().all(|other| !graph.contains_key(other)))
        .map(|(leaf, _)| leaf.clone())
    {
        graph.remove(&leaf);
    }
    let next = |module: &&Names| {
        graph[*module]
            .iter()
            .find(|other| graph.contains_key(*other))
    };
    let mut walk = Vec::new();
    for module in std::iter::successors(graph.keys().next(), next) {
        let name = module.join("::");
        if let Some(start) = walk.iter().position(|earlier| *earlier == name) {
            panic!("a circle: {} → {name}", walk[start..].join(" → "));
        }
        walk.push(name);
    }
}
