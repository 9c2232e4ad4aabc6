//! Unbounded proofs of the properties in axi_properties.sv.
//!
//! Each keeps only the blocks that guard its property. The outputs of the others, and every input,
//! may do anything at any clock.

use std::sync::LazyLock;

use sar406_hdl::verilog::{self, AXI_MODULE};

use crate::prover::Problem;

static VERILOG: LazyLock<String> = LazyLock::new(|| verilog::axi(None));

/// Proves `property`. Then, with each fault planted in the Verilog, finds a run that breaks it.
fn check(property: &str, blocks: &[&str], faults: &[(&str, &str)]) {
    let sound = Problem {
        verilog: &VERILOG,
        top: AXI_MODULE,
        blocks,
        properties: include_str!("axi_properties.sv"),
        macros: &format!("-D{property}"),
    };
    sound.prove(8).unwrap();
    for (text, fault) in faults {
        assert!(VERILOG.contains(text), "the Verilog no longer has `{text}`");
        let verilog = &VERILOG.replace(text, fault);
        assert!(Problem { verilog, ..sound }.is_broken_within(14), "{fault}");
    }
}

#[test]
fn each_write_gets_one_response_which_holds_until_it_is_taken() {
    let faults = [
        ("else if (response_ready)", "else if (1)"),
        ("address_valid && data_valid", "address_valid"),
        (" && ~responding$q", ""),
        ("&& ~hold", "&& ~hold && response_ready"),
    ];
    check("write_channels", &["bus"], &faults);
}

#[test]
fn each_read_gets_one_reply_which_holds_until_it_is_taken() {
    let faults = [
        ("else if (reply_ready)", "else if (1)"),
        ("assign reply = read_value$q", "assign reply = value"),
        ("assign read_ready = ~replying$q", "assign read_ready = 1"),
        ("assign bus$reset = reset", "assign bus$reset = 0"),
    ];
    check("read_channels", &["bus"], &faults);
}

#[test]
fn a_sample_is_offered_without_waiting_for_ready_and_holds_until_it_is_taken() {
    let faults = [
        ("taken = offering$q && ready", "taken = offering$q"),
        (" && ~offering$q && (", " && ("),
        (" && ~offering$q && (", " && ~offering$q && ready && ("),
        ("assign stream$reset = reset", "assign stream$reset = 0"),
    ];
    check("stream_channel", &["stream"], &faults);
}

#[test]
fn the_gate_admits_samples_only_when_checked_and_either_judged_harmless_or_armed() {
    let faults = [
        ("permitted = harmless || armed", "permitted = 1"),
        ("sound = passed && ~checking", "sound = ~checking"),
        ("if (open && sample_valid)", "if (sample_valid)"),
    ];
    check("gate", &["control", "stream", "arm_synchronizer"], &faults);
}
