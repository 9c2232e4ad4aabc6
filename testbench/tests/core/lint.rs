//! Verilator's lint of the exported core.

use std::process::Command;

#[test]
fn the_exported_core_passes_lint_as_verilog_2005() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("core.v");
    std::fs::write(&path, sar406_hdl::verilog::core()).unwrap();
    // rust-hdl writes 32-bit literals, many modules a file, and outputs that nothing reads.
    let output = Command::new("verilator")
        .args([
            "--lint-only",
            "-Wall",
            "-Wno-WIDTH",
            "-Wno-DECLFILENAME",
            "-Wno-UNUSED",
        ])
        .args([
            "--default-language",
            "1364-2005",
            "--top-module",
            "sar406_modulator",
        ])
        .arg(&path)
        .output()
        .expect("Verilator is installed: run scripts/setup");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}
