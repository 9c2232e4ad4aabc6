//! Runs the command.

use std::path::Path;
use std::process::{Command, Output};

pub const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

pub const TRIMS: &str = "version = 1\ndc_i = 0.01\ndc_q = -0.02\ngain_db = 0.5\nphase_deg = 3.0\n";

pub fn sar406(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sar406"));
    command
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap()
}

#[track_caller]
pub fn assert_exit(output: &Output, code: i32, words: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(code) && said.contains(words),
        "{}: {said}",
        output.status
    );
}
