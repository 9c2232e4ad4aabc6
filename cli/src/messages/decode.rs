//! `sar406 decode`.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use sar406_beacon::Message;
use sar406_beacon::text::{Line, Lines};

use super::decoded::Decoded;
use super::input::{each_chunk, names_a_file, read_beacon_file};
use super::{json, table};
use crate::common::{Outcome, Stdout, files, stdout, tell, warn};

/// Room for the longest message with `0x` and spaces around every byte, several times over.
const LONGEST_LINE: usize = 1024;

/// How long a pipe is still checked once nobody reads the result. A live stream never ends.
const LAST_CHECK: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct Args {
    /// A message in hex or bits; a hex ID; a beacon file; or - to find messages on standard input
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

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        // Hex in groups need not be quoted.
        let text = self.hex.join(" ");
        let mut out = stdout();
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
            tell(format_args!("error: the message is {error}"));
        }
        Ok(!decoded.is_damaged())
    }

    /// A bad line is reported and passed over, so that one does not cost a whole log.
    fn decode_lines(&self, out: &mut Stdout) -> anyhow::Result<bool> {
        ensure!(
            !self.toml,
            "--toml describes one message: give its hex in place of -"
        );
        files::reads("-", "the log")?;
        let mut log = Log {
            args: self,
            out,
            failure: Ok(()),
            read: 0,
            unreadable: 0,
            messages: 0,
            damaged: 0,
        };
        let mut lines = Lines::new(LONGEST_LINE);
        let (is_file, mut closed_at) = (files::standard_input_is_a_file(), None);
        let ending = each_chunk(io::stdin().lock(), |bytes| {
            lines.feed(bytes, |line| log.add(line));
            log.flush()?;
            let is_unread = log.out.is_closed() && !is_file;
            Ok(
                if is_unread && closed_at.get_or_insert_with(Instant::now).elapsed() > LAST_CHECK {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                },
            )
        })?;
        if ending.is_continue() {
            lines.finish(|line| log.add(line));
        }
        log.flush()?;
        let Log {
            read,
            unreadable,
            messages,
            damaged,
            ..
        } = log;
        if read == 0 {
            warn("standard input held no message");
        }
        if damaged > 0 {
            tell(format_args!(
                "{damaged} of {messages} messages had an uncorrectable field"
            ));
        }
        ensure!(
            unreadable == 0,
            "{unreadable} of {read} lines held no message"
        );
        Ok(damaged == 0)
    }
}

/// A log of messages being decoded.
struct Log<'a> {
    args: &'a Args,
    out: &'a mut Stdout,
    /// The first failure to write, kept until the chunk that met it is done.
    failure: io::Result<()>,
    read: u64,
    unreadable: u64,
    messages: u64,
    damaged: u64,
}

impl Log<'_> {
    fn add(&mut self, line: Line<'_>) {
        let text = line.text.split('#').next().unwrap_or_default();
        if self.failure.is_ok() && !text.trim().is_empty() {
            self.read += 1;
            let is_cut = line.is_cut && text.len() == line.text.len();
            // What follows a # is a comment, unless the message is there, as after "burst #3".
            let found = Decoded::from_line(text)
                .or_else(|error| Decoded::from_line(line.text).map_err(|_| error));
            self.failure = match found {
                _ if is_cut => self.refuse(
                    line.number,
                    &format!("it is longer than {LONGEST_LINE} characters"),
                ),
                Ok(all) => all
                    .iter()
                    .try_for_each(|decoded| self.print(line.number, decoded)),
                Err(error) => self.refuse(line.number, &error.to_string()),
            };
        }
    }

    fn print(&mut self, line: u64, decoded: &Decoded) -> io::Result<()> {
        self.messages += 1;
        self.damaged += u64::from(decoded.is_damaged());
        if self.out.is_closed() {
            Ok(())
        } else if self.args.json {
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
        tell(format_args!("line {line}: {reason}"));
        Ok(())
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
        warn(caveat);
        writeln!(out, "# Warning: {caveat}")?;
    }
    if !message.corrected_bits().is_empty() {
        tell(format_args!(
            "note: corrected bits {}",
            table::list(message.corrected_bits())
        ));
    }
    write!(out, "# Hex ID {}\n{}", message.hex_id(), description.toml)?;
    Ok(description.reads_back_as.is_ok())
}
