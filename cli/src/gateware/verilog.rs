//! `sar406 verilog`.

use std::path::PathBuf;

use sar406_signal::OutputFile;

use crate::Outcome;

/// Write the board-free modulator core as one Verilog file
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  sar406 verilog -o sar406_modulator.v")]
pub struct Args {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        OutputFile::create(&self.output)?.commit_with(sar406_hdl::verilog::core().as_bytes())?;
        Ok(Outcome::Done)
    }
}
