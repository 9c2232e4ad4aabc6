//! `sar406 completions`.

use std::io::Write;

use clap_complete::Shell;

use crate::common::{Outcome, stdout};

/// Print the script that lets a shell complete sar406's commands and options
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Example:
  sar406 completions bash > ~/.local/share/bash-completion/completions/sar406")]
pub struct Args {
    /// The shell that will read it
    shell: Shell,
}

impl Args {
    pub fn run(self, mut command: clap::Command) -> anyhow::Result<Outcome> {
        // clap_complete panics on a write error, such as a full disk.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "sar406", &mut script);
        stdout().write_all(&script)?;
        Ok(Outcome::Done)
    }
}
