//! A beacon's whole life, as other programs meet it: in recordings, and on a board.

#[cfg(unix)]
mod live;
mod recordings;

use std::process::Command;

/// The command, at the top of the repository, where `examples/` is.
fn sar406(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sar406"));
    command
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
        .args(arguments.split_whitespace());
    command
}
