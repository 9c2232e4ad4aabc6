//! The workspace's source as tokens, without its comments and its unit tests.

use std::fs;
use std::path::Path;

#[derive(Debug, PartialEq)]
pub enum Token {
    /// A word, `::`, or another single mark.
    Code(String),
    /// What is between a string's quotes.
    Text(String),
}

pub struct File {
    /// From the top of the repository.
    pub name: String,
    /// From the crate's root.
    pub module: Vec<String>,
    pub tokens: Vec<Token>,
}

impl File {
    pub fn new(name: &str, source: &str) -> Self {
        let inside = name.split_once("/src/").unwrap().1.trim_end_matches(".rs");
        let parts = inside
            .split('/')
            .filter(|part| !["lib", "main", "mod"].contains(part));
        let without_tests = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
        Self {
            name: name.into(),
            module: parts.map(String::from).collect(),
            tokens: tokens(without_tests),
        }
    }

    pub fn words(&self) -> Vec<&str> {
        let words = self.tokens.iter().map(|token| match token {
            Token::Code(word) => word,
            Token::Text(_) => "\"",
        });
        words.collect()
    }

    /// The code, with one space between tokens.
    pub fn code(&self) -> String {
        self.words().join(" ")
    }
}

/// Each crate's folder, and the files under its `src`.
pub fn crates() -> Vec<(String, Vec<File>)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let mut crates = Vec::new();
    for entry in fs::read_dir(root).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if root.join(&name).join("Cargo.toml").exists() {
            let files = files_under(root, &format!("{name}/src"));
            crates.push((name, files));
        }
    }
    assert!(crates.len() >= 9);
    crates
}

fn files_under(root: &Path, folder: &str) -> Vec<File> {
    let mut files = Vec::new();
    for entry in fs::read_dir(root.join(folder)).unwrap() {
        let name = format!("{folder}/{}", entry.unwrap().file_name().display());
        if root.join(&name).is_dir() {
            files.extend(files_under(root, &name));
        } else if name.ends_with(".rs") && !name.ends_with("/tests.rs") {
            files.push(File::new(
                &name,
                &fs::read_to_string(root.join(&name)).unwrap(),
            ));
        }
    }
    files.sort_by(|a, b| a.name.cmp(&b.name));
    files
}

fn tokens(mut rest: &str) -> Vec<Token> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    loop {
        rest = rest.trim_start();
        let Some(first) = rest.chars().next() else {
            return tokens;
        };
        let end_of = |from: usize, mark: &str| {
            rest[from..]
                .find(mark)
                .map_or(rest.len(), |at| from + at + mark.len())
        };
        let length = if rest.starts_with("//") {
            end_of(0, "\n")
        } else if rest.starts_with("'\\") {
            end_of(3, "'")
        } else if rest.starts_with("'\"'") {
            3
        } else if rest.starts_with("r#\"") {
            let end = end_of(3, "\"#");
            tokens.push(Token::Text(rest[3..end - 2].into()));
            end
        } else if rest.starts_with("r\"") {
            let end = end_of(2, "\"");
            tokens.push(Token::Text(rest[2..end - 1].into()));
            end
        } else if first == '"' {
            let mut is_escaped = false;
            let closes = |c| {
                let was_escaped = is_escaped;
                is_escaped = c == '\\' && !was_escaped;
                c == '"' && !was_escaped
            };
            let end = 1 + rest[1..].find(closes).unwrap();
            tokens.push(Token::Text(rest[1..end].into()));
            end + 1
        } else {
            let end = match first {
                _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
                _ if rest.starts_with("::") => 2,
                _ => first.len_utf8(),
            };
            tokens.push(Token::Code(rest[..end].into()));
            end
        };
        rest = &rest[length..];
    }
}
