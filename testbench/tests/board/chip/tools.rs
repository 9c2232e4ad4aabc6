//! Runs outside tools.

use std::path::Path;
use std::process::Command;

/// Runs `tool` in `folder`, and returns its standard output. A missing one fails the test.
pub fn run_tool(folder: &Path, tool: &str, arguments: &[&str]) -> Vec<u8> {
    let output = Command::new(tool)
        .args(arguments)
        .current_dir(folder)
        .output();
    let output =
        output.unwrap_or_else(|error| panic!("cannot run {tool}: {error}; run scripts/setup"));
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{tool}: {said}");
    output.stdout
}
