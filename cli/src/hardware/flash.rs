//! `sar406 board flash`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use sar406_bsp::flow::{Programmer, is_bitstream};
use sar406_bsp::{Board, Program};

use super::bitstream::{board_parser, build};
use crate::signals::tell;

/// Several times the HX8K's bitstream.
const LONGEST_FILE_BYTES: u64 = 1 << 20;

/// Write a bitstream to the board's flash, through iceprog or else openFPGALoader
///
/// The programmer takes the first FTDI bridge on the USB, whatever --port says: unplug any other.
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Examples:\n  sar406 board flash sar406.bin\n  sar406 board flash --board cu-v2"
)]
pub struct Args {
    /// A file from `sar406 bitstream` [default: build the default bitstream now]
    file: Option<PathBuf>,

    /// The version of the board to build for [default: cu]
    #[arg(long, ignore_case = true, value_parser = board_parser(), conflicts_with = "file")]
    board: Option<Board>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let given = self.file.as_deref().map(read).transpose()?;
        let programmer = Programmer::find()?;
        let bitstream = match given {
            Some(bytes) => bytes,
            None => {
                let board = self.board.unwrap_or_else(|| {
                    tell("warning: the Cu V2 has other pins: for one, stop and give --board cu-v2");
                    Board::Cu
                });
                build(board, &Program::default())?.bytes
            }
        };
        tell(&format!("flashing with {}", programmer.name()));
        programmer.flash(&bitstream)?;
        tell("the board is flashed");
        Ok(())
    }
}

fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LONGEST_FILE_BYTES + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        bytes.len() as u64 <= LONGEST_FILE_BYTES && is_bitstream(&bytes),
        "{} is not a whole bitstream for the iCE40HX8K: make one with `sar406 bitstream`",
        path.display()
    );
    Ok(bytes)
}
