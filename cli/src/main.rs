//! The `sar406` command: arguments and printing, nothing else.

mod analysis;
mod common;
mod completions;
mod gateware;
mod hardware;
mod messages;
mod signals;

use std::env;
use std::error::Error;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use sar406_bsp::flow::ToolError;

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
    sar406_signal::input::hide_decoder_panics();
    let command = match parse(env::args_os()) {
        Ok(command) => command,
        Err(error) => return refuse_arguments(error),
    };
    match run(command) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::CheckFailed) => ExitCode::from(1),
        Err(error) => {
            let text = format!("error: {error:#}");
            // Only another program's words run to several lines.
            if error.chain().any(<dyn Error>::is::<ToolError>) {
                text.lines().for_each(tell);
            } else {
                tell(text);
            }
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

fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Command, clap::Error> {
    /// So that `--duration -1` is refused for its value, and not as an unknown option.
    fn with_negative_numbers(command: clap::Command) -> clap::Command {
        command
            .allow_negative_numbers(true)
            .mut_subcommands(with_negative_numbers)
    }
    let matches = with_negative_numbers(Command::command()).try_get_matches_from(arguments)?;
    Command::from_arg_matches(&matches)
}

/// clap quotes a bad argument as it is, so it is asked again with the arguments escaped.
fn refuse_arguments(error: clap::Error) -> ExitCode {
    let escaped = env::args_os().map(|argument| match argument.to_str() {
        Some(text) => OsString::from(&*escape(text)),
        None => argument,
    });
    let error = parse(escaped).err().unwrap_or(error);
    match error.print() {
        Err(failure) if failure.kind() != ErrorKind::BrokenPipe => ExitCode::from(2),
        _ => ExitCode::from(error.exit_code() as u8),
    }
}
