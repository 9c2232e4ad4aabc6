//! Synthesis, place and route, packing, and the check of what they made.

use sar406_hdl::front_end::Design;
use sar406_hdl::verilog;
use sar406_link::{FrontEnd, Program};
use serde::de::DeserializeOwned;

use super::family::Family;
use super::gowin::Gw1nr9;
use super::ice40::{HX8K_CB132, UP5K_SG48};
use super::netlist::Netlist;
use super::readback::{check_rams, check_table};
use super::report::{Report, Size};
use super::tables::{Table, isolate};
use super::tool::{Installed, Scratch, ToolError, ToolVersion, Toolchain};
use crate::board::Board;
use crate::gateware;
use crate::platform::{Part, Platform};

/// A configuration for the FPGA that has met timing, and holds the model's tables.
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
    /// How much faster the tightest of its clocks could run: 0.2 is a fifth.
    pub timing_margin: f64,
    /// yosys, nextpnr and the packer.
    pub tools: Vec<ToolVersion>,
    /// The tables that were read back.
    pub tables: Vec<String>,
    /// The JSON netlist from yosys, for simulating a part whose bitstream cannot be unpacked.
    #[doc(hidden)]
    pub netlist: Vec<u8>,
}

impl Bitstream {
    /// Builds an Alchitry Cu's DAC front end around `program`, with the tools on the PATH.
    pub fn build(board: Board, program: &Program) -> Result<Self, ToolError> {
        Ok(Self::build_each(&[board], program)?.remove(0))
    }

    /// As [`build`](Self::build) for each of `boards`, with one synthesis for them all.
    pub fn build_each(boards: &[Board], program: &Program) -> Result<Vec<Self>, ToolError> {
        let verilog = gateware::top(program);
        let synthesis = Synthesis::run(Platform::CU, &verilog, &Toolchain::on_path())?;
        (boards.iter())
            .map(|board| synthesis.place(&board.constraints()))
            .collect()
    }

    /// Builds `design` for any board. The same tools give the same bytes.
    ///
    /// # Panics
    ///
    /// If the design's clocking is not the board's.
    pub fn build_for(
        platform: &Platform,
        front_end: FrontEnd,
        design: &Design,
        toolchain: &Toolchain,
    ) -> Result<Self, ToolError> {
        let verilog = gateware::top_for(platform, front_end, design);
        Synthesis::run(platform, &verilog, toolchain)?.place(&platform.constraints(front_end))
    }
}

/// The size of the modulator core alone on an iCE40, with every port in use.
pub fn core_size() -> Result<Size, ToolError> {
    let [yosys, nextpnr, _] = HX8K_CB132
        .tools()
        .map(|tool| Toolchain::on_path().find(tool));
    let (yosys, nextpnr) = (yosys?, nextpnr?);
    let script = HX8K_CB132.synthesis(verilog::CORE_MODULE);
    let scratch = synthesise(&yosys, &verilog::core(), &script)?;
    let arguments = [&HX8K_CB132.device[..], &["--pack-only"]].concat();
    Ok(run_nextpnr(&scratch, &nextpnr, &arguments)?.size())
}

pub(super) fn family_of(platform: &Platform) -> &'static dyn Family {
    match platform.part {
        Part::Hx8kCb132 => &HX8K_CB132,
        Part::Up5kSg48 => &UP5K_SG48,
        Part::Gw1nr9 { .. } => &Gw1nr9,
    }
}

/// A design that has been synthesised, and whose netlist reads back every table.
struct Synthesis<'a> {
    platform: &'a Platform,
    tools: [Installed; 3],
    scratch: Scratch,
    tables: Vec<Table>,
    json: Vec<u8>,
    netlist: Netlist,
}

impl<'a> Synthesis<'a> {
    fn run(
        platform: &'a Platform,
        verilog: &str,
        toolchain: &Toolchain,
    ) -> Result<Self, ToolError> {
        let family = family_of(platform);
        // Before the slow steps, not after.
        let [yosys, nextpnr, packer] = family.tools().map(|tool| toolchain.find(tool));
        let tools = [yosys?, nextpnr?, packer?];

        let (tables, verilog) = isolate(verilog);
        let scratch = synthesise(&tools[0], &verilog, &family.synthesis(platform.top_module))?;
        let json = scratch.take("design.json", &tools[0])?;
        let synthesis = Self {
            netlist: parse(&json, &tools[0], "netlist")?,
            platform,
            tools,
            scratch,
            tables,
            json,
        };
        (synthesis.tables.iter())
            .try_for_each(|table| check_table(family, &synthesis.netlist, table))
            .map_err(|difference| synthesis.refusal(difference))?;
        Ok(synthesis)
    }

    /// Places, routes and packs it.
    fn place(&self, constraints: &str) -> Result<Bitstream, ToolError> {
        let (family, scratch) = (family_of(self.platform), &self.scratch);
        let [_, nextpnr, packer] = &self.tools;
        scratch.write("design.json", &self.json)?;
        scratch.write("design.pins", constraints)?;
        // `--freq` holds each clock that the constraints do not name.
        let clock_mhz = f64::from(self.platform.clocking.clock_hz()) / 1e6;
        let frequency = clock_mhz.to_string();
        let mut arguments: Vec<&str> = family.placer_arguments();
        arguments.extend(["--write", "routed.json", "--freq", &frequency]);
        let report = run_nextpnr(scratch, nextpnr, &arguments)?;
        let fmax_mhz = report.fmax_mhz(clock_mhz);
        let fmax_mhz = fmax_mhz.ok_or_else(|| nextpnr.failure("its report times no clock"))?;

        scratch.run(packer, &family.packer_arguments())?;
        let bytes = scratch.take("design.bin", packer)?;
        let packed = (family.unpack(&bytes))
            .ok_or_else(|| packer.failure("what it wrote is no whole bitstream for the part"))?;
        let routed = parse(&scratch.take("routed.json", nextpnr)?, nextpnr, "netlist")?;
        let top = self.platform.top_module;
        check_rams(family, &self.netlist, top, &routed, &packed)
            .map_err(|difference| self.refusal(difference))?;
        Ok(Bitstream {
            bytes,
            size: report.size(),
            clock_mhz,
            fmax_mhz,
            timing_margin: report.margin(),
            tools: self
                .tools
                .iter()
                .map(|tool| tool.identity.clone())
                .collect(),
            tables: self.tables.iter().map(Table::name).collect(),
            netlist: self.json.clone(),
        })
    }

    fn refusal(&self, difference: String) -> ToolError {
        let tools = self.tools.each_ref().map(|tool| tool.identity.to_string());
        let tools = tools.join(", ");
        ToolError::WrongTable { difference, tools }
    }
}

/// A newer yosys leaves notes on the hierarchy as cells, which an older nextpnr does not know.
fn synthesise(yosys: &Installed, verilog: &str, script: &str) -> Result<Scratch, ToolError> {
    let scratch = Scratch::new()?;
    scratch.write("design.v", verilog)?;
    let script =
        format!("read_verilog design.v; {script}; delete t:$scopeinfo; write_json design.json");
    scratch.run(yosys, &["-q", "-p", &script])?;
    Ok(scratch)
}

fn run_nextpnr(
    scratch: &Scratch,
    nextpnr: &Installed,
    arguments: &[&str],
) -> Result<Report, ToolError> {
    let common = [
        "--seed",
        "1",
        "--json",
        "design.json",
        "--report",
        "report.json",
    ];
    scratch.run(nextpnr, &[&common[..], arguments].concat())?;
    parse(&scratch.take("report.json", nextpnr)?, nextpnr, "report")
}

fn parse<T: DeserializeOwned>(json: &[u8], tool: &Installed, what: &str) -> Result<T, ToolError> {
    serde_json::from_slice(json)
        .map_err(|error| tool.failure(format!("its {what} is unreadable: {error}")))
}

#[cfg(test)]
mod tests;
