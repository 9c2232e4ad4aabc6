//! An analysis as text for a terminal.

use std::io::{self, Write};

use sar406_analyzer::{Analysis, Burst, Figure, Measurement, Verdict};

pub fn write_burst(out: &mut dyn Write, number: usize, burst: &Burst) -> io::Result<()> {
    writeln!(
        out,
        "Burst {number}: {} at {:.6} s",
        burst.generation, burst.start_s
    )?;
    write_facts(out, &burst.facts())?;
    write_measurements(out, &burst.measurements)
}

fn write_facts(out: &mut dyn Write, facts: &[(&str, String)]) -> io::Result<()> {
    for (label, text) in facts {
        writeln!(out, "  {label:<10} {text}")?;
    }
    writeln!(out)
}

/// All that follows the bursts.
pub fn write_ending(out: &mut dyn Write, analysis: &Analysis) -> io::Result<()> {
    for run in &analysis.beacons {
        let schedule = analysis.schedule_of(run);
        let sequence = schedule
            .into_iter()
            .flat_map(|schedule| &schedule.measurements);
        let whole: Vec<_> = run.measurements.iter().chain(sequence).cloned().collect();
        // The figures of a single burst have just been printed.
        if run.bursts == 1 && whole.is_empty() {
            continue;
        }
        writeln!(out, "Beacon {}\n  {}\n", run.name(), run.summary())?;
        if run.bursts > 1 {
            write_figures(out, &run.figures)?;
        }
        if !whole.is_empty() {
            write_measurements(out, &whole)?;
        }
        if let Some(schedule) = schedule.filter(|schedule| schedule.bursts > 1) {
            writeln!(out, "Schedule of {}: {schedule}\n", schedule.hex_id)?;
            for stage in &schedule.stages {
                writeln!(out, "  {stage}")?;
                write_measurements(out, &stage.measurements)?;
            }
        }
    }
    for (number, homer) in (1..).zip(&analysis.homers) {
        writeln!(out, "Homer {number} at {:.3} s", homer.start_s)?;
        write_facts(out, &homer.facts())?;
        write_measurements(out, &homer.measurements)?;
    }
    if !analysis.failures().is_empty() {
        writeln!(out, "Failed: {}.", analysis.failures().join(", "))?;
    }
    writeln!(out, "{}", analysis.summary())
}

pub fn write_measurements(out: &mut dyn Write, measurements: &[Measurement]) -> io::Result<()> {
    let rows = measurements.iter().map(|row| {
        [
            row.name.into(),
            row.value_text(),
            row.unit.into(),
            row.limit.to_string(),
            row.clause.into(),
            verdict_text(row.verdict, row.remark()),
        ]
    });
    write_table(
        out,
        ["Measurement", "Value", "Unit", "Limit", "Clause", "Verdict"],
        rows,
    )
}

fn write_figures(out: &mut dyn Write, figures: &[Figure]) -> io::Result<()> {
    let rows = figures.iter().map(|figure| {
        let [least, greatest, mean, deviation] = figure.value_texts();
        [
            figure.name.into(),
            least,
            greatest,
            mean,
            deviation,
            figure.unit.into(),
            figure.limit.to_string(),
            verdict_text(figure.verdict, figure.remark()),
        ]
    });
    let heads = [
        "Measurement",
        "Least",
        "Greatest",
        "Mean",
        "Std. dev.",
        "Unit",
        "Limit",
        "Verdict",
    ];
    write_table(out, heads, rows)
}

fn verdict_text(verdict: Verdict, remark: Option<String>) -> String {
    remark.map_or(verdict.to_string(), |remark| format!("{verdict}: {remark}"))
}

fn write_table<const COLUMNS: usize>(
    out: &mut dyn Write,
    heads: [&str; COLUMNS],
    rows: impl Iterator<Item = [String; COLUMNS]>,
) -> io::Result<()> {
    let rows: Vec<_> = [heads.map(String::from)].into_iter().chain(rows).collect();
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
