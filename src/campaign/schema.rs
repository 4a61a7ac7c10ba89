//! A JSON Schema of campaigns, for editors. Every key and keyword comes from the list that the reader uses.

use serde_json::{Map, Value as Json, json};

use super::expectation::EXPECT_KEYS;
use super::file::CAMPAIGN_KEYS;
use super::initial::{BARE_FORMS, FORMS, RANDOM_KEYS, REPEATED_END, SOLITON_KEYS};
use super::plot::{LOG_AXES, PLOT_KEYS};
use super::range::RANGE_KEYS;
use super::settings::Form;
use super::study::{STUDY_KEYS, hideable, shared_keys};
use super::times::OUTPUT_KEYS;
use super::walls::WALL_KEYS;
use super::{KindSpec, SETTINGS, Setting};

/// What an editor shows for a key that is no setting. A dot joins a mapping to its key.
#[rustfmt::skip]
const HELP: &[(&str, &str)] = &[
    ("name", "Results go to results/<name>. By default, the file's name."),
    ("title", "A heading for the report."),
    ("caption", "A paragraph for the report."),
    ("defaults", "Parameters for every study that does not set its own."),
    ("studies", "The studies, by name. Each expands into cases."),
    ("kind", "What the study measures."),
    ("let", "Your own variables, for expressions and axes."),
    ("matrix", "Axes, with a case for each combination of their values."),
    ("zip", "Axes that advance together."),
    ("include", "Further cases."),
    ("exclude", "Drops each case that has all the values of an entry."),
    ("expect", "Conditions on the study's table, which decide the exit status."),
    ("plots", "Figures of one column against another."),
    ("wall.u", "The value of u."),
    ("wall.ux", "The slope of u, for a clamped wall."),
    ("wall.uxx", "The second derivative of u, for a hinged wall."),
    ("initial.random", "Every growing wave, with random amplitudes."),
    ("initial.u", "An expression in x."),
    ("initial.soliton", "The exact travelling wave."),
    ("initial.file", "A text table, .npy or HDF5 file, relative to the campaign."),
    ("initial.repeated_end", "For a file of u alone on a ring: whether its last value is the first one again."),
    ("random.amplitude", "The rms of u, in scaled units."),
    ("soliton.c", "Its speed."),
    ("soliton.x0", "Its centre. By default, the middle of the domain."),
    ("output.every", "The time between frames."),
    ("output.from", "The time of the first frame."),
    ("output.to", "The time of the last frame, but for the final state."),
    ("output.points", "The evenly spaced points of a frame."),
    ("range.from", "The first value."),
    ("range.to", "The last value, if the range lands on it."),
    ("range.step", "The difference between values."),
    ("range.factor", "The ratio between values."),
    ("range.count", "The number of values, with both ends."),
    ("range.log", "With count: equal ratios in place of equal differences."),
    ("expect.claim", "What is claimed, in words."),
    ("expect.where", "The rows that are judged."),
    ("expect.check", "The condition that each of them must meet."),
    ("plots.x", "The column along the horizontal axis."),
    ("plots.y", "The column along the vertical axis."),
    ("plots.by", "A curve for each value of these columns."),
    ("plots.log", "The axes that are logarithmic."),
    ("plots.title", "The figure's heading."),
];

/// The schema, in draft 7, which editors know best. It has only the usual spelling of each key.
pub fn schema(kinds: &[&'static KindSpec]) -> Json {
    let shared = shared_keys(kinds);
    let value = |key: &str| value(key, kinds);
    let parameters: Vec<&str> = shared
        .iter()
        .copied()
        .filter(|key| !matches!(*key, "kind" | "let"))
        .collect();
    // A variable may have any other name, and some of these.
    let settings = |allowed: &dyn Fn(Json) -> Json| {
        let single = |key: &str| match hideable().contains(&key)
            && Setting::named(key).is_some_and(Setting::is_word)
        {
            true => json!({"anyOf": [value(key), {"type": "number"}]}),
            false => value(key),
        };
        let mut settings = mapping("", &parameters, |key| {
            let mut values = allowed(single(key));
            values["description"] = value(key)["description"].take();
            values
        });
        settings["additionalProperties"] = allowed(number());
        settings
    };
    let mut definitions = json!({
        "defaults": mapping("", &shared, value),
        "study": mapping("", &[&shared[..], &STUDY_KEYS].concat(), value),
        "axes": settings(&|single| json!({"anyOf": [one_or_more(single), reference("range")]})),
        "included": settings(&|single| single),
        "excluded": settings(&one_or_more),
        "range": mapping("range.", &RANGE_KEYS, |key| if key == "log" { json!({"type": "boolean"}) } else { number() }),
    });
    definitions["range"]["required"] = json!(["from", "to"]);
    for key in Setting::names(Setting::is_mapping) {
        definitions[key] = parameter_mapping(key);
    }
    let mut root = mapping("", &CAMPAIGN_KEYS, value);
    root["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    root["title"] = json!("A ksweep campaign");
    root["type"] = json!("object");
    root["required"] = json!(["studies"]);
    root["definitions"] = definitions;
    root
}

/// What a key of a campaign or a study may hold.
fn value(key: &str, kinds: &[&'static KindSpec]) -> Json {
    let word = |words: &[&str]| json!({"enum": words});
    match key {
        "name" | "title" | "caption" => text(),
        "defaults" => reference("defaults"),
        "studies" => {
            json!({"type": "object", "minProperties": 1, "additionalProperties": reference("study")})
        }
        "kind" => word(&kinds.iter().map(|kind| kind.name).collect::<Vec<_>>()),
        "let" => json!({"type": ["object", "null"], "additionalProperties": number()}),
        "matrix" | "zip" => reference("axes"),
        "include" => one_or_more(reference("included")),
        "exclude" => one_or_more(reference("excluded")),
        "expect" => {
            let mut claim = mapping("expect.", &EXPECT_KEYS, |_| text());
            claim["required"] = json!(["check"]);
            one_or_more(json!({"anyOf": [text(), claim]}))
        }
        "plots" => {
            let mut plot = mapping("plots.", &PLOT_KEYS, |key| match key {
                "log" => word(&LOG_AXES),
                "by" => one_or_more(text()),
                _ => text(),
            });
            plot["required"] = json!(["x", "y"]);
            one_or_more(plot)
        }
        _ if let Some(setting) = Setting::named(key) => match setting.form {
            Form::Word(words) if !words().is_empty() => word(&words()),
            Form::Word(_) | Form::Number(_) => number(),
            Form::Mapping(_) => reference(key),
        },
        _ => {
            let mut number = number();
            let takers = kinds
                .iter()
                .filter(|kind| kind.keys.iter().any(|own| own.name == key));
            let takers: Vec<&str> = takers.map(|kind| kind.name).collect();
            if !takers.is_empty() {
                number["description"] =
                    json!(format!("A parameter of kind: {}.", takers.join(" and ")));
            }
            number
        }
    }
}

fn parameter_mapping(key: &str) -> Json {
    let numbers = |prefix, keys: &[&str]| mapping(prefix, keys, |_| number());
    match key {
        "output" => numbers("output.", &OUTPUT_KEYS),
        "initial" => {
            let mut one_form = mapping(
                "initial.",
                &[&FORMS[..], &[REPEATED_END]].concat(),
                |form| match form {
                    REPEATED_END => json!({"type": "boolean"}),
                    "random" => numbers("random.", &RANDOM_KEYS),
                    "soliton" => numbers("soliton.", &SOLITON_KEYS),
                    _ => text(),
                },
            );
            one_form["oneOf"] = FORMS.map(|form| json!({"required": [form]})).into();
            one_form["dependencies"] = json!({REPEATED_END: ["file"]});
            json!({"anyOf": [{"enum": BARE_FORMS[..]}, one_form]})
        }
        _ => numbers("wall.", &WALL_KEYS),
    }
}

/// A mapping with no other keys. `prefix` finds their help.
fn mapping(prefix: &str, keys: &[&str], value: impl Fn(&str) -> Json) -> Json {
    let property = |&key: &&str| {
        let mut value = value(key);
        let settings = SETTINGS.iter().map(|setting| (setting.name, setting.help));
        let help = HELP
            .iter()
            .copied()
            .chain(settings)
            .find(|(name, _)| name.strip_prefix(prefix) == Some(key));
        if let Some((_, help)) = help {
            value["description"] = json!(help);
        }
        (key.to_owned(), value)
    };
    let properties: Map<String, Json> = keys.iter().map(property).collect();
    json!({"type": ["object", "null"], "properties": properties, "additionalProperties": false})
}

/// Any number may be an expression.
fn number() -> Json {
    json!({"type": ["number", "string"]})
}

/// YAML takes a title such as 2026 for a number.
fn text() -> Json {
    json!({"type": ["string", "number", "boolean", "null"]})
}

/// A single value stands for a list of one.
fn one_or_more(item: Json) -> Json {
    json!({"anyOf": [item, {"type": "array", "items": item}]})
}

/// Draft 7 ignores a description beside a bare `$ref`.
fn reference(name: &str) -> Json {
    json!({"allOf": [{"$ref": format!("#/definitions/{name}")}]})
}
