//! `sar406 board`: finds the board, and hands it to one of the actions.

use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use indicatif::ProgressBar;
use sar406_bsp::link::Command;
use sar406_bsp::{Host, Port, SerialPort};

use super::play::{Playlist, RunArgs, SendArgs};
use super::{flash, status};
use crate::signals::tell;

const SIMULATED: &str = "sim";

/// Flash an Alchitry Cu, or have it send bursts
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:\n  sar406 board flash\n  \
    sar406 board --port /dev/ttyUSB1 send examples/plb.toml\n  \
    sar406 board --port sim --capture dac.cf32 send examples/plb.toml")]
pub struct Args {
    /// The board's serial port, or sim for its Verilog under Verilator
    #[arg(
        long,
        value_name = "DEVICE",
        global = true,
        help_heading = "Which board"
    )]
    port: Option<String>,

    /// Record the simulated DAC's pins at 2 MS/s, in the format that the extension names
    #[arg(long, value_name = "FILE", global = true, help_heading = "Which board")]
    capture: Option<PathBuf>,

    /// Put the simulated board's arm jumper in
    #[arg(long, global = true, help_heading = "Which board")]
    armed: bool,

    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand, Debug)]
enum Action {
    /// Show what the board is doing
    #[command(after_help = "Example:\n  sar406 board --port /dev/ttyUSB1 status")]
    Status {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    Send(SendArgs),
    Run(RunArgs),
    /// Silence the board at once, even in mid-burst, until it is next told to send or is reset
    #[command(after_help = "Example:\n  sar406 board --port /dev/ttyUSB1 stop")]
    Stop,
    Flash(flash::Args),
}

/// An action on the host link, whose input has been checked before any port is opened.
pub enum Job {
    Status { json: bool },
    Play(Playlist),
    Stop,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let simulated = self.port.as_deref() == Some(SIMULATED);
        ensure!(
            simulated || self.capture.is_none(),
            "--capture needs --port sim: a real board's pins cannot be read over USB"
        );
        ensure!(
            simulated || !self.armed,
            "--armed needs --port sim: only its jumper arms a real board"
        );
        let job = match self.action {
            Action::Status { json } => Job::Status { json },
            Action::Send(args) => Job::Play(args.playlist()?),
            Action::Run(args) => Job::Play(args.playlist()?),
            Action::Stop => Job::Stop,
            Action::Flash(_) if simulated => {
                bail!("the simulated board has no flash: leave out --port")
            }
            Action::Flash(args) => return args.run(),
        };
        if simulated {
            #[cfg(feature = "rtl")]
            return super::simulation::run(job, self.armed, self.capture.as_deref());
            #[cfg(not(feature = "rtl"))]
            return Err(crate::gateware::without_rtl("--port sim"));
        }
        let path = self
            .port
            .context("name the board's serial port, as in --port /dev/ttyUSB1")?;
        let mut host = Host::connect(SerialPort::open(&path)?).context(path)?;
        job.run(&mut host, &ProgressBar::hidden())
    }
}

impl Job {
    /// Whatever it prints, it first clears `bar` away.
    pub fn run(self, host: &mut Host<impl Port>, bar: &ProgressBar) -> anyhow::Result<()> {
        match self {
            Self::Status { json } => {
                let status = host.command(Command::Status)?;
                bar.suspend(|| status::print(&status, json))
            }
            Self::Play(playlist) => playlist.play(host, |line| bar.suspend(|| tell(line))),
            Self::Stop => {
                host.command(Command::Stop)?;
                bar.suspend(|| tell("the board is stopped"));
                Ok(())
            }
        }
    }
}
