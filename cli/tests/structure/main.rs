//! Rules for the source itself that neither the compiler nor clippy knows.

mod imports;
mod source;

use source::{Token, crates};

#[test]
fn no_file_imports_another_in_a_circle() {
    let circles: Vec<String> = crates()
        .iter()
        .flat_map(|(_, files)| imports::circles(files))
        .collect();
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

/// A library's caller may have no command line. Flags of the tools that a library runs, or whose
/// use it shows, are another matter, so only those of `sar406` itself are sought.
#[test]
fn no_library_names_a_flag_of_the_command() {
    let completions = std::process::Command::new(env!("CARGO_BIN_EXE_sar406"))
        .args(["completions", "bash"])
        .output();
    let completions = String::from_utf8(completions.unwrap().stdout).unwrap();
    let ours: Vec<&str> = flags(&completions).collect();
    assert!(ours.contains(&"--rate"));
    let mut faults = Vec::new();
    for file in crates()
        .iter()
        .filter(|(name, _)| name != "cli")
        .flat_map(|(_, files)| files)
    {
        for token in &file.tokens {
            if let Token::Text(text) = token
                && is_prose(text)
                && let Some(flag) = flags(text).find(|flag| ours.contains(flag))
            {
                faults.push(format!("{}: {flag} in \"{text}\"", file.name));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

fn flags(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
        .filter(|word| word.starts_with("--") && word.len() > 2)
}

/// Not a command line, which has flags among its first three words.
fn is_prose(text: &str) -> bool {
    !text
        .split_whitespace()
        .take(3)
        .any(|word| word.starts_with('-'))
}

/// Only `common` knows what to do about a closed pipe, a control character or an input's name.
#[test]
fn commands_print_and_create_files_only_through_common() {
    let crates = crates();
    let (_, files) = crates.iter().find(|(name, _)| name == "cli").unwrap();
    let mut faults = Vec::new();
    for file in files.iter().filter(|file| !file.name.contains("/common/")) {
        let code = file
            .code()
            .replace("stdout ( ) . is_terminal", "")
            .replace("stderr ( ) . is_terminal", "");
        for call in [
            " io :: stdout ",
            " io :: stderr ",
            " println ! ",
            " print ! ",
            " eprintln ! ",
            " eprint ! ",
            " OutputFile :: create ",
            " File :: create ",
            " fs :: write ",
        ] {
            if code.contains(call) {
                faults.push(format!("{}:{call}", file.name));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
