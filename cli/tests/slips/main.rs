//! A new user's slips, in every command.
//!
//! Each case is a line of shell, its exit status and some words that it must say. Whatever the
//! case, no file that was there may change, a refusal leaves nothing behind, and no control
//! character reaches the terminal. It is then run with both of its outputs closed, and must end
//! the same way.
#![cfg(unix)]

#[rustfmt::skip]
mod cases;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// A line of shell, its exit status, and words from its standard error or output.
type Case = (&'static str, i32, &'static str);

fn shell(line: &str, folder: &Path) -> Command {
    let mut command = Command::new("bash");
    let script = format!(
        "set -e; sar406() {{ \"$0\" \"$@\"; }}; {}\n{line}",
        cases::NAMES
    );
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_sar406")])
        .env(
            "EXAMPLES",
            concat!(env!("CARGO_MANIFEST_DIR"), "/../examples"),
        )
        .current_dir(folder);
    command
}

/// Every file and what it holds.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.is_dir() && !path.is_symlink() {
            files.extend(contents(&path));
        }
        files.insert(path.clone(), fs::read(path).unwrap_or_default());
    }
    files
}

fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

/// Runs a command, and removes and names the files that it made.
fn run(mut command: Command, folder: &Path) -> Result<(Output, Vec<PathBuf>), String> {
    let before = contents(folder);
    let output = command.output().unwrap();
    let mut after = contents(folder);
    for (path, bytes) in before {
        if after.remove(&path).as_ref() != Some(&bytes) {
            fs::write(&path, bytes).unwrap();
            return Err(format!("it changed {}", path.display()));
        }
    }
    for path in after.keys().rev() {
        fs::remove_file(path)
            .or_else(|_| fs::remove_dir(path))
            .unwrap();
    }
    Ok((output, after.into_keys().collect()))
}

fn check(&(line, status, words): &Case, folder: &Path) -> Result<(), String> {
    let (output, made) = run(shell(line, folder), folder)?;
    let said = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
    if output.status.code() != Some(status) || !said.contains(words) {
        return Err(format!("{}, saying {said:.600}", output.status));
    }
    if said.contains(|c: char| c.is_control() && c != '\n' && c != '\t') {
        return Err(format!(
            "it printed a control character: {:.600}",
            said.escape_debug().to_string()
        ));
    }
    if status == 2 && !made.is_empty() {
        return Err(format!("it left {made:?}"));
    }
    let mut unheard = shell(line, folder);
    unheard.stdout(closed_pipe()).stderr(closed_pipe());
    let (again, made_again) = run(unheard, folder)?;
    if (again.status, &made_again) != (output.status, &made) {
        return Err(format!(
            "with its outputs closed: {}, making {made_again:?}",
            again.status
        ));
    }
    Ok(())
}

fn check_all(cases: &[Case]) {
    let folder = tempfile::tempdir().unwrap();
    let desk = shell(cases::DESK, folder.path()).output().unwrap();
    assert!(
        desk.status.success(),
        "{}",
        String::from_utf8_lossy(&desk.stderr)
    );
    let fault = |case: &Case| {
        Some(format!(
            "$ {}\n{}\n",
            case.0,
            check(case, folder.path()).err()?
        ))
    };
    let faults: String = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "\n{faults}");
}

#[test]
fn an_output_may_not_be_an_input_or_another_output() {
    check_all(cases::CLASHES);
}

#[test]
fn a_verdict_does_not_depend_on_who_reads_it() {
    check_all(cases::VERDICTS);
}

#[test]
fn nothing_is_dropped_in_silence() {
    check_all(cases::WARNINGS);
}

#[test]
fn each_thing_is_written_one_way_everywhere() {
    check_all(cases::FORMS);
}

#[test]
fn text_stays_text() {
    check_all(cases::CONTROL_CHARACTERS);
}

#[test]
#[cfg(feature = "rtl")]
fn the_simulations_are_no_different() {
    check_all(cases::SIMULATIONS);
}
