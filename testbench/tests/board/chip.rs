//! A bitstream turned back into Verilog, and run under Verilator in a process of its own.

use std::fs;
use std::io::{BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Output, Stdio};

use sar406_bsp::Board;
use sar406_testbench::board::{Fpga, Inputs, Outputs};
use tempfile::TempDir;

/// Runs a tool in `folder`. A missing one fails the test.
pub fn try_tool(folder: &Path, tool: &str, arguments: &[&str]) -> Output {
    let output = Command::new(tool)
        .args(arguments)
        .current_dir(folder)
        .output();
    output.unwrap_or_else(|error| panic!("cannot run {tool}: {error}; run scripts/setup"))
}

pub fn run_tool(folder: &Path, tool: &str, arguments: &[&str]) -> Vec<u8> {
    let output = try_tool(folder, tool, arguments);
    assert!(
        output.status.success(),
        "{tool}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

/// Look-up tables as plain gates, which simulate without branches. Yosys also accepts the ports
/// that icebox_vlog declares twice, as Verilator does not.
const TO_GATES: &str = "read_verilog -lib +/ice40/cells_sim.v; read_verilog unpacked.v; proc; \
    opt_expr -mux_bool; opt_clean; techmap; abc -fast -g AND,OR,XOR,ANDNOT,ORNOT; \
    opt_clean -purge; write_verilog -noattr chip.v; write_file cells.v +/ice40/cells_sim.v";

pub struct Chip {
    process: Child,
    pins: BufReader<ChildStdout>,
    /// The host takes the two receive pins by turns, so that every frame needs both to work.
    on_header: bool,
    _folder: TempDir,
}

impl Chip {
    /// Knows only the bytes of the bitstream, and which ball each pin is.
    pub fn configured_by(bitstream: &[u8], board: Board) -> Self {
        let folder = TempDir::new().unwrap();
        let here = folder.path();
        let write = |name: &str, bytes: &[u8]| fs::write(here.join(name), bytes).unwrap();
        write("chip.bin", bitstream);
        write("chip.cpp", include_bytes!("chip.cpp"));
        // icebox_vlog knows no options of set_io.
        write(
            "chip.pcf",
            board.constraints().replace(" -pullup yes", "").as_bytes(),
        );
        run_tool(here, "iceunpack", &["chip.bin", "chip.asc"]);
        let arguments = ["-s", "-c", "-d", "cb132", "-p", "chip.pcf", "chip.asc"];
        write("unpacked.v", &run_tool(here, "icebox_vlog", &arguments));
        run_tool(here, "yosys", &["-q", "-p", TO_GATES]);
        let arguments = "--cc --exe --build -O3 -Wno-fatal -Wno-lint --no-timing --top-module chip \
            -DNO_ICE40_DEFAULT_ASSIGNMENTS -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O0 \
            -MAKEFLAGS VM_PARALLEL_BUILDS=0 chip.v cells.v chip.cpp";
        run_tool(
            here,
            "verilator",
            &arguments.split_whitespace().collect::<Vec<_>>(),
        );

        let mut command = Command::new(here.join("obj_dir/Vchip"));
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Self {
            pins: BufReader::new(process.stdout.take().unwrap()),
            process,
            on_header: false,
            _folder: folder,
        }
    }
}

impl Fpga for Chip {
    fn run(&mut self, inputs: Inputs, clocks: u64, mut observe: impl FnMut(Outputs)) {
        self.on_header = !self.on_header;
        let [header_rx, usb_rx] = [true, false].map(|pin| inputs.usb_rx || pin != self.on_header);
        let levels = [
            header_rx,
            usb_rx,
            inputs.trigger,
            inputs.arm_n,
            inputs.reset_n,
        ];
        let levels = levels
            .into_iter()
            .fold(0, |word, level| word << 1 | u32::from(level));
        let order = [levels, clocks.try_into().unwrap()]
            .map(u32::to_ne_bytes)
            .concat();
        self.process
            .stdin
            .as_mut()
            .unwrap()
            .write_all(&order)
            .unwrap();
        for _ in 0..clocks {
            let mut word = [0; 8];
            self.pins.read_exact(&mut word).unwrap();
            let word = u64::from_ne_bytes(word);
            let bit = |place: u32| word >> place & 1 == 1;
            assert!(
                bit(5) == bit(6) && bit(7) == bit(8),
                "the two channels' strobes differ"
            );
            assert!(bit(45) == bit(0), "the two send pins differ");
            observe(Outputs {
                usb_tx: bit(0),
                chip_clock: bit(1),
                tx_enable: bit(2),
                sigma_delta: [bit(4), bit(3)],
                dac_clk: bit(5),
                dac_wrt: bit(7),
                dac: [(word >> 23) as u16 & 0x3FFF, (word >> 9) as u16 & 0x3FFF],
                leds: (word >> 37) as u8,
            });
        }
    }
}

impl Drop for Chip {
    fn drop(&mut self) {
        // It may be blocked on a pipe that a failed test no longer reads.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
