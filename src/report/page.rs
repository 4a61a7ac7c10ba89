//! HTML from the built-in templates, or from the user's.

use std::path::{Path, PathBuf};
use std::{fs, io};

use minijinja::value::{Serde, Value};
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior, escape_formatter};
use serde::Serialize;

use super::ReportError;
use super::text::{html_with_code, printable};

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../templates/", $name)))),*]
    };
}

const BUILT_IN: &[(&str, &str)] = built_in![
    "base.html",
    "compare.html",
    "macros.html",
    "report.html",
    "style.css",
    "summary.html",
    "tables.js",
];

/// Under this prefix a template reaches the original of the one that it replaces.
const ORIGINAL: &str = "built-in/";

/// Renders the template `name`, whose variables are the fields of `view`.
pub fn render(
    name: &str,
    view: &impl Serialize,
    templates: Option<&Path>,
) -> Result<String, ReportError> {
    if let Some(folder) = templates {
        check_folder(folder)?;
    }
    environment(templates.map(Path::to_owned))
        .get_template(name)
        .and_then(|template| template.render(Serde(view)))
        .map_err(|error| locate(error, name, templates))
}

fn check_folder(folder: &Path) -> Result<(), ReportError> {
    let path = folder.to_owned();
    if let Err(cause) = fs::read_dir(folder) {
        return Err(ReportError::TemplateFolder { path, cause });
    }
    let names: Vec<&str> = BUILT_IN.iter().map(|(name, _)| *name).collect();
    if names.iter().any(|name| folder.join(name).exists()) {
        return Ok(());
    }
    let names = names.join(", ");
    Err(ReportError::NoTemplates { path, names })
}

fn environment(folder: Option<PathBuf>) -> Environment<'static> {
    let mut environment = Environment::new();
    // A misspelt variable is an error, not a blank.
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    // Whatever a template is called, it ends up in a page.
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_formatter(|out, state, value| match value.as_str() {
        Some(text) if !value.is_safe() => {
            escape_formatter(out, state, &Value::from(printable(text).as_ref()))
        }
        _ => escape_formatter(out, state, value),
    });
    environment.add_filter("code_spans", code_spans);
    environment.set_loader(move |name| load(name, folder.as_deref()));
    environment
}

/// The filter that escapes a text, and sets what is between backticks as code.
fn code_spans(value: Value) -> Result<Value, Error> {
    match value.as_str() {
        Some(text) if !value.is_safe() => Ok(Value::from_safe_string(html_with_code(text))),
        _ if value.is_undefined() => Err(ErrorKind::UndefinedError.into()),
        _ => Ok(value),
    }
}

fn load(name: &str, folder: Option<&Path>) -> Result<Option<String>, Error> {
    let original = name.strip_prefix(ORIGINAL);
    if let (Some(folder), None) = (folder, original) {
        match fs::read_to_string(folder.join(name)) {
            Ok(text) => return Ok(Some(text.trim_start_matches('\u{feff}').to_owned())),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            Err(cause) => {
                let detail = format!("cannot read {name}: {cause}");
                return Err(Error::new(ErrorKind::InvalidOperation, detail));
            }
        }
    }
    let name = original.unwrap_or(name);
    let found = BUILT_IN.iter().find(|(built_in, _)| *built_in == name);
    Ok(found.map(|(_, text)| (*text).to_owned()))
}

/// Names the user's file and line, where the fault is in one.
fn locate(error: Error, page: &str, templates: Option<&Path>) -> ReportError {
    let Some(folder) = templates else {
        return ReportError::BuiltInTemplate {
            path: error.name().unwrap_or(page).into(),
            cause: error,
        };
    };
    // The error of an included template is wrapped in one for each template that led to it.
    let mut error = &error;
    while let Some(inner) = std::error::Error::source(error).and_then(|e| e.downcast_ref()) {
        error = inner;
    }
    let file = error.name().map(|name| folder.join(name));
    match file.filter(|file| file.is_file()) {
        Some(path) => ReportError::Template {
            path,
            line: error.line(),
            message: match error.detail() {
                Some(detail) => format!("{}: {detail}", error.kind()),
                None => error.kind().to_string(),
            },
        },
        None => ReportError::Template {
            path: folder.to_owned(),
            line: None,
            message: error.to_string(),
        },
    }
}
