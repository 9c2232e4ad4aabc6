//! The real tools on a design of a few cells, and the same tools tampered with.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::{env, fs};

use super::*;

/// A counter that reads a table of 512 words. Its top bit is always 0, as the half sine's is.
fn design(platform: &Platform) -> String {
    let word = |address: u32| address.wrapping_mul(0x9E37_79B9) >> 25;
    let words: String = (0..512)
        .map(|address| format!("mem[9'h{address:x}] = 8'h{:x};\n", word(address)))
        .collect();
    let top = platform.top_module;
    format!(
        "module {top}(input oscillator, output tx_enable);
            reg [8:0] count = 0;
            wire [7:0] word;
            always @(posedge oscillator) count <= count + 1;
            {top}$noise noise(count, oscillator, word);
            assign tx_enable = ^word;
        endmodule\n\
        module {top}$noise(input [8:0] address, input clock, output reg [7:0] data);
            reg [7:0] mem [511:0];
            initial begin\n{words}end
            always @(posedge clock) data <= mem[address];
        endmodule"
    )
}

fn pins(platform: &Platform) -> String {
    let all = platform.constraints(FrontEnd::Dac);
    let used = |line: &&str| {
        !line.starts_with("set_frequency")
            && (line.contains("oscillator") || line.contains("tx_enable"))
    };
    all.lines().filter(used).collect::<Vec<_>>().join("\n") + "\n"
}

fn build(platform: &Platform, toolchain: &Toolchain) -> Result<Bitstream, ToolError> {
    Synthesis::run(platform, &design(platform), toolchain)?.place(&pins(platform))
}

/// The error from a build in which `tool` runs after the shell command `tampering`.
fn refusal(platform: &Platform, tool: &str, tampering: &str) -> String {
    let mut folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap()).collect();
    if platform == Platform::TANG_NANO_9K {
        let setup = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/setup");
        let printed = Command::new(setup).arg("--yowasp").output().unwrap().stdout;
        folders.push(String::from_utf8(printed).unwrap().trim().into());
    }
    let mut copies = folders.iter().map(|folder| folder.join(tool));
    let real = copies.find(|path| path.is_file()).unwrap();
    let script = format!("#!/bin/sh\n{{ {tampering}; }} 2>/dev/null\nexec {real:?} \"$@\"\n");
    let folder = tempfile::tempdir().unwrap();
    // Written by another process: a file that this one had open could not be run.
    let path = folder.path().join(tool);
    let write = [
        "-c",
        "printf %s \"$1\" > \"$0\"",
        path.to_str().unwrap(),
        &script,
    ];
    assert!(Command::new("sh").args(write).status().unwrap().success());
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    folders.insert(0, folder.path().into());
    let built = build(platform, &Toolchain::in_folders(folders));
    built
        .map(|bitstream| bitstream.size)
        .unwrap_err()
        .to_string()
}

#[test]
fn a_right_table_is_passed_on_both_ice40s_whose_bitstreams_are_told_apart() {
    for (platform, other) in [
        (Platform::CU, &UP5K_SG48),
        (Platform::ICEBREAKER, &HX8K_CB132),
    ] {
        let Bitstream {
            mut bytes,
            tables,
            size,
            ..
        } = build(platform, &Toolchain::on_path()).unwrap();
        assert!(tables == ["noise"] && size.block_rams == 1);
        assert!(other.unpack(&bytes).is_none());
        assert!(
            family_of(platform)
                .unpack(&bytes[..bytes.len() - 4])
                .is_none()
        );
        bytes[5000] ^= 1;
        assert!(family_of(platform).unpack(&bytes).is_none());
    }
}

#[test]
fn one_wrong_bit_from_synthesis_is_refused() {
    let flip = "sed -i \"s/mem.9'h0. = 8'h0/mem[0] = 4/\" design.v";
    let message = refusal(Platform::ICEBREAKER, "yosys", flip);
    let expected = "the table noise differs from the model's in 1 of its 512 words, first at \
        address 0, with 0x4 for 0x0. It was built by yosys 0.";
    assert!(message.contains(expected), "{message}");
}

#[test]
fn right_contents_behind_wrong_wiring_are_refused() {
    let swap = "sed -i 's/mem.address./mem[{address[8:2], address[0], address[1]}]/' design.v";
    let message = refusal(Platform::ICEBREAKER, "yosys", swap);
    assert!(message.contains("in 256 of its 512 words"), "{message}");
}

#[test]
fn one_wrong_bit_from_packing_is_refused() {
    let flip = "sed -i '/^.ram_data/{n;h;s/.$//;x;s/.*\\(.\\)$/\\1/;\
        y/0123456789abcdef/1032547698badcfe/;H;g;s/\\n//}' design.asc";
    let message = refusal(Platform::ICEBREAKER, "icepack", flip);
    assert!(message.contains("in 1 of its 4096 bits"), "{message}");
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn one_wrong_bit_from_packing_is_refused_on_a_gowin_part() {
    let flip = r#"sed -i -E 's/("INIT_RAM_00": "[01]*)0"/\11"/' routed.json"#;
    let message = refusal(Platform::TANG_NANO_9K, "gowin_pack", flip);
    assert!(message.contains("in 1 of its 18432 bits"), "{message}");
}

#[test]
fn missed_timing_is_an_error_in_nextpnrs_words() {
    let hurry = "test -e design.pins && echo set_frequency oscillator 900 >> design.pins";
    let message = refusal(Platform::ICEBREAKER, "nextpnr-ice40", hurry);
    assert!(
        message.starts_with("nextpnr-ice40 failed: ERROR: Max frequency"),
        "{message}"
    );
    assert!(message.contains("FAIL at 900"), "{message}");
}

#[test]
fn bad_verilog_is_an_error_in_yosyss_words() {
    let message = refusal(
        Platform::CU,
        "yosys",
        "sed -i 's/assign/assign assign/' design.v",
    );
    assert!(
        message.starts_with("yosys failed: design.v:6: ERROR: syntax"),
        "{message}"
    );
}
