//! Every command still prints the keys that it printed with `--json`, with the same types.

use std::collections::BTreeSet;

use serde_json::Value;

use super::folder::{Folder, sections};

#[test]
fn every_command_prints_its_keys() {
    let folder = Folder::new();
    let mut missing = Vec::new();
    for (arguments, expected) in sections(include_str!("figures.txt")) {
        let mut found = BTreeSet::new();
        collect_keys(&folder.figures(arguments), "", &mut found);
        assert!(!expected.is_empty(), "{arguments}");
        let lost = expected.into_iter().filter(|key| !found.contains(*key));
        missing.extend(lost.map(|key| format!("{arguments}: {key}")));
    }
    assert!(missing.is_empty(), "these keys are gone, or have another type: {missing:#?}");
}

/// Adds a line `path type` for `value` and for all that it contains, once for each type that fits.
fn collect_keys(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    let types: &[&str] = match value {
        Value::Null => &[],
        Value::Bool(_) => &["boolean"],
        Value::Number(number) if number.is_f64() => &["number"],
        Value::Number(_) => &["number", "integer"],
        Value::String(_) => &["string"],
        Value::Array(elements) => {
            elements.iter().for_each(|element| collect_keys(element, &format!("{path}[]"), found));
            &["array"]
        }
        Value::Object(fields) => {
            for (name, field) in fields {
                collect_keys(field, &format!("{path}.{name}"), found);
            }
            &["object"]
        }
    };
    found.extend(types.iter().chain(&["any"]).map(|name| format!("{path} {name}")));
}
