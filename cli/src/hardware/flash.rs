//! `sar406 board flash`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use sar406_bsp::Platform;
use sar406_bsp::flow::{Programmer, is_bitstream_for};
use sar406_link::Program;

use super::bitstream::{build, profile_of};
use super::design::Choice;
use crate::common::{tell, warn};

/// More than twice the Tang Nano's bitstream, which is text.
const LONGEST_FILE_BYTES: u64 = 8 << 20;

/// Write a bitstream to the board's flash, through iceprog or openFPGALoader
///
/// The programmer takes the first FTDI bridge on the USB, whatever --port says: unplug any other.
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:\n  sar406 board flash sar406.bin\n  \
    sar406 board flash --board icebreaker --front-end sx1255")]
pub struct Args {
    /// A file from `sar406 bitstream` [default: build one now, for --board and --front-end]
    file: Option<PathBuf>,
}

impl Args {
    pub fn run(self, choice: &Choice) -> anyhow::Result<()> {
        let (platform, given) = match &self.file {
            Some(path) => read(path, choice).map(|(platform, bytes)| (platform, Some(bytes)))?,
            None => (choice.platform(), None),
        };
        let programmer = Programmer::find_for(platform)?;
        let bitstream = match given {
            Some(bytes) => bytes,
            None => {
                if choice.named_platform().is_none() {
                    warn(
                        "this is for the first Cu: for another board, stop and give --board cu-v2, icebreaker or tang-nano-9k",
                    );
                }
                build(choice, Program::default_for(&profile_of(choice)?))?.bytes
            }
        };
        tell(format!("flashing with {}", programmer.name()));
        programmer.flash_to(platform, &bitstream)?;
        tell("the board is flashed");
        Ok(())
    }
}

/// Returns the file, and a board with the FPGA that it is for.
fn read(path: &Path, choice: &Choice) -> anyhow::Result<(&'static Platform, Vec<u8>)> {
    let name = path.display();
    ensure!(
        !choice.sets_the_front_end(),
        "{name} is built already, so --front-end, --frequency, --gain and --calibration cannot \
         change it: give them to `sar406 bitstream`, or leave the file out"
    );
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LONGEST_FILE_BYTES + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {name}"))?;
    let fits = |platform: &&Platform| is_bitstream_for(platform, &bytes);
    let (found, wanted) = match choice.named_platform() {
        Some(platform) => (Some(platform).filter(fits), format!("the {platform}")),
        None => (
            Platform::ALL.iter().copied().find(fits),
            "any board".to_owned(),
        ),
    };
    let platform = found.with_context(|| {
        format!("{name} is not a whole bitstream for {wanted}: make one with `sar406 bitstream`")
    })?;
    Ok((platform, bytes))
}
