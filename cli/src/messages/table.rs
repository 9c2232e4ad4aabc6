//! Decoded messages as text.

use std::fmt::Display;
use std::io::{self, Write};

use sar406_beacon::{BeaconClass, HexId, Message, Row};

use super::decoded::Decoded;

/// Wider fields are shown in hex, to keep the table narrow.
const WIDEST_BINARY: usize = 24;

/// The headline facts, then a row for each field.
pub fn write(out: &mut impl Write, decoded: &Decoded) -> io::Result<()> {
    match decoded {
        Decoded::Message(message) => write_message(out, message),
        Decoded::Id(id) => {
            fact(out, "Generation", id.generation())?;
            write_id(out, id)?;
            fact(out, "Moffset", format_args!("{} min", id.moffset_min()))?;
            write_rows(out, &id.fields())
        }
        Decoded::Uncorrectable(frame, error) => {
            fact(out, "Received", frame)?;
            fact(out, "Parity", error)
        }
    }
}

/// One line for a log.
pub fn write_summary(out: &mut impl Write, decoded: &Decoded) -> io::Result<()> {
    let message = match decoded {
        Decoded::Message(message) => message,
        Decoded::Id(id) => {
            return writeln!(
                out,
                "{id}  {}  country {}  checksum {}",
                id.generation(),
                id.country(),
                id.checksum()
            );
        }
        Decoded::Uncorrectable(frame, error) => return writeln!(out, "{frame}  {error}"),
    };
    let (frame, id) = (message.frame(), message.hex_id());
    write!(
        out,
        "{frame}  {}  ID {id}  country {}  {}",
        frame.generation(),
        id.country(),
        purpose(message)
    )?;
    match message.position() {
        Some(position) => write!(out, "  {position}")?,
        None => write!(out, "  no position")?,
    }
    if !message.corrected_bits().is_empty() {
        write!(out, "  corrected bits {}", list(message.corrected_bits()))?;
    }
    message
        .notes()
        .iter()
        .try_for_each(|note| write!(out, "  [{note}]"))?;
    writeln!(out)
}

fn write_message(out: &mut impl Write, message: &Message) -> io::Result<()> {
    let (frame, id) = (message.frame(), message.hex_id());
    fact(out, "Message", frame)?;
    let beacon_type = message
        .beacon_type()
        .map(|kind| format!(" {kind}"))
        .unwrap_or_default();
    fact(
        out,
        "Kind",
        format_args!("{}{beacon_type}, {}", frame.generation(), purpose(message)),
    )?;
    write_id(out, &id)?;
    if message.class() == BeaconClass::Rls {
        fact(out, "Moffset", format_args!("{} min", id.moffset_min()))?;
    }
    match message.position().zip(message.position_resolution_deg()) {
        Some((position, step_deg)) if step_deg * 60.0 > 1.0 => {
            fact(
                out,
                "Position",
                format_args!("{position}, to the nearest {:.0}'", step_deg * 60.0),
            )?;
        }
        Some((position, _)) => fact(out, "Position", position)?,
        None => fact(out, "Position", "none")?,
    }
    match message.corrected_bits() {
        [] => fact(out, "Corrected", "no bits")?,
        [bit] => fact(out, "Corrected", format_args!("bit {bit}"))?,
        bits => fact(out, "Corrected", format_args!("bits {}", list(bits)))?,
    }
    message
        .notes()
        .iter()
        .try_for_each(|note| fact(out, "Note", note))?;
    write_rows(out, &message.fields())
}

fn purpose(message: &Message) -> &'static str {
    let frame = message.frame();
    match (
        frame.is_self_test(),
        frame.is_test_coded(),
        message.is_cancellation(),
    ) {
        (true, ..) => "self-test",
        (_, true, true) => "test-coded cancellation",
        (_, true, false) => "test-coded",
        (_, false, true) => "operational cancellation",
        (_, false, false) => "operational",
    }
}

fn write_id(out: &mut impl Write, id: &HexId) -> io::Result<()> {
    fact(
        out,
        "Hex ID",
        format_args!("{id}, checksum {}", id.checksum()),
    )?;
    if id.truncated() != *id {
        fact(out, "15 hex ID", id.truncated())?;
    }
    Ok(())
}

fn fact(out: &mut impl Write, name: &str, value: impl Display) -> io::Result<()> {
    writeln!(out, "{name:<11} {value}")
}

fn write_rows(out: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    let mut cells = vec![["Bits", "Field", "Content", "Meaning"].map(str::to_owned)];
    cells.extend(rows.iter().map(|row| {
        let digits = row.bits.width().div_ceil(4);
        let content = if row.bits.width() > WIDEST_BINARY {
            format!("0x{:0digits$X}", row.code)
        } else {
            row.binary()
        };
        [
            row.bits.to_string(),
            row.name.to_owned(),
            content,
            row.meaning.clone(),
        ]
    }));
    let [a, b, c] =
        [0, 1, 2].map(|column| cells.iter().map(|row| row[column].len()).max().unwrap_or(0));
    writeln!(out)?;
    for [bits, name, content, meaning] in cells {
        writeln!(out, "{bits:<a$}  {name:<b$}  {content:<c$}  {meaning}")?;
    }
    Ok(())
}

pub fn list(numbers: &[usize]) -> String {
    numbers
        .iter()
        .map(usize::to_string)
        .collect::<Vec<_>>()
        .join(", ")
}
