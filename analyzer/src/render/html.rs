//! The pieces of the report: tables, figures and text.

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::prelude::*;

use super::DrawError;
use super::draw::draw;
use crate::chart::Chart;
use crate::measurement::{Measurement, Verdict};
use crate::run::Figure;

/// plotters rounds to whole pixels, so charts are drawn at twice the size at which they are shown.
pub const CHART_SIZE: (u32, u32) = (880, 620);
pub const WIDE_CHART_SIZE: (u32, u32) = (2400, 760);
const CHART_TEXT: u32 = 32;

/// The class that colours a verdict.
pub fn class(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Pass => "pass",
        Verdict::Fail => "fail",
        Verdict::Unmeasurable => "unmeasurable",
    }
}

pub fn verdict_cell(verdict: Verdict, text: &str, remark: Option<String>) -> String {
    let remark = remark.map(|remark| format!("<small>{}</small>", escape(&remark)));
    format!(
        "<td class=\"{}\">{text}{}",
        class(verdict),
        remark.unwrap_or_default()
    )
}

pub fn measurements<'a>(rows: impl IntoIterator<Item = &'a Measurement>) -> String {
    let row = |row: &Measurement| {
        format!(
            "<td>{}<td>{} {}<td>{} {}<td>{}{}",
            row.name,
            row.value_text(),
            row.value.map_or("", |_| row.unit),
            row.limit,
            row.limit.min.or(row.limit.max).map_or("", |_| row.unit),
            row.clause,
            verdict_cell(row.verdict, &row.verdict.to_string(), row.remark()),
        )
    };
    let heads = ["Measurement", "Value", "Limit", "Clause", "Verdict"];
    table("measurements", &heads, rows.into_iter().map(row).collect())
}

pub fn figures(figures: &[Figure]) -> String {
    let heads = [
        "Measurement",
        "Least",
        "Greatest",
        "Mean",
        "Std. dev.",
        "Limit",
        "Clause",
        "Verdict",
    ];
    let row = |figure: &Figure| {
        // A narrow page has no heads, and labels each number instead.
        let values = heads[1..].iter().zip(figure.value_texts());
        let values = values.map(|(head, text)| format!("<td data-label=\"{head}\">{text}"));
        let unit = match figure.unit {
            "" | "bits" => String::new(),
            unit => format!(" ({unit})"),
        };
        format!(
            "<td>{}{unit}{}<td>{}<td>{}{}",
            figure.name,
            values.collect::<String>(),
            figure.limit,
            figure.clause,
            verdict_cell(figure.verdict, &figure.verdict.to_string(), figure.remark()),
        )
    };
    table("figures", &heads, figures.iter().map(row).collect())
}

/// Nothing if there is no row.
pub fn table(class: &str, heads: &[&str], rows: Vec<String>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    format!(
        "<table class=\"{class}\">\n<thead><tr><th>{}</thead>\n<tbody>\n<tr>{}\n</tbody>\n</table>\n",
        heads.join("<th>"),
        rows.join("\n<tr>"),
    )
}

pub fn definitions(pairs: &[(&str, String)]) -> String {
    let pairs: Vec<_> = pairs
        .iter()
        .map(|(label, text)| format!("<dt>{label}<dd>{}\n", escape(text)))
        .collect();
    format!("<dl>\n{}</dl>\n", pairs.concat())
}

/// Nothing if there is no chart.
pub fn charts(class: &str, charts: &[Chart], size: (u32, u32)) -> Result<String, DrawError> {
    let figures: Result<String, _> = charts.iter().map(|chart| figure(chart, size)).collect();
    Ok(match charts {
        [] => String::new(),
        _ => format!("<div class=\"{class}\">\n{}</div>\n", figures?),
    })
}

fn figure(chart: &Chart, size: (u32, u32)) -> Result<String, DrawError> {
    let mut svg = String::new();
    let (x, y) = {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let plot = draw(&area, chart, CHART_TEXT)?;
        area.present().map_err(DrawError::new)?;
        plot
    };
    // What comes first in an SVG lies under the rest.
    if let (Some(backdrop), Some(tag_end)) = (&chart.backdrop, svg.find('>')) {
        let image = format!(
            "<image x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" preserveAspectRatio=\"none\" \
             href=\"data:image/png;base64,{}\"/>",
            x.start,
            y.start,
            x.len(),
            y.len(),
            BASE64_STANDARD.encode(&backdrop.png),
        );
        svg.insert_str(tag_end + 1, &image);
    }
    Ok(format!(
        "<figure role=\"img\" aria-label=\"{}\">{svg}</figure>\n",
        chart.title
    ))
}

pub fn escape(text: &str) -> String {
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
