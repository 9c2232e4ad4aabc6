//! A scratch folder to run the command in.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A test-coded ELT(DT) message, published by receiver projects.
pub const FGB: &str = "FFFE2F8E390000000AE018A81700EDA84498";
/// The example of C/S T.018 Appendix B, which is not test-coded.
pub const OPERATIONAL_SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

pub const SAR406: &str = env!("CARGO_BIN_EXE_sar406");

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn file_count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }

    /// `sar406` with these words as its arguments.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(SAR406);
        command.args(words.split_whitespace()).current_dir(&self.0);
        command
    }

    /// A shell script in which `$0` is `sar406`.
    pub fn shell(&self, script: &str) -> Output {
        Command::new("sh")
            .args(["-c", script, SAR406])
            .current_dir(&self.0)
            .output()
            .unwrap()
    }

    #[track_caller]
    pub fn run(&self, words: &str, status: i32) -> Output {
        let output = self.command(words).output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{words}: {}",
            stderr(&output)
        );
        output
    }

    /// Runs a command that must be refused with `phrases`, and leave no file.
    #[track_caller]
    pub fn refuses(&self, words: &str, phrases: &[&str]) {
        let files_before = self.file_count();
        let output = self.run(words, 2);
        assert_says(&stderr(&output), phrases);
        assert!(
            output.stdout.is_empty() && self.file_count() == files_before,
            "{words}"
        );
    }
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    assert!(
        phrases.iter().all(|phrase| text.contains(phrase)),
        "{text:?} lacks {phrases:?}"
    );
}
