//! The options of the simulated board.

use std::path::PathBuf;

use anyhow::ensure;

use crate::common::hertz;

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "The simulated board")]
pub struct SimulationArgs {
    /// Record the DAC's pins, or the SX1255's connector, in the format that the extension names
    #[arg(long, value_name = "FILE", global = true)]
    pub(super) capture: Option<PathBuf>,

    /// Put the arm jumper in
    #[arg(long, global = true)]
    pub(super) armed: bool,

    #[command(flatten)]
    pub(super) chip: ChipArgs,
}

#[derive(clap::Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "The simulated SX1255, which is ideal by default")]
pub struct ChipArgs {
    /// Its carrier leak, against the peak of a burst with no trims
    #[arg(long, value_name = "DBC", global = true, allow_hyphen_values = true)]
    pub sim_leak: Option<f64>,

    /// The gain of its Q over that of its I
    #[arg(long, value_name = "DB", global = true, allow_hyphen_values = true)]
    pub sim_imbalance: Option<f64>,

    /// How far its I and Q are from a right angle
    #[arg(
        long,
        value_name = "DEGREES",
        global = true,
        allow_hyphen_values = true
    )]
    pub sim_phase_error: Option<f64>,

    /// Break it
    #[arg(long, value_name = "FAULT", global = true, ignore_case = true)]
    pub sim_fault: Option<ChipFault>,

    /// Tune the recorder of --capture this far above the transmitter, as `calibrate` needs
    #[arg(long, value_name = "HZ", global = true, value_parser = hertz, allow_hyphen_values = true)]
    pub sim_tune_aside: Option<f64>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum ChipFault {
    Missing,
    WrongVersion,
    NoLock,
    NoBitClock,
}

impl SimulationArgs {
    pub fn refuse_for_a_real_board(&self) -> anyhow::Result<()> {
        ensure!(
            self.capture.is_none(),
            "--capture needs --port sim: a real board's pins cannot be read over USB"
        );
        ensure!(
            !self.armed,
            "--armed needs --port sim: only its jumper arms a real board"
        );
        ensure!(
            self.chip == ChipArgs::default(),
            "the --sim- options need --port sim"
        );
        Ok(())
    }
}
