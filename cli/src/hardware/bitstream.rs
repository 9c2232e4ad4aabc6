//! `sar406 bitstream`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::ensure;
use sar406_beacon::schedule::Cycle;
use sar406_bsp::flow::{Bitstream, Size, ToolError, Toolchain, core_size};
use sar406_hdl::front_end::Design;
use sar406_link::{Output, Profile, Program};
use serde_json::{Value, json};

use super::design::{Choice, DesignArgs};
use crate::common::{files, stdout, tell, warn};
use crate::messages::{MessageArgs, PositionArgs};
use crate::signals::ModulationArgs;

/// Build a board's bitstream with yosys and nextpnr, and check its tables against the model's
///
/// The board obeys `sar406 board` over USB. With no host it sends an SGB self-test each time that
/// its trigger pin rises, or, with --standalone, follows a beacon's schedule from power-up.
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:\n  sar406 bitstream -o sar406.bin\n  \
    sar406 bitstream -o sar406.fs --board tang-nano-9k --front-end sx1255\n  \
    sar406 bitstream -o plb.bin --board cu-v2 --standalone examples/plb.toml")]
pub struct Args {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Print the size, the timing and the tools' versions as JSON, with the size of the core alone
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

    #[command(flatten)]
    design: DesignArgs,
}

/// What a bitstream that is built with these options tells its host.
pub fn profile_of(choice: &Choice) -> anyhow::Result<Profile> {
    let front_end = choice.front_end();
    let output = choice.output(front_end, Output::default())?;
    Ok(Profile::new(
        front_end,
        choice.platform().clocking(),
        output,
    ))
}

/// Builds a bitstream, and tells the user how it came out.
pub fn build(choice: &Choice, program: Program) -> anyhow::Result<Bitstream> {
    let (platform, front_end) = (choice.platform(), choice.front_end());
    let mut design = Design::new(platform.clocking(), program);
    design.output = profile_of(choice)?.output;
    tell(format!(
        "building the {platform}'s bitstream with the {front_end} front end, which takes a minute or two"
    ));
    let bitstream = Bitstream::build_for(platform, front_end, &design, &Toolchain::on_path())?;
    let Bitstream {
        size,
        clock_mhz,
        fmax_mhz,
        tools,
        tables,
        ..
    } = &bitstream;
    tell(format!(
        "{} logic cells and {} block RAMs; runs at {clock_mhz} MHz, and meets timing up to \
         {fmax_mhz:.1} MHz",
        size.logic_cells, size.block_rams
    ));
    let tools: Vec<_> = tools.iter().map(ToString::to_string).collect();
    tell(format!(
        "built by {}; its {} tables equal the model's",
        tools.join(", "),
        tables.len()
    ));
    Ok(bitstream)
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        ensure!(
            self.output != Path::new("-") || !(self.json || io::stdout().is_terminal()),
            "the bitstream cannot share standard output with --json or a terminal: name a file"
        );
        let choice = self.design.read()?;
        let program = self.program(&profile_of(&choice)?)?;
        let file = files::create(&self.output, "--output")?;
        let (bitstream, core) = thread::scope(|scope| {
            let core = self.json.then(|| scope.spawn(core_size));
            let bitstream = build(&choice, program);
            (
                bitstream,
                core.map(|core| core.join().expect("measuring the core does not panic")),
            )
        });
        let bitstream = bitstream?;
        let core = match core {
            // It is measured on an iCE40, whose tools the owner of another part need not have.
            Some(Err(ToolError::Missing { .. })) => None,
            core => core.transpose()?,
        };
        file.commit_with(&bitstream.bytes)?;
        if self.json {
            writeln!(stdout(), "{:#}", report(&choice, &bitstream, core))?;
        }
        Ok(())
    }

    fn program(&self, profile: &Profile) -> anyhow::Result<Program> {
        let Some(message) = self.standalone.clone() else {
            ensure!(
                !self.position.is_given(),
                "--position and --nmea need --standalone, which names the message"
            );
            let frame = Program::default_slot().frame;
            let config = self.modulation.config(frame.generation())?;
            return Ok(Program::triggered(profile.slot(frame, &config)?));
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
        let program = Program::standalone_for(profile, &cycle, &config)?;
        tell(format!(
            "the first burst will come {:.1} s after power-up or reset",
            cycle.first_burst.as_secs_f64()
        ));
        if let Some(reason) = profile.slot(beacon.frame(), &config)?.needs_arming() {
            warn(format!(
                "unarmed, the board will withhold each burst: {reason}"
            ));
        }
        Ok(program)
    }
}

fn report(choice: &Choice, bitstream: &Bitstream, core: Option<Size>) -> Value {
    let tools = bitstream.tools.iter();
    let tools = tools.map(|tool| json!({ "name": tool.name, "version": tool.version }));
    json!({
        "board": choice.platform().name(),
        "front_end": choice.front_end().name(),
        "logic_cells": bitstream.size.logic_cells,
        "block_rams": bitstream.size.block_rams,
        "clock_mhz": bitstream.clock_mhz,
        "fmax_mhz": (bitstream.fmax_mhz * 100.0).floor() / 100.0,
        "timing_margin_percent": (bitstream.timing_margin * 100.0).floor(),
        "core_logic_cells": core.map(|core| core.logic_cells),
        "core_block_rams": core.map(|core| core.block_rams),
        "tools": Value::from_iter(tools),
        "tables_checked": bitstream.tables,
    })
}
