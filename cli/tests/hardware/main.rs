//! `bitstream` and `board`, run as a user runs them. No test here reaches a real device or programmer.
#![cfg(unix)]

mod serial;
#[cfg(feature = "rtl")]
mod simulated;
mod tools;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// The example in C/S T.001 annex B: the shortest kind of burst, and not test-coded.
const OPERATIONAL: &str = "FFFE2F56E6804002202009655250";
const SELF_TEST: &str = "FFFED056E6804002202009655250";

/// An empty folder to work in, whose `bin` is the whole PATH.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        fs::create_dir(desk.path("bin")).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Installs a shell script under a tool's name. `$DESK` is this folder.
    fn mock(&self, tool: &str, script: &str) {
        let path = self.path("bin").join(tool);
        fs::write(&path, format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sar406"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
            .env("PATH", self.path("bin"))
            .env("DESK", self.0.path());
        command
    }

    /// Checks the exit status and standard error, and returns standard output.
    #[track_caller]
    fn expect(&self, arguments: &str, code: i32, words: &str) -> String {
        let Output {
            status,
            stdout,
            stderr,
        } = self.command(arguments).output().unwrap();
        let said = String::from_utf8_lossy(&stderr);
        assert!(
            status.code() == Some(code) && said.contains(words),
            "{arguments}: {status}: {said}"
        );
        String::from_utf8(stdout).unwrap()
    }
}

#[test]
#[cfg(not(feature = "rtl"))]
fn without_the_rtl_feature_the_simulated_board_says_how_to_get_it() {
    Desk::new().expect("board --port sim status", 2, "--features rtl");
}

#[test]
fn bad_input_is_refused_before_any_port_is_opened() {
    let desk = Desk::new();
    for (arguments, words) in [
        ("status".to_owned(), "--port /dev/ttyUSB1"),
        (
            "--port absent --capture x.cf32 status".to_owned(),
            "--capture needs --port sim",
        ),
        ("--port absent --armed status".to_owned(), "only its jumper"),
        ("--port sim flash".to_owned(), "has no flash"),
        (format!("--port absent send {OPERATIONAL}"), "--operational"),
        (format!("--port absent run {OPERATIONAL}"), "--operational"),
        (
            format!("--port absent send {SELF_TEST} --offset -1e6"),
            "half the sample rate",
        ),
        (
            format!("--port absent run {SELF_TEST} --duration 10s"),
            "no burst starts within",
        ),
    ] {
        desk.expect(&format!("board {arguments}"), 2, words);
    }
}
