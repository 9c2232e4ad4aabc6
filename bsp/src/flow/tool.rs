//! Runs outside tools in a scratch folder, and keeps their reasons for failing.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs, io};

use tempfile::TempDir;

/// An outside tool did not do its job.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ToolError {
    /// It is not installed.
    #[error("{tool} is not on the PATH: install it (on Debian or Ubuntu, `apt install {package}`)")]
    Missing {
        /// The program's name.
        tool: &'static str,
        /// The Debian package that has it.
        package: &'static str,
    },
    /// It ran and failed, as nextpnr does when timing is missed.
    #[error("{tool} failed: {reason}")]
    Failed {
        /// The program's name.
        tool: &'static str,
        /// What it said.
        reason: String,
    },
    /// There is nowhere for its files.
    #[error("cannot use a scratch folder in {}: set TMPDIR to a writable one", env::temp_dir().display())]
    Scratch(#[source] io::Error),
}

#[derive(Clone, Copy)]
pub(super) struct Tool {
    pub name: &'static str,
    pub package: &'static str,
}

impl Tool {
    /// The program's absolute path, since it will run in another folder.
    pub fn locate(self) -> Result<PathBuf, ToolError> {
        let file = format!("{}{}", self.name, env::consts::EXE_SUFFIX);
        env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .filter_map(|folder| std::path::absolute(folder.join(&file)).ok())
            .find(|path| path.is_file())
            .ok_or(ToolError::Missing {
                tool: self.name,
                package: self.package,
            })
    }

    pub fn failure(self, reason: impl ToString) -> ToolError {
        ToolError::Failed {
            tool: self.name,
            reason: reason.to_string(),
        }
    }
}

/// A folder that lasts for one job. Tools see only relative names, so no path reaches their output.
pub(super) struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Result<Self, ToolError> {
        TempDir::with_prefix("sar406-")
            .map(Self)
            .map_err(ToolError::Scratch)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<(), ToolError> {
        fs::write(self.0.path().join(name), contents).map_err(ToolError::Scratch)
    }

    /// Reads a file that `tool` should have made.
    pub fn read(&self, name: &str, tool: Tool) -> Result<Vec<u8>, ToolError> {
        fs::read(self.0.path().join(name))
            .map_err(|error| tool.failure(format!("it left no {name}: {error}")))
    }

    pub fn run(&self, tool: Tool, arguments: &[&str]) -> Result<(), ToolError> {
        let output = Command::new(tool.locate()?)
            .args(arguments)
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .output()
            .map_err(|error| tool.failure(format!("it would not start: {error}")))?;
        if output.status.success() {
            return Ok(());
        }
        let log = [output.stdout, output.stderr].join(&b'\n');
        let reason = reason_in(&String::from_utf8_lossy(&log));
        Err(tool.failure(format!("{reason} ({})", output.status)))
    }
}

/// The lines that yosys and nextpnr mark as errors; failing those, the last few.
fn reason_in(log: &str) -> String {
    let lines = || log.lines().map(str::trim).filter(|line| !line.is_empty());
    let mut chosen: Vec<_> = lines().filter(|line| line.contains("ERROR")).collect();
    if chosen.is_empty() {
        chosen.extend(lines().skip(lines().count().saturating_sub(5)));
    }
    if chosen.is_empty() {
        "it gave no reason".to_owned()
    } else {
        chosen.join("\n")
    }
}
