//! `ksweep schema`, held against campaigns by an independent validator.

use crate::opening::python;
use crate::support::{Lab, files, project};

/// Whether each campaign meets the schema that `init` wrote.
fn validate(campaigns: &[String]) -> Vec<bool> {
    let lab = Lab::new("");
    lab.ksweep("init").exits(0);
    lab.write("all.json", serde_json::to_string(campaigns).unwrap());
    let script = "
import json, jsonschema, yaml
name = open('starter.yaml').readline().strip().removeprefix('# yaml-language-server: $schema=')
schema = json.load(open(name))
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)
print(json.dumps([validator.is_valid(yaml.safe_load(text)) for text in json.load(open('all.json'))]))
";
    serde_json::from_str(&python(&lab, script, &[])).unwrap()
}

#[test]
fn every_shipped_and_documented_campaign_meets_the_schema() {
    let shipped = files(&project("campaigns"))
        .into_values()
        .map(|bytes| String::from_utf8(bytes).unwrap());
    let campaigns: Vec<String> = shipped.chain(crate::docs::blocks("yaml")).collect();
    assert!(campaigns.len() > 10);
    for (campaign, is_valid) in campaigns.iter().zip(validate(&campaigns)) {
        assert!(is_valid, "{campaign}");
    }
}

#[test]
fn the_schema_and_the_reader_agree_on_what_is_misspelt() {
    let pairs = [
        ("order: 2", "oder: 2"),
        ("boundary: periodic", "boundary: periodc"),
        ("kind: timing, trials: 2", "kind: timing, trails: 2"),
        ("left: {ux: 1}", "left: {u_x: 1}"),
        ("output: {every: nu}", "output: {evry: nu}"),
        (
            "initial: {random: {amplitude: 1}}",
            "initial: {random: {amplitud: 1}}",
        ),
        ("initial: random", "initial: {random: {}, u: 0}"),
        ("initial: {u: 0}", "initial: {u: 0, repeated_end: true}"),
        (
            "matrix: {L: {from: 20, to: 30, count: 2}}",
            "matrix: {L: {from: 20, to: 30, num: 2}}",
        ),
        (
            "matrix: {operator: [panels, dense]}",
            "matrix: {operator: [panels, dens]}",
        ),
        (
            "let: {a: 1}, include: [{a: 2, right: {u: a}}]",
            "let: {a: 1}, include: [{a: 2, right: {v: a}}]",
        ),
        (
            "expect: [resolved, {check: resolved, where: L > 1}]",
            "expect: [{check: resolved, were: L > 1}]",
        ),
        (
            "plots: [{x: L, y: max_abs, log: xy}]",
            "plots: [{x: L, y: max_abs, log: z}]",
        ),
    ];
    let bodies = pairs.into_iter().flat_map(<[&str; 2]>::from);
    let campaigns: Vec<String> = bodies
        .map(|body| format!("studies: {{a: {{L: 20, t_end: nu, {body}}}}}"))
        .collect();
    for (index, (campaign, is_valid)) in campaigns.iter().zip(validate(&campaigns)).enumerate() {
        assert_eq!(is_valid, index % 2 == 0, "{campaign}");
        Lab::new(campaign)
            .ksweep("plan a.yaml")
            .exits(if is_valid { 0 } else { 2 });
    }
}

#[test]
fn every_key_has_its_description() {
    fn count_keys(schema: &serde_json::Value) -> usize {
        let properties = schema["properties"].as_object().into_iter().flatten();
        let own =
            properties.inspect(|(key, value)| assert!(value["description"].is_string(), "{key}"));
        let in_mapping = schema
            .as_object()
            .into_iter()
            .flat_map(|mapping| mapping.values());
        let inner = in_mapping.chain(schema.as_array().into_iter().flatten());
        own.count() + inner.map(count_keys).sum::<usize>()
    }
    let text = Lab::new("").ksweep("schema").exits(0).text;
    assert!(count_keys(&serde_json::from_str(&text).unwrap()) > 100);
}
