//! The `sar406` command: arguments and printing, nothing else.

mod analysis;
mod common;
mod completions;
mod gateware;
mod hardware;
mod messages;
mod signals;

use std::env;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::common::{Outcome, escape, reader_left, take_print_failure, tell};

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

fn main() -> ExitCode {
    let command = match Command::try_parse() {
        Ok(command) => command,
        Err(error) => return refuse_arguments(&error),
    };
    match run(command) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::CheckFailed) => ExitCode::from(1),
        Err(error) => {
            tell(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

fn run(command: Command) -> anyhow::Result<Outcome> {
    let outcome = match command {
        // Samples have no verdict behind them, so their reader may leave when it has enough.
        Command::Signals(command) => match command.run() {
            Err(error) if reader_left(&error) => Ok(Outcome::Done),
            result => result,
        },
        Command::Messages(command) => command.run(),
        Command::Analysis(command) => command.run(),
        Command::Gateware(command) => command.run(),
        Command::Hardware(command) => command.run(),
        Command::Completions(args) => args.run(Command::command()),
    }?;
    take_print_failure()?;
    Ok(outcome)
}

/// clap quotes a bad argument as it is, so one with control characters is printed here.
fn refuse_arguments(error: &clap::Error) -> ExitCode {
    let is_plain = |argument: &str| escape(argument) == argument;
    if !error.use_stderr() || env::args_os().all(|argument| is_plain(&argument.to_string_lossy())) {
        error.exit();
    }
    tell(error.render().to_string().trim_end());
    ExitCode::from(2)
}
