//! `sar406 bitstream`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sar406_beacon::schedule::Cycle;
use sar406_bsp::flow::{Bitstream, core_size};
use sar406_bsp::{Board, Program, Slot};
use sar406_signal::OutputFile;
use serde_json::json;

use crate::messages::{MessageArgs, PositionArgs};
use crate::signals::{ModulationArgs, tell};

/// Build the bitstream for an Alchitry Cu, with yosys, nextpnr-ice40 and icepack
///
/// The board obeys `sar406 board` over USB. With no host it sends an SGB self-test each time that
/// its trigger pin rises, or, with --standalone, follows a beacon's schedule from power-up.
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:\n  sar406 bitstream -o sar406.bin\n  \
    sar406 bitstream -o plb.bin --board cu-v2 --standalone examples/plb.toml")]
pub struct Args {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The version of the board
    #[arg(long, default_value = "cu", ignore_case = true, value_parser = board_parser())]
    board: Board,

    /// Print the size and timing as JSON, with the size of the core alone
    #[arg(long)]
    json: bool,

    /// Bake in this message, as hex or a beacon file, and its schedule
    #[arg(long, value_name = "MESSAGE")]
    standalone: Option<String>,

    /// Bake in the message's self-test, which raises no alert
    #[arg(long, requires = "standalone")]
    self_test: bool,

    /// Allow a message that is neither a self-test nor test-coded. It also needs the arm jumper
    #[arg(long, requires = "standalone")]
    operational: bool,

    /// Chooses the schedule's random intervals
    #[arg(long, value_name = "N", default_value_t = 0, requires = "standalone")]
    seed: u64,

    #[command(flatten)]
    position: PositionArgs,

    #[command(flatten)]
    modulation: ModulationArgs,
}

pub fn board_parser() -> impl TypedValueParser<Value = Board> {
    PossibleValuesParser::new(Board::ALL.map(Board::name)).map(|name| {
        let named = |board: &Board| board.name().eq_ignore_ascii_case(&name);
        Board::ALL
            .into_iter()
            .find(named)
            .expect("clap has checked the name")
    })
}

/// Builds a bitstream, and tells the user how it came out.
pub fn build(board: Board, program: &Program) -> anyhow::Result<Bitstream> {
    tell(&format!(
        "building the bitstream for the {board}, which takes about a minute"
    ));
    let bitstream = Bitstream::build(board, program)?;
    let Bitstream {
        size,
        clock_mhz,
        fmax_mhz,
        ..
    } = &bitstream;
    tell(&format!(
        "{} logic cells and {} block RAMs; runs at {clock_mhz} MHz, and meets timing up to \
         {fmax_mhz:.1} MHz",
        size.logic_cells, size.block_rams
    ));
    Ok(bitstream)
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        ensure!(
            self.output != Path::new("-") || !(self.json || io::stdout().is_terminal()),
            "the bitstream cannot share standard output with --json or a terminal: name a file"
        );
        let program = self.program()?;
        let file = OutputFile::create(&self.output)?;
        let (bitstream, core) = thread::scope(|scope| {
            let core = self.json.then(|| scope.spawn(core_size));
            let bitstream = build(self.board, &program);
            (
                bitstream,
                core.map(|core| core.join().expect("measuring the core does not panic")),
            )
        });
        let (bitstream, core) = (bitstream?, core.transpose()?);
        file.commit_with(&bitstream.bytes)?;
        if let Some(core) = core {
            let report = json!({
                "board": self.board.name(),
                "logic_cells": bitstream.size.logic_cells,
                "block_rams": bitstream.size.block_rams,
                "clock_mhz": bitstream.clock_mhz,
                "fmax_mhz": (bitstream.fmax_mhz * 100.0).floor() / 100.0,
                "core_logic_cells": core.logic_cells,
                "core_block_rams": core.block_rams,
            });
            writeln!(io::stdout(), "{report:#}")?;
        }
        Ok(())
    }

    fn program(&self) -> anyhow::Result<Program> {
        let Some(message) = self.standalone.clone() else {
            ensure!(
                !self.position.is_given(),
                "--position and --nmea need --standalone, which names the message"
            );
            let frame = Program::default_slot().frame;
            let config = self.modulation.config(frame.generation())?;
            return Ok(Program::triggered(Slot::new(frame, &config)?));
        };
        let Self {
            self_test,
            operational,
            seed,
            ..
        } = *self;
        let beacon = MessageArgs {
            message,
            self_test,
            operational,
            position: self.position.clone(),
        }
        .beacon()?;
        let config = self.modulation.config(beacon.frame().generation())?;
        let cycle = Cycle::new(&beacon, seed);
        let program = Program::standalone(&cycle, &config)?;
        tell(&format!(
            "the first burst will come {:.1} s after power-up or reset",
            cycle.first_burst.as_secs_f64()
        ));
        if let Some(reason) = Slot::new(beacon.frame(), &config)?.needs_arming() {
            tell(&format!(
                "warning: unarmed, the board will withhold each burst: {reason}"
            ));
        }
        Ok(program)
    }
}
