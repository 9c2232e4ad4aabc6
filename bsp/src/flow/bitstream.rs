//! Synthesis, place and route, and packing.

use std::collections::BTreeMap;

use sar406_hdl::verilog;
use serde::Deserialize;

use super::flash::is_bitstream;
use super::tool::{Scratch, Tool, ToolError};
use crate::board::Board;
use crate::gateware;
use crate::timing::CLOCK_HZ;
use sar406_link::Program;

const YOSYS: Tool = Tool {
    name: "yosys",
    package: "yosys",
};
const NEXTPNR: Tool = Tool {
    name: "nextpnr-ice40",
    package: "nextpnr-ice40",
};
const ICEPACK: Tool = Tool {
    name: "icepack",
    package: "fpga-icestorm",
};

/// How much of the FPGA a design takes, as nextpnr counts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Of the HX8K's 7,680.
    pub logic_cells: u32,
    /// Of its 32.
    pub block_rams: u32,
}

/// A configuration for the FPGA that has met timing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bitstream {
    /// What goes into the board's flash.
    pub bytes: Vec<u8>,
    /// The whole design's size.
    pub size: Size,
    /// The clock that it runs at, and was held to.
    pub clock_mhz: f64,
    /// The fastest clock that nextpnr's timing model allows it.
    pub fmax_mhz: f64,
}

impl Bitstream {
    /// Builds the board's gateware around `program`. The same tools give the same bytes.
    pub fn build(board: Board, program: &Program) -> Result<Self, ToolError> {
        Ok(Self::build_each(&[board], program)?.remove(0))
    }

    /// As [`build`](Self::build) for each of `boards`, with one synthesis for them all.
    pub fn build_each(boards: &[Board], program: &Program) -> Result<Vec<Self>, ToolError> {
        // Before the slow steps, not after.
        for tool in [YOSYS, NEXTPNR, ICEPACK] {
            tool.locate()?;
        }
        let scratch = synthesise(&gateware::top(program), gateware::TOP_MODULE)?;
        let clock_mhz = f64::from(CLOCK_HZ) / 1e6;
        boards
            .iter()
            .map(|board| Self::place(&scratch, &board.constraints(), clock_mhz))
            .collect()
    }

    /// Places, routes and packs the design that has been synthesised in `scratch`.
    fn place(scratch: &Scratch, constraints: &str, clock_mhz: f64) -> Result<Self, ToolError> {
        scratch.write("design.pcf", constraints)?;
        // `--freq` holds each clock that the constraints do not name, which is the divided one.
        let frequency = clock_mhz.to_string();
        let arguments = [
            "--pcf",
            "design.pcf",
            "--asc",
            "design.asc",
            "--freq",
            &frequency,
        ];
        let report = Report::from_nextpnr(scratch, &arguments)?;
        let fmax_mhz = report
            .fmax
            .values()
            .map(|clock| clock.achieved)
            .min_by(f64::total_cmp);
        let fmax_mhz = fmax_mhz.ok_or_else(|| NEXTPNR.failure("its report times no clock"))?;

        scratch.run(ICEPACK, &["design.asc", "design.bin"])?;
        let bytes = scratch.read("design.bin", ICEPACK)?;
        if !is_bitstream(&bytes) {
            return Err(ICEPACK.failure("what it wrote is no iCE40 bitstream"));
        }
        Ok(Self {
            bytes,
            size: report.size(),
            clock_mhz,
            fmax_mhz,
        })
    }
}

/// The size of the modulator core alone, with every port in use.
pub fn core_size() -> Result<Size, ToolError> {
    let scratch = synthesise(&verilog::core(), verilog::CORE_MODULE)?;
    Ok(Report::from_nextpnr(&scratch, &["--pack-only"])?.size())
}

fn synthesise(verilog: &str, top: &str) -> Result<Scratch, ToolError> {
    let scratch = Scratch::new()?;
    scratch.write("design.v", verilog)?;
    let script = format!("read_verilog design.v; synth_ice40 -top {top} -json design.json");
    scratch.run(YOSYS, &["-q", "-p", &script])?;
    Ok(scratch)
}

/// The part of nextpnr's `--report` that is used here.
#[derive(Deserialize)]
struct Report {
    utilization: Utilization,
    #[serde(default)]
    fmax: BTreeMap<String, Clock>,
}

#[derive(Deserialize)]
struct Utilization {
    #[serde(rename = "ICESTORM_LC")]
    logic_cells: Count,
    #[serde(rename = "ICESTORM_RAM")]
    block_rams: Count,
}

#[derive(Deserialize)]
struct Count {
    used: u32,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

impl Report {
    fn from_nextpnr(scratch: &Scratch, arguments: &[&str]) -> Result<Self, ToolError> {
        let device = ["--hx8k", "--package", "cb132", "--seed", "1"];
        let files = ["--json", "design.json", "--report", "report.json"];
        scratch.run(NEXTPNR, &[&device, &files[..], arguments].concat())?;
        serde_json::from_slice(&scratch.read("report.json", NEXTPNR)?)
            .map_err(|error| NEXTPNR.failure(format!("its report is unreadable: {error}")))
    }

    fn size(&self) -> Size {
        let Utilization {
            logic_cells,
            block_rams,
        } = &self.utilization;
        Size {
            logic_cells: logic_cells.used,
            block_rams: block_rams.used,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COUNTER: &str = "module counter(input clock, output led);
        reg [31:0] count = 0;
        always @(posedge clock) count <= count + 1;
        assign led = count[31];
    endmodule";

    fn failure(verilog: &str, clock_mhz: f64) -> String {
        let pins = "set_io clock P7\nset_io led J11\n";
        synthesise(verilog, "counter")
            .and_then(|scratch| Bitstream::place(&scratch, pins, clock_mhz))
            .unwrap_err()
            .to_string()
    }

    #[test]
    fn missed_timing_is_an_error_in_nextpnrs_words() {
        let message = failure(COUNTER, 900.0);
        assert!(
            message.starts_with("nextpnr-ice40 failed: ERROR: Max frequency"),
            "{message}"
        );
        assert!(message.contains("FAIL at 900"), "{message}");
    }

    #[test]
    fn bad_verilog_is_an_error_in_yosyss_words() {
        let message = failure(&COUNTER.replace("assign", "assign assign"), 50.0);
        assert!(
            message.starts_with("yosys failed: design.v:4: ERROR: syntax"),
            "{message}"
        );
    }
}
