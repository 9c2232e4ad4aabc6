//! `encode`, `decode` and `schedule`, run as a user runs them.

mod decode;
mod encode;
mod schedule;

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

/// The example of C/S T.018 appendix B.
const APPENDIX_B: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
/// Example 10 of C/S G.005 annex A, from bit 25.
const EXAMPLE_10: &str = "90127B92722BC00FF7B3B50443CA54";

/// Two fixes a minute apart, around a broken line.
const NMEA: &str = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r
$GPGGA,123520,4807.0\r
$GNGGA,123619,3330.000,S,07015.000,W,1,08,3.5,800.0,M,46.9,M,,\r
";

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Run {
    #[track_caller]
    fn done(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.done()).unwrap()
    }

    #[track_caller]
    fn refused(self, reason: &str) {
        assert_eq!(
            (self.status, self.stdout.as_str()),
            (2, ""),
            "{}",
            self.stderr
        );
        assert!(self.stderr.contains(reason), "{}", self.stderr);
    }
}

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// Runs the command from the top of the repository, where `examples/` is.
fn pipe(arguments: &[&str], input: impl Into<Vec<u8>>) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sar406"));
    let output = command
        .current_dir(root())
        .args(arguments)
        .write_stdin(input)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

fn run(arguments: &[&str]) -> Run {
    pipe(arguments, "")
}

fn decoded(hex: &str) -> Value {
    run(&["decode", hex, "--json"]).json()
}

/// A file that lasts as long as the folder that comes with it.
fn scratch(name: &str, contents: impl AsRef<[u8]>) -> (TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, contents).unwrap();
    (folder, path.to_str().unwrap().to_owned())
}
