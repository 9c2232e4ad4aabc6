//! Lists of facts, one a line. Whatever was true of a release must be true still, and more may be.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub type Facts = BTreeSet<String>;

pub fn home() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released")
}

/// The folder to fill, when `scripts/record-release` runs this program in a release's own tree.
pub fn being_recorded() -> Option<PathBuf> {
    std::env::var_os("SAR406_RECORD_INTO").map(PathBuf::from)
}

pub fn releases() -> Vec<PathBuf> {
    let folders = fs::read_dir(home()).unwrap();
    let folders = folders.map(|entry| entry.unwrap().path());
    let releases: Vec<_> = folders.filter(|path| path.join("api").is_dir()).collect();
    assert!(!releases.is_empty());
    releases
}

/// Checks `now` against the file of this name in every release.
pub fn hold(name: &str, now: &Facts) {
    if let Some(folder) = being_recorded() {
        let lines: String = now.iter().map(|fact| format!("{fact}\n")).collect();
        return fs::write(folder.join(name), lines).unwrap();
    }
    for release in releases() {
        let then = fs::read_to_string(release.join(name)).unwrap();
        let broken = broken(then.lines(), now);
        assert!(
            broken.is_empty(),
            "{}:\n{broken}",
            release.join(name).display()
        );
    }
}

/// A line for each fact that has ceased to be true.
pub fn broken<'a>(then: impl Iterator<Item = &'a str>, now: &Facts) -> String {
    let then: Vec<_> = then.collect();
    assert!(!then.is_empty());
    let lost = then.into_iter().filter(|fact| !now.contains(*fact));
    lost.map(|fact| format!("  no longer true: {fact}\n"))
        .collect()
}

/// Each key's path, the type of its value, and the value itself for the keys in `held`.
pub fn of_json(value: &serde_json::Value, path: &str, held: &[&str], facts: &mut Facts) {
    use serde_json::Value;
    let kind = match value {
        // A value that was not known may become so.
        Value::Null => return,
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            for item in items {
                of_json(item, &format!("{path}[]"), held, facts);
            }
            "array"
        }
        Value::Object(keys) => {
            for (key, value) in keys {
                facts.insert(format!("{path}.{key}"));
                of_json(value, &format!("{path}.{key}"), held, facts);
            }
            "object"
        }
    };
    facts.insert(format!("{path} is {kind}"));
    if held.iter().any(|key| path.ends_with(key)) {
        facts.insert(format!("{path} = {value}"));
    }
}
