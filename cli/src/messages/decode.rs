//! `sar406 decode`.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, bail, ensure};
use sar406_beacon::text::{Line, Lines};
use sar406_beacon::{Frame, HexError, HexId, Message, SecondField, Uncorrectable};

use super::input::{each_chunk, names_a_file, read_beacon_file};
use super::{json, table};
use crate::Outcome;

/// Room for the longest message with `0x` and spaces around every byte, several times over.
const LONGEST_LINE: usize = 1024;

#[derive(clap::Args)]
pub struct Args {
    /// A message or a hex ID in hex; a beacon file; or - for one message a line on standard input
    #[arg(value_name = "HEX", required = true)]
    hex: Vec<String>,

    /// Print JSON: with -, one object a line
    #[arg(long)]
    json: bool,

    /// Print a beacon file that encodes to this message
    #[arg(long, conflicts_with_all = ["json", "fields"])]
    toml: bool,

    /// With -, give every field of each message, not just a summary
    #[arg(long)]
    fields: bool,
}

/// What some hex turned out to be.
pub enum Decoded {
    Message(Message),
    Id(HexId),
    Uncorrectable(Frame, Uncorrectable),
}

impl Decoded {
    fn from_hex(text: &str) -> Result<Self, HexError> {
        match text.parse() {
            Ok(frame) => Ok(Self::from_frame(frame)),
            Err(HexError::HexId(_)) => text.parse().map(Self::Id),
            Err(error) => Err(error),
        }
    }

    fn from_frame(frame: Frame) -> Self {
        frame
            .decode()
            .map_or_else(|error| Self::Uncorrectable(frame, error), Self::Message)
    }

    fn is_damaged(&self) -> bool {
        match self {
            Self::Message(message) => message.second_field() == Some(SecondField::Uncorrectable),
            Self::Id(_) => false,
            Self::Uncorrectable(..) => true,
        }
    }
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        // Hex in groups need not be quoted.
        let text = self.hex.join(" ");
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let is_sound = if text == "-" {
            self.decode_lines(&mut out)
        } else {
            self.decode_one(&text, &mut out)
        };
        out.flush()?;
        Ok(if is_sound? {
            Outcome::Done
        } else {
            Outcome::CheckFailed
        })
    }

    fn decode_one(&self, text: &str, out: &mut impl Write) -> anyhow::Result<bool> {
        let decoded = match Decoded::from_hex(text) {
            Err(_) if names_a_file(text) => {
                let advice = "decode takes hex or a beacon file; for a log, use `decode - < FILE`";
                Decoded::from_frame(read_beacon_file(Path::new(text)).context(advice)?.frame())
            }
            decoded => decoded?,
        };
        match &decoded {
            Decoded::Message(message) if self.toml => {
                return Ok(write_toml(out, message)? && !decoded.is_damaged());
            }
            Decoded::Id(_) if self.toml => {
                bail!("--toml needs a whole message; a hex ID is only part of one")
            }
            _ if self.json => json::write(out, &decoded, None, true)?,
            Decoded::Uncorrectable(..) if self.toml => {}
            _ => table::write(out, &decoded)?,
        }
        if let Decoded::Uncorrectable(_, error) = decoded {
            out.flush()?;
            writeln!(io::stderr(), "error: the message is {error}")?;
        }
        Ok(!decoded.is_damaged())
    }

    /// A bad line is reported and passed over, so that one does not cost a whole log.
    fn decode_lines(&self, out: &mut impl Write) -> anyhow::Result<bool> {
        ensure!(
            !self.toml,
            "--toml describes one message: give its hex in place of -"
        );
        let mut log = Log {
            args: self,
            out,
            failure: Ok(()),
            read: 0,
            unreadable: 0,
            damaged: 0,
        };
        let mut lines = Lines::new(LONGEST_LINE);
        each_chunk(io::stdin().lock(), |bytes| {
            lines.feed(bytes, |line| log.add(line));
            log.flush()
        })?;
        lines.finish(|line| log.add(line));
        log.flush()?;
        let Log {
            read,
            unreadable,
            damaged,
            ..
        } = log;
        if read == 0 {
            writeln!(io::stderr(), "warning: standard input held no message")?;
        }
        if damaged > 0 {
            writeln!(
                io::stderr(),
                "{damaged} of {read} messages had an uncorrectable field"
            )?;
        }
        ensure!(
            unreadable == 0,
            "{unreadable} of {read} lines held no message"
        );
        Ok(damaged == 0)
    }
}

/// A log of messages being decoded.
struct Log<'a, W> {
    args: &'a Args,
    out: W,
    /// The first failure to write, kept until the chunk that met it is done.
    failure: io::Result<()>,
    read: u64,
    unreadable: u64,
    damaged: u64,
}

impl<W: Write> Log<'_, W> {
    fn add(&mut self, line: Line<'_>) {
        let text = line.text.split('#').next().unwrap_or_default();
        if self.failure.is_ok() && !text.trim().is_empty() {
            self.read += 1;
            let is_cut = line.is_cut && text.len() == line.text.len();
            self.failure = match Decoded::from_hex(text) {
                _ if is_cut => self.refuse(
                    line.number,
                    &format!("it is longer than {LONGEST_LINE} characters"),
                ),
                Ok(decoded) => self.print(line.number, &decoded),
                Err(error) => self.refuse(line.number, &error.to_string()),
            };
        }
    }

    fn print(&mut self, line: u64, decoded: &Decoded) -> io::Result<()> {
        self.damaged += u64::from(decoded.is_damaged());
        if self.args.json {
            json::write(&mut self.out, decoded, Some(line), self.args.fields)
        } else if self.args.fields {
            writeln!(self.out, "Line {line}")?;
            table::write(&mut self.out, decoded)?;
            writeln!(self.out)
        } else {
            table::write_summary(&mut self.out, decoded)
        }
    }

    fn refuse(&mut self, line: u64, reason: &str) -> io::Result<()> {
        self.unreadable += 1;
        if self.args.json {
            json::write_unreadable(&mut self.out, line, reason)?;
        }
        io::stderr().write_all(format!("line {line}: {reason}\n").as_bytes())
    }

    /// Whoever reads a live stream sees each message as it comes.
    fn flush(&mut self) -> io::Result<()> {
        std::mem::replace(&mut self.failure, Ok(()))?;
        self.out.flush()
    }
}

/// Writes the beacon file, and tells whether `encode` can use it.
fn write_toml(out: &mut impl Write, message: &Message) -> io::Result<bool> {
    let (frame, description) = (message.frame(), message.to_toml());
    let caveat = match &description.reads_back_as {
        Ok(again) if *again == frame => None,
        Ok(again) => Some(format!(
            "this file cannot give back the same hex, because the message is not whole or not in \
             current, canonical coding; it encodes as {again}"
        )),
        Err(error) => Some(format!(
            "this file cannot be encoded, because the message breaks the standard: {}",
            error.message()
        )),
    };
    if let Some(caveat) = &caveat {
        writeln!(io::stderr(), "warning: {caveat}")?;
        writeln!(out, "# Warning: {caveat}")?;
    }
    if !message.corrected_bits().is_empty() {
        writeln!(
            io::stderr(),
            "note: corrected bits {}",
            table::list(message.corrected_bits())
        )?;
    }
    write!(out, "# Hex ID {}\n{}", message.hex_id(), description.toml)?;
    Ok(description.reads_back_as.is_ok())
}
