//! `sar406 verilog`.

use std::path::PathBuf;

use anyhow::ensure;
use sar406_beacon::Generation;
use sar406_hdl::{kit, verilog};

use crate::common::{Outcome, files, tell};

/// Write the modulator as Verilog, alone or in a kit with its tests
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 verilog -o sar406_modulator.v
  sar406 verilog --axi --only fgb -o sar406_axi.v
  sar406 verilog --kit kit && make -C kit")]
pub struct Args {
    #[command(flatten)]
    target: Target,

    /// Write sar406_axi, with its buses, parity, interlock and power-up check, not the bare core
    #[arg(long, conflicts_with = "kit")]
    axi: bool,

    /// Leave out what the other generation needs
    #[arg(long, value_name = "GENERATION", ignore_case = true)]
    only: Option<Only>,
}

#[derive(clap::Args, Debug)]
#[group(required = true, multiple = false)]
struct Target {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write both tops, headers, an example, vectors and testbenches into a new or empty folder
    #[arg(long, value_name = "FOLDER")]
    kit: Option<PathBuf>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum Only {
    Sgb,
    Fgb,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let only = self.only.map(|only| match only {
            Only::Sgb => Generation::Sgb,
            Only::Fgb => Generation::Fgb,
        });
        if let Some(path) = &self.target.output {
            let export = if self.axi {
                verilog::axi
            } else {
                verilog::core_for
            };
            files::create(path, "--output")?.commit_with(export(only))?;
        }
        if let Some(folder) = &self.target.kit {
            ensure!(
                folder.as_os_str() != "-",
                "a kit is many files, so it cannot go to standard output: give --kit a folder"
            );
            let contents = kit::files(only);
            kit::write(folder, &contents)?;
            let (count, folder) = (contents.len(), folder.display());
            tell(format_args!(
                "wrote {count} files to {folder}; `make` there runs the testbench"
            ));
        }
        Ok(Outcome::Done)
    }
}
