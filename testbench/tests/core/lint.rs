//! The exported Verilog, as it is, under two simulators' strictest warnings.

use std::process::Command;

use sar406_beacon::Generation;
use sar406_hdl::verilog;

#[test]
fn every_export_passes_lint_with_no_waiver_from_outside() {
    let folder = tempfile::tempdir().unwrap();
    let choices = [None, Some(Generation::Fgb), Some(Generation::Sgb)];
    for design in [choices.map(verilog::core_for), choices.map(verilog::axi)].as_flattened() {
        std::fs::write(folder.path().join("design.v"), design).unwrap();
        for line in [
            "verilator --lint-only -Wall",
            "verilator --lint-only -Wall --default-language 1364-2005",
            "iverilog -Wall -g2005 -t null",
        ] {
            let (tool, options) = line.split_once(' ').unwrap();
            let output = Command::new(tool)
                .args(options.split(' '))
                .arg("design.v")
                .current_dir(&folder)
                .output()
                .expect("both simulators are installed: run scripts/setup");
            let said = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success() && said.is_empty(), "{line}: {said}");
        }
    }
}
