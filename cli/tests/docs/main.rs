//! The manual and `--help` must stay true.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const SAR406: &str = env!("CARGO_BIN_EXE_sar406");

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The README and every page of `docs/`, with their text.
fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let read = |path| (PathBuf::clone(&path), fs::read_to_string(path).unwrap());
    paths.chain([root().join("README.md")]).map(read).collect()
}

/// Each stretch of `text` from an `open` to the next `close`, without either.
fn between<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    let rests = text.split(open).skip(1);
    rests.map(move |rest| rest.split_once(close).unwrap().0)
}

fn output(arguments: &[&str]) -> String {
    let output = Command::new(SAR406).args(arguments).output().unwrap();
    assert!(output.status.success(), "{arguments:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Blocks marked `sh` are run. Those marked `console` need hardware, other software or minutes.
#[test]
#[cfg(feature = "rtl")]
fn the_commands_on_every_page_run() {
    let tools = Path::new(SAR406).parent().unwrap().display();
    let path = format!("{tools}:{}", std::env::var("PATH").unwrap());
    let mut lines_run = 0;
    for (page, text) in pages() {
        let script: String = between(&text, "```sh\n", "```").collect();
        let folder = tempfile::tempdir().unwrap();
        let output = Command::new("bash")
            .args(["-exc", &format!("cp -r \"$0\"/examples .\n{script}")])
            .arg(root())
            .env("PATH", &path)
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}:\n{}",
            page.display(),
            String::from_utf8_lossy(&output.stderr)
        );
        lines_run += script.lines().count();
    }
    assert!(lines_run > 30, "only {lines_run} lines were found");
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        words.replace(
            |letter: char| !letter.is_alphanumeric() && !"-_".contains(letter),
            "",
        )
    };
    let mut links = 0;
    for (page, text) in pages() {
        for link in between(&text, "](", ")").filter(|link| !link.starts_with("https://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            assert!(target.exists(), "{} links to {link}", page.display());
            if !heading.is_empty() {
                let text = fs::read_to_string(target).unwrap();
                let found = text
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading);
                assert!(found, "{} links to {link}", page.display());
            }
            links += 1;
        }
    }
    assert!(links > 10);
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for (page, _) in pages()
        .iter()
        .filter(|(page, _)| !page.ends_with("README.md"))
    {
        let link = format!("]({})", page.strip_prefix(root()).unwrap().display());
        assert!(readme.contains(&link), "no {link}");
    }
}

#[test]
fn every_command_shows_an_example_and_can_be_completed() {
    let (help, completions) = (output(&["--help"]), output(&["completions", "bash"]));
    let list = between(&help, "Commands:\n", "\n\n").next().unwrap();
    let names = list
        .lines()
        .filter_map(|line| line.split_whitespace().next());
    let names: Vec<&str> = names.filter(|name| *name != "help").collect();
    assert!(names.len() >= 12, "{names:?}");
    for name in names {
        let help = output(&[name, "--help"]);
        let example = help
            .split_once("\nExample")
            .map_or("", |(_, example)| example);
        assert!(
            example.contains(&format!("sar406 {name} ")),
            "{name} has no example"
        );
        assert!(
            completions.contains(&format!("sar406,{name})")),
            "{name} is not completed"
        );
    }
}
