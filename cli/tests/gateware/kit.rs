//! `sar406 verilog --kit`, and the kit's own tests run as its README says.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::support::{assert_exit, sar406};

fn new_kit(options: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert_exit(
        &sar406(folder.path(), &format!("verilog --kit .{options}")),
        0,
        "make",
    );
    folder
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        match fs::read(&path) {
            Ok(bytes) => _ = files.insert(path, bytes),
            Err(_) => files.extend(contents(&path)),
        }
    }
    files
}

/// Runs a line of shell in the kit. It must succeed or fail as told, and print `words`.
#[track_caller]
fn run(kit: &TempDir, line: &str, succeeds: bool, words: &str) {
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {line}")])
        .current_dir(kit)
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() == succeeds && said.contains(words),
        "{line}:\n{said}"
    );
}

fn edit(kit: &TempDir, file: &str, change: impl FnOnce(&str) -> String) {
    let path = kit.path().join(file);
    let text = fs::read_to_string(&path).unwrap();
    let changed = change(&text);
    assert!(changed != text, "{file} is unchanged");
    fs::write(path, changed).unwrap();
}

/// Makes the sample with this number wrong.
fn spoil(kit: &TempDir, file: &str, sample: usize) {
    edit(kit, file, |text| {
        format!("{}7fff7fff{}", &text[..9 * sample], &text[9 * sample + 8..])
    });
}

/// Shell that puts cocotb and FuseSoC on the path.
fn python_tools() -> String {
    let setup = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scripts/setup");
    let output = Command::new(setup).arg("--kit").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let folder = String::from_utf8(output.stdout).unwrap();
    format!("export PATH=\"{}:$PATH\"", folder.lines().last().unwrap())
}

#[test]
fn a_kit_replaces_only_an_unchanged_kit() {
    let kit = new_kit("");
    fs::create_dir(kit.path().join("build")).unwrap();
    fs::write(kit.path().join("build/log"), "made by make").unwrap();
    let again = || sar406(kit.path(), "verilog --kit . --only sgb");
    assert_exit(&again(), 0, "");
    let files = contents(kit.path());
    let has = |name| files.contains_key(&kit.path().join(name));
    assert!(has("build/log") && has("vectors/1_axi.hex") && !has("vectors/2_axi.hex"));

    for name in ["notes.txt", "vectors/mine.hex", "Makefile"] {
        fs::write(kit.path().join(name), "mine").unwrap();
        let before = contents(kit.path());
        assert_exit(&again(), 2, name);
        assert!(contents(kit.path()) == before);
        fs::remove_file(kit.path().join(name)).unwrap();
    }
    fs::remove_file(kit.path().join(".sar406-kit")).unwrap();
    assert_exit(&again(), 2, "new or empty folder");
    assert_exit(
        &sar406(kit.path(), "verilog --kit README.md"),
        2,
        "README.md",
    );
    assert_exit(&sar406(kit.path(), "verilog --kit -"), 2, "standard output");
}

#[test]
fn the_header_is_c_and_the_verilog_is_clean_and_runs() {
    let kit = new_kit(" --only fgb");
    let program = "#include \"sar406_axi.h\"\n\
        _Static_assert(SAR406_CHIP_STEP == 0x24 && SAR406_MODE_RRC == 8, \"\");\n\
        _Static_assert(SAR406_STATUS_OUTCOME == 0x700 && SAR406_OUTCOME_SENT == 0x100, \"\");\n";
    fs::write(kit.path().join("driver.c"), program).unwrap();
    run(
        &kit,
        "cc -std=c11 -Wall -Werror -c driver.c && make lint",
        true,
        "sar406_axi.v",
    );
    // A wrong constant shows within a few samples, so this is quick.
    edit(&kit, "sar406_modulator.v", |text| {
        text.replace("extra_steps = 2'd2", "extra_steps = 2'd1")
    });
    run(&kit, "make SIM=icarus", false, "0_modulator.hex: sample ");
}

#[test]
fn the_kit_passes_when_it_is_read_as_systemverilog() {
    let line = "iverilog -g2012 -s sar406_tb -o tb *.v && vvp -n tb";
    run(&new_kit(" --only fgb"), line, true, "PASS");
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn make_passes_under_both_simulators_and_fails_for_one_wrong_sample() {
    let kit = new_kit("");
    run(&kit, "make", true, "power-up check: passed");
    run(&kit, "make SIM=icarus", true, "PASS");
    spoil(&kit, "vectors/3_axi.hex", 50_000);
    run(&kit, "make", false, "3_axi.hex: sample 50000 is");
    spoil(&kit, "vectors/0_modulator.hex", 30_000);
    run(
        &kit,
        "make SIM=icarus",
        false,
        "0_modulator.hex: a sample differs",
    );
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn fusesoc_lints_and_simulates_a_kit() {
    let kit = new_kit(" --only sgb");
    let fusesoc = format!("{}; fusesoc --cores-root . run --target", python_tools());
    run(&kit, &format!("{fusesoc} lint sar406"), true, "verilator");
    run(&kit, &format!("{fusesoc} sim sar406"), true, "PASS");
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn whole_bursts_through_cocotbext_axi_equal_the_model() {
    let line = format!("{}; make cocotb", python_tools());
    run(&new_kit(""), &line, true, "TESTS=3 PASS=3");
}
