//! The `sar406` command: arguments and printing, nothing else.

mod analysis;
mod completions;
mod gateware;
mod hardware;
mod messages;
mod signals;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// FPGA modulator and reference signal generator for Cospas-Sarsat 406 MHz distress beacons.
///
/// Connect by cable and attenuator, never by antenna: radiating on 406 MHz needs authority, even
/// for a test message.
#[derive(Parser)]
#[command(name = "sar406", version)]
enum Command {
    #[command(flatten)]
    Signals(signals::Command),
    #[command(flatten)]
    Messages(messages::Command),
    #[command(flatten)]
    Analysis(analysis::Command),
    #[command(flatten)]
    Gateware(gateware::Command),
    #[command(flatten)]
    Hardware(hardware::Command),
    Completions(completions::Args),
}

/// How a command that ran to its end came out. Bad input and refusals are errors instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Exit status 0.
    Done,
    /// Exit status 1: a mismatch, an uncorrectable message, a signal that does not conform.
    CheckFailed,
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Signals(command) => command.run(),
        Command::Messages(command) => command.run(),
        Command::Analysis(command) => command.run(),
        Command::Gateware(command) => command.run(),
        Command::Hardware(command) => command.run(),
        Command::Completions(args) => args.run(),
    };
    match result {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::CheckFailed) => ExitCode::from(1),
        Err(error) if reader_left(&error) => ExitCode::SUCCESS,
        Err(error) => {
            // Nothing is left to do if standard error is closed too.
            let _ = writeln!(io::stderr(), "error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// A closed pipe, as after `| head`, ends a command quietly.
fn reader_left(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
