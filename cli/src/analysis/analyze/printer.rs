//! Printing each burst as it is found, in the form that was asked for.

use std::io::Write;

use sar406_analyzer::homer::Homer;
use sar406_analyzer::{Analysis, Burst, Measurement, Verdict};

use crate::analysis::table;
use crate::common::{Stdout, stdout, tell};

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Table,
    Brief,
    JsonLines,
    /// One document, which has to wait for the end.
    Json,
}

pub struct Printer {
    style: Style,
    out: Stdout,
    bursts: usize,
    warnings: usize,
}

impl Printer {
    pub fn new(style: Style) -> Self {
        Self {
            style,
            out: stdout(),
            bursts: 0,
            warnings: 0,
        }
    }

    /// How many bursts it has been given.
    pub fn burst_count(&self) -> usize {
        self.bursts
    }

    pub fn is_closed(&self) -> bool {
        self.out.is_closed()
    }

    pub fn bursts(&mut self, bursts: &[Burst]) -> anyhow::Result<()> {
        for burst in bursts {
            self.bursts += 1;
            match self.style {
                Style::Table => table::write_burst(&mut self.out, self.bursts, burst)?,
                Style::Brief => writeln!(self.out, "{}", brief(burst))?,
                Style::JsonLines => writeln!(self.out, "{}", serde_json::to_string(burst)?)?,
                Style::Json => {}
            }
        }
        Ok(self.out.flush()?)
    }

    /// Those of all the warnings so far that have not been printed.
    pub fn new_warnings<'a>(&mut self, all: &'a [String]) -> &'a [String] {
        &all[std::mem::replace(&mut self.warnings, all.len())..]
    }

    /// What follows the last burst. Where each line is a burst, that goes to standard error.
    pub fn ending(mut self, analysis: &Analysis) -> anyhow::Result<()> {
        match self.style {
            Style::Table => table::write_ending(&mut self.out, analysis)?,
            Style::Json => writeln!(self.out, "{}", serde_json::to_string_pretty(analysis)?)?,
            Style::Brief | Style::JsonLines => {
                for homer in &analysis.homers {
                    let line = match self.style {
                        Style::Brief => brief_homer(homer),
                        _ => serde_json::json!({ "homer": homer }).to_string(),
                    };
                    writeln!(self.out, "{line}")?;
                }
                self.out.flush()?;
                if !analysis.failures().is_empty() {
                    tell(format!("Failed: {}.", analysis.failures().join(", ")));
                }
                tell(analysis.summary());
            }
        }
        Ok(self.out.flush()?)
    }
}

fn brief(burst: &Burst) -> String {
    let message = match (burst.frame, burst.hex_id) {
        (Some(frame), _) => frame.to_string(),
        (None, Some(id)) => format!("only the ID decoded: {id}"),
        (None, None) => "not decoded".into(),
    };
    let signal = match burst.audio {
        true => "audio".into(),
        false => format!(
            "{:+.0} Hz  {:.1} dB-Hz",
            burst.offset_hz.round() + 0.0,
            burst.cn0_dbhz
        ),
    };
    let (start_s, generation) = (burst.start_s, burst.generation);
    let verdict = verdict_of(&burst.measurements);
    format!("{start_s:9.3} s  {generation}  {message}  {signal}  {verdict}")
}

fn brief_homer(homer: &Homer) -> String {
    let (start_s, offset_hz) = (homer.start_s, homer.offset_hz.round() + 0.0);
    let verdict = verdict_of(&homer.measurements);
    format!("{start_s:9.3} s  homer  {offset_hz:+.0} Hz  {verdict}")
}

fn verdict_of(rows: &[Measurement]) -> String {
    let keys = |verdict| {
        let rows = rows.iter().filter(|row| row.verdict == verdict);
        rows.map(|row| row.key).collect::<Vec<_>>()
    };
    match keys(Verdict::Fail) {
        failed if failed.is_empty() => format!(
            "{} pass, {} unmeasurable",
            keys(Verdict::Pass).len(),
            keys(Verdict::Unmeasurable).len()
        ),
        failed => format!("FAIL {}", failed.join(", ")),
    }
}
