//! The HTML report: one file, with no script and nothing fetched.

use plotters::prelude::*;

use super::DrawError;
use super::draw::{draw, load_font};
use crate::chart::Chart;
use crate::finds::CHARTED_BURSTS;
use crate::{Analysis, Burst, Measurement, Schedule, Verdict};

/// plotters rounds to whole pixels, so charts are drawn at twice the size at which they are shown.
const CHART_SIZE: (u32, u32) = (880, 620);
const CHART_TEXT: u32 = 32;

impl Analysis {
    /// A self-contained HTML page with the fields, measurements and charts of the bursts.
    ///
    /// `name` and `description` say what the recording is. They are shown as plain text.
    ///
    /// # Errors
    ///
    /// If plotters cannot draw a chart.
    pub fn report_html(&self, name: &str, description: Option<&str>) -> Result<String, DrawError> {
        load_font();
        let name = escape(name);
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{name}: sar406 report</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{name}</h1>\n",
            include_str!("report.css"),
        );
        let mut about = vec![(
            "Recording",
            format!("{:.3} s at {} S/s", self.duration_s, self.sample_rate_hz),
        )];
        about.extend(description.map(|text| ("Description", text.to_owned())));
        page += &definitions(&about);
        page += &format!(
            "<p class=\"summary {}\">{}</p>\n",
            outcome(self.passes()),
            self.summary()
        );
        for warning in &self.warnings {
            page += &format!("<p class=\"warning\">Warning: {}.</p>\n", escape(warning));
        }
        if self.bursts.len() > 1 {
            page += &contents(&self.bursts);
        }
        for schedule in &self.schedules {
            page += &schedule_section(schedule);
        }
        for (number, burst) in (1..).zip(&self.bursts) {
            page += &burst_section(number, burst)?;
        }
        page += &format!(
            "<footer>Measured by sar406 {} against C/S T.018 Issue 1 Rev. 12 and C/S T.001 Issue 4 Rev. 12. \
             A verdict is given only where the whole uncertainty is on one side of the limit. \
             The recording's clock is taken as true. This is not a type approval.</footer>\n</body>\n</html>\n",
            env!("CARGO_PKG_VERSION"),
        );
        Ok(page)
    }
}

fn outcome(passes: bool) -> &'static str {
    if passes { "pass" } else { "fail" }
}

fn contents(bursts: &[Burst]) -> String {
    let rows = (1..).zip(bursts).map(|(number, burst)| {
        let id = burst
            .hex_id
            .map_or("not decoded".into(), |id| id.to_string());
        let verdict = if burst.passes() {
            "nothing fails"
        } else {
            "FAIL"
        };
        format!(
            "<td><a href=\"#burst-{number}\">{number}: {} at {:.3} s</a><td>{:+.0} Hz, {:.1} dB-Hz\
             <td class=\"code\">{id}<td class=\"{}\">{verdict}",
            burst.generation,
            burst.start_s,
            burst.offset_hz.round() + 0.0,
            burst.cn0_dbhz,
            outcome(burst.passes()),
        )
    });
    let mut contents = table(
        "contents",
        &["Burst", "Offset, C/N0", "Beacon", "Verdict"],
        rows.collect(),
    );
    if bursts.iter().any(|burst| burst.charts.is_empty()) {
        contents += &format!(
            "<p>Charts and fields are shown for the first {CHARTED_BURSTS} bursts, and as many more that fail.</p>\n"
        );
    }
    contents
}

fn schedule_section(schedule: &Schedule) -> String {
    let mut section = format!(
        "<section>\n<h2>Schedule of {}</h2>\n<p>{schedule}.</p>\n",
        schedule.hex_id
    );
    for stage in &schedule.stages {
        section += &format!("<h3>{stage}</h3>\n{}", measurements(&stage.measurements));
    }
    section + "</section>\n"
}

fn burst_section(number: usize, burst: &Burst) -> Result<String, DrawError> {
    let class = if burst.charts.is_empty() {
        ""
    } else {
        " class=\"charted\""
    };
    let mut section = format!(
        "<section id=\"burst-{number}\"{class}>\n<h2>Burst {number}: {} at {:.6} s</h2>\n{}<h3>Measurements</h3>\n{}",
        burst.generation,
        burst.start_s,
        definitions(&burst.facts()),
        measurements(&burst.measurements),
    );
    if !burst.charts.is_empty() {
        let figures: Result<String, _> = burst.charts.iter().map(figure).collect();
        section += &format!(
            "<div class=\"charts\">\n{}</div>\n{}",
            figures?,
            fields(burst)
        );
    }
    Ok(section + "</section>\n")
}

fn measurements(rows: &[Measurement]) -> String {
    let row = |row: &Measurement| {
        let class = match row.verdict {
            Verdict::Pass => "pass",
            Verdict::Fail => "fail",
            Verdict::Unmeasurable => "unmeasurable",
        };
        let note = row
            .note
            .map(|note| format!("<small>{note}</small>"))
            .unwrap_or_default();
        format!(
            "<td>{}<td>{} {}<td>{} {}<td>{}<td class=\"{class}\">{}{note}",
            row.name,
            row.value_text(),
            row.value.map_or("", |_| row.unit),
            row.limit,
            row.unit,
            row.clause,
            row.verdict,
        )
    };
    let heads = ["Measurement", "Value", "Limit", "Clause", "Verdict"];
    table("measurements", &heads, rows.iter().map(row).collect())
}

fn fields(burst: &Burst) -> String {
    let Some(message) = burst.message() else {
        return String::new();
    };
    let last_trusted = burst
        .frame
        .map_or(sar406_beacon::bch::FGB_FIRST.parity.last, |frame| {
            frame.bit_count()
        });
    let trusted = message
        .fields()
        .into_iter()
        .filter(|field| field.bits.last <= last_trusted);
    let rows = trusted.map(|field| {
        format!(
            "<td>{}<td>{}<td>{}<td class=\"code\">{}",
            field.bits,
            escape(field.name),
            escape(&field.meaning),
            field.binary()
        )
    });
    format!(
        "<h3>Fields</h3>\n{}",
        table(
            "fields",
            &["Bits", "Field", "Meaning", "Value"],
            rows.collect()
        )
    )
}

fn table(class: &str, heads: &[&str], rows: Vec<String>) -> String {
    format!(
        "<table class=\"{class}\">\n<thead><tr><th>{}</thead>\n<tbody>\n<tr>{}\n</tbody>\n</table>\n",
        heads.join("<th>"),
        rows.join("\n<tr>"),
    )
}

fn definitions(pairs: &[(&str, String)]) -> String {
    let pairs: Vec<_> = pairs
        .iter()
        .map(|(label, text)| format!("<dt>{label}<dd>{}\n", escape(text)))
        .collect();
    format!("<dl>\n{}</dl>\n", pairs.concat())
}

fn figure(chart: &Chart) -> Result<String, DrawError> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, CHART_SIZE).into_drawing_area();
        draw(&area, chart, CHART_TEXT)?;
        area.present().map_err(DrawError::new)?;
    }
    Ok(format!(
        "<figure role=\"img\" aria-label=\"{}\">{svg}</figure>\n",
        chart.title
    ))
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}
