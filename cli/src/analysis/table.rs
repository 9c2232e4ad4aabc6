//! An analysis as text for a terminal.

use std::io::{self, Write};

use sar406_analyzer::{Analysis, Measurement};

pub fn write(out: &mut dyn Write, analysis: &Analysis) -> io::Result<()> {
    for (number, burst) in (1..).zip(&analysis.bursts) {
        writeln!(
            out,
            "Burst {number}: {} at {:.6} s",
            burst.generation, burst.start_s
        )?;
        for (label, text) in burst.facts() {
            writeln!(out, "  {label:<10} {text}")?;
        }
        writeln!(out)?;
        write_measurements(out, &burst.measurements)?;
    }
    for schedule in &analysis.schedules {
        writeln!(out, "Schedule of {}: {schedule}\n", schedule.hex_id)?;
        for stage in &schedule.stages {
            writeln!(out, "  {stage}")?;
            write_measurements(out, &stage.measurements)?;
        }
    }
    writeln!(out, "{}", analysis.summary())
}

fn write_measurements(out: &mut dyn Write, measurements: &[Measurement]) -> io::Result<()> {
    let mut rows =
        vec![["Measurement", "Value", "Unit", "Limit", "Clause", "Verdict"].map(String::from)];
    rows.extend(measurements.iter().map(|row| {
        let note = row.note.map(|note| format!(": {note}")).unwrap_or_default();
        [
            row.name.into(),
            row.value_text(),
            row.unit.into(),
            row.limit.to_string(),
            row.clause.into(),
            format!("{}{note}", row.verdict),
        ]
    }));
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    for row in &rows {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("  {cell:<0$}", width(column)));
        writeln!(out, "{}", cells.collect::<String>().trim_end())?;
    }
    writeln!(out)
}
