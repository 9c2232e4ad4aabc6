//! `sar406 board`: finds the board, and hands it to one of the actions.

use anyhow::{Context, bail, ensure};
use indicatif::ProgressBar;
use sar406_link::{Host, SerialPort};

use super::console::Console;
use super::design::DesignArgs;
use super::flash;
use super::job::Job;
use super::play::{RunArgs, SendArgs};
use super::simulation::SimulationArgs;
use crate::common::{Outcome, files};

const SIMULATED: &str = "sim";

/// Flash a board, check it, or have it send bursts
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

    #[command(flatten)]
    design: DesignArgs,

    #[command(flatten)]
    simulation: SimulationArgs,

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
    /// Play dry bursts, with the transmitter off, and compare their signatures with the model's
    #[command(after_help = "Example:\n  sar406 board --port /dev/ttyUSB1 check")]
    Check {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    Send(SendArgs),
    Run(Box<RunArgs>),
    /// Silence the board at once, even in mid-burst, until it is next told to send or is reset
    #[command(after_help = "Example:\n  sar406 board --port /dev/ttyUSB1 stop")]
    Stop,
    Flash(flash::Args),
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let simulated = self.port.as_deref() == Some(SIMULATED);
        if !simulated {
            self.simulation.refuse_for_a_real_board()?;
        }
        let choice = self.design.read()?;
        if matches!(self.action, Action::Status { .. } | Action::Check { .. }) {
            files::writes("-", "the printed result")?;
        }
        let job = match self.action {
            Action::Status { json } => Job::Status { json },
            Action::Check { json } => Job::Check { json },
            Action::Send(args) => Job::Play(args.playlist()?.into()),
            Action::Run(args) => Job::Play(args.playlist()?.into()),
            Action::Stop => Job::Stop,
            Action::Flash(args) => {
                ensure!(
                    !simulated,
                    "the simulated board has no flash: leave out --port"
                );
                return args.run(&choice).map(|()| Outcome::Done);
            }
        };
        if simulated {
            return self
                .simulation
                .run(job, choice.platform().clocking(), &choice);
        }
        let Some(path) = self.port else {
            bail!("name the board's serial port, as in --port /dev/ttyUSB1");
        };
        let mut host = Host::connect(SerialPort::open(&path)?).context(path)?;
        job.run(&mut host, &choice, &Console(ProgressBar::hidden()))
    }
}
