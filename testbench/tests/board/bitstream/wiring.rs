//! Each board's pins: in its constraints, in its top level and in the hardware guide.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use sar406_bsp::{Platform, Program, gateware};
use sar406_hdl::front_end::Design;
use sar406_link::FrontEnd;

use crate::chip::tools::run_tool;

fn every_build() -> impl Iterator<Item = (&'static Platform, FrontEnd)> {
    let builds = |platform| FrontEnd::ALL.iter().map(move |kind| (platform, *kind));
    Platform::ALL.iter().copied().flat_map(builds)
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

#[test]
fn the_constraint_files_are_current_and_use_no_pin_twice() {
    for (platform, front_end) in every_build() {
        let name = platform.constraints_file(front_end);
        let path = in_project("constraints").join(&name);
        let constraints = platform.constraints(front_end);
        if env::var_os("UPDATE_CONSTRAINTS").is_some() {
            fs::write(&path, &constraints).unwrap();
        }
        assert!(
            fs::read_to_string(&path).is_ok_and(|on_file| on_file == constraints),
            "{name} is stale: test with UPDATE_CONSTRAINTS=1"
        );
        let wires = platform.wires(front_end);
        let balls: HashSet<_> = wires.iter().map(|wire| wire.ball).collect();
        assert_eq!(balls.len(), wires.len(), "{name}");
    }
}

/// The guide's tables have a column for each board, in their order, after the port's name.
#[test]
fn the_hardware_guide_gives_every_header_pin() {
    let guide = fs::read_to_string(in_project("docs/hardware.md")).unwrap();
    for (platform, front_end) in every_build() {
        let column = Platform::ALL.iter().position(|each| *each == platform);
        for wire in platform.wires(front_end) {
            let Some(header) = wire.header else { continue };
            let start = format!("| `{wire}` |");
            let row = guide.lines().find_map(|line| line.strip_prefix(&start));
            let cell = row.and_then(|row| row.split('|').nth(column?));
            assert_eq!(
                cell.map(str::trim),
                Some(header),
                "{wire} on the {platform}"
            );
        }
    }
}

#[test]
fn the_top_levels_pass_verilators_lint() {
    let folder = tempfile::tempdir().unwrap();
    for (platform, front_end) in [
        (Platform::CU, FrontEnd::Dac),
        (Platform::TANG_NANO_9K, FrontEnd::Sx1255),
    ] {
        let design = Design::new(platform.clocking(), Program::default());
        let verilog = gateware::top_for(platform, front_end, &design);
        fs::write(folder.path().join("top.v"), verilog).unwrap();
        // All modules are in one file, and there is a wire for every port.
        let arguments = "--lint-only -Wall -Wno-WIDTH -Wno-DECLFILENAME -Wno-UNUSED top.v";
        let arguments: Vec<_> = arguments.split(' ').collect();
        run_tool(folder.path(), "verilator", &arguments);
    }
}
