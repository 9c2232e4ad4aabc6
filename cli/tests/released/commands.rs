//! Command lines, and the facts about what each gave.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::facts::{self, Facts};

#[test]
fn flags_json_keys_samples_and_files_are_kept() {
    hold("commands.txt");
}

#[test]
#[ignore = "slow: builds a bitstream"]
fn the_bitstream_report_keeps_its_keys() {
    hold("slow-commands.txt");
}

fn hold(name: &str) {
    if let Some(folder) = facts::being_recorded() {
        return record(name, &folder);
    }
    for release in facts::releases() {
        let desk = desk_with_files_of(&release);
        let transcript = fs::read_to_string(release.join(name)).unwrap();
        let mut report = String::new();
        for case in format!("\n{transcript}").split("\n$ ").skip(1) {
            let (line, then) = case.split_once('\n').unwrap();
            let (now, said) = run(line, desk.path());
            let broken = facts::broken(then.lines(), &now);
            if !broken.is_empty() {
                report += &format!("$ {line}\n{said}{broken}");
            }
        }
        assert!(report.is_empty(), "{}:\n{report}", release.display());
    }
}

fn record(name: &str, release: &Path) {
    let desk = desk_with_files_of(release);
    let lines = fs::read_to_string(facts::home().join("recorder").join(name)).unwrap();
    let mut transcript = String::new();
    for line in lines
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let (facts, said) = run(line, desk.path());
        assert!(facts.contains("exit 0"), "{line}: {said}");
        let facts = without_implied(&facts).join("\n");
        transcript += &format!("$ {line}\n{facts}\n");
    }
    fs::write(release.join(name), transcript).unwrap();
}

/// A key's type implies the key, and the keys around it.
fn without_implied(facts: &Facts) -> Vec<&str> {
    let has_child = |path: &str| {
        let starts = [" is ", ".", "[]"].map(|next| format!("{path}{next}"));
        let is_child = |other: &String| starts.iter().any(|start| other.starts_with(start));
        facts.iter().any(is_child)
    };
    let is_implied = |fact: &str| has_child(fact) || fact.ends_with(" is object");
    facts
        .iter()
        .map(String::as_str)
        .filter(|fact| !is_implied(fact))
        .collect()
}

fn desk_with_files_of(release: &Path) -> tempfile::TempDir {
    let desk = tempfile::tempdir().unwrap();
    let mut copy = Command::new("cp");
    copy.arg("-R").arg(release.join("files/.")).arg(desk.path());
    assert!(copy.status().unwrap().success());
    desk
}

/// The facts about a line of shell, and what it said on standard error.
fn run(line: &str, desk: &Path) -> (Facts, String) {
    let script = format!("set -eo pipefail; sar406() {{ \"$0\" \"$@\"; }}; {line}");
    let output = Command::new("bash")
        .args(["-c", &script, env!("CARGO_BIN_EXE_sar406")])
        .current_dir(desk)
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let mut facts = Facts::from([format!("exit {}", output.status.code().unwrap_or(-1))]);
    if line.ends_with(" -h") {
        printed.lines().for_each(|line| of_option(line, &mut facts));
    } else if printed.starts_with('{') {
        let held = line.split_once("# values of ").unwrap_or_default().1;
        let held: Vec<_> = held.split_whitespace().collect();
        for value in serde_json::Deserializer::from_str(&printed).into_iter() {
            facts::of_json(&value.unwrap(), "", &held, &mut facts);
        }
    } else {
        facts.extend(printed.lines().map(String::from));
    }
    (facts, String::from_utf8_lossy(&output.stderr).into())
}

/// From a line of help: an option's names, whether it takes a value, its default and its choices.
fn of_option(line: &str, facts: &mut Facts) {
    let line = line.trim();
    let (usage, help) = line.split_once("  ").unwrap_or((line, ""));
    let names = usage.split([' ', ',']).filter(|word| word.starts_with('-'));
    let Some(long) = names.clone().next_back().filter(|_| usage.starts_with('-')) else {
        return;
    };
    let value = if usage.contains('<') { " VALUE" } else { "" };
    facts.extend(names.map(|name| format!("{name}{value}")));
    let bracketed = |label: &str| Some(help.split_once(label)?.1.split_once(']')?.0);
    // A default of several words, or a possessive, is prose, which may be reworded.
    let default = bracketed("[default: ").and_then(|text| text.split(',').next());
    if let Some(default) = default.filter(|text| !text.contains([' ', '\''])) {
        facts.insert(format!("{long} defaults to {default}"));
    }
    for choice in bracketed("[possible values: ")
        .iter()
        .flat_map(|list| list.split(", "))
    {
        facts.insert(format!("{long} may be {choice}"));
    }
}
