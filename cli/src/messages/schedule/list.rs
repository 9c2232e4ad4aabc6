//! A schedule as tables, or as JSON. Bursts are written one by one, since there may be a million.

use std::io::{self, Write};

use sar406_beacon::schedule::Transmission;
use serde_json::{Value, json};

use super::overview::{Overview, content};
use crate::common::Stdout;

pub fn write_json(
    out: &mut Stdout,
    bursts: impl Iterator<Item = Transmission>,
    overview: Option<&Overview>,
) -> io::Result<()> {
    // Times and hex need no escaping.
    let bursts = bursts.map(|Transmission { start, frame, .. }| {
        format!(
            "{{\"start_s\": {:.3}, \"hex\": \"{frame}\"}}",
            start.as_secs_f64()
        )
    });
    write_list(out, "{\"bursts\"", bursts)?;
    if let Some(Overview { windows, events }) = overview {
        let windows = windows.iter().map(|window| {
            json!({
                "part": window.part.key(),
                "start_s": window.start.as_secs_f64(),
                "end_s": window.end.map(|end| end.as_secs_f64()),
            })
        });
        write_list(out, ", \"windows\"", windows)?;
        let events = events.iter().map(|event| {
            json!({
                "time_s": event.time.as_secs_f64(),
                "event": event.input.to_string(),
                "unheard": event.unheard.map_or(Value::Null, |reason| reason.to_string().into()),
            })
        });
        write_list(out, ", \"events\"", events)?;
    }
    writeln!(out, "}}")
}

fn write_list(
    out: &mut Stdout,
    key: &str,
    items: impl Iterator<Item: std::fmt::Display>,
) -> io::Result<()> {
    write!(out, "{key}: [")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n  {item}", if index == 0 { "" } else { "," })?;
        if out.is_closed() {
            break;
        }
    }
    write!(out, "\n]")
}

pub fn write_bursts(
    out: &mut Stdout,
    bursts: impl Iterator<Item = Transmission>,
) -> io::Result<()> {
    writeln!(
        out,
        "Burst    Start (s)  Interval (s)  Content       Message"
    )?;
    let mut previous = None;
    for (number, Transmission { start, frame, .. }) in (1..).zip(bursts) {
        let interval = previous.replace(start).map(|previous| start - previous);
        let interval = interval
            .map(|time| format!("{:.3}", time.as_secs_f64()))
            .unwrap_or_default();
        let (start_s, content) = (start.as_secs_f64(), content(&frame));
        writeln!(
            out,
            "{number:>5} {start_s:>12.3}  {interval:>12}  {content:<12}  {frame}"
        )?;
        if out.is_closed() {
            break;
        }
    }
    Ok(())
}

/// The events and the windows, in one order of time.
pub fn write_overview(out: &mut Stdout, overview: &Overview) -> io::Result<()> {
    let events = overview.events.iter().map(|event| {
        let note = event.unheard.map(|reason| format!("; not heard: {reason}"));
        (
            event.time,
            String::new(),
            format!("Event: {}{}", event.input, note.unwrap_or_default()),
        )
    });
    let windows = overview.windows.iter().map(|window| {
        let end = window.end.map_or("onward".to_owned(), |end| {
            format!("{:.3}", end.as_secs_f64())
        });
        (window.start, end, format!("{} on", window.part.name()))
    });
    let mut rows: Vec<_> = events.chain(windows).collect();
    rows.sort_by_key(|(start, ..)| *start);
    writeln!(out, "\n    From (s)        To (s)  What")?;
    for (start, end, what) in rows {
        writeln!(out, "{:>12.3}  {end:>12}  {what}", start.as_secs_f64())?;
    }
    Ok(())
}
