//! The HTML report: one file, with no script and nothing fetched.

use super::draw::load_font;
use super::html::{
    self, CHART_SIZE, WIDE_CHART_SIZE, class, definitions, escape, measurements, table,
};
use super::{DrawError, timeline};
use crate::analysis::Analysis;
use crate::burst::Burst;
use crate::finds::CHARTED_BURSTS;
use crate::measurement::Verdict;
use crate::run::Run;

impl Analysis {
    /// A self-contained HTML page: a table for each beacon, a picture of the whole recording, and
    /// the fields, measurements and charts of the bursts.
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
        page += &definitions(&self.about(description));
        page += &self.banner();
        for warning in &self.warnings {
            page += &format!("<p class=\"warning\">Warning: {}.</p>\n", escape(warning));
        }
        for run in &self.beacons {
            page += &self.run_section(run);
        }
        for (number, homer) in (1..).zip(&self.homers) {
            page += &format!(
                "<section>\n<h2>Homer {number} at {:.3} s</h2>\n{}{}</section>\n",
                homer.start_s,
                definitions(&homer.facts()),
                measurements(&homer.measurements),
            );
        }
        page += &self.timeline_section()?;
        if self.bursts.len() > 1 {
            page += &index(&self.bursts);
        }
        for (number, burst) in (1..).zip(&self.bursts) {
            page += &burst_section(number, burst)?;
        }
        page += &format!(
            "<footer>Measured by sar406 {} against C/S T.018 Issue 1 Rev. 12 and C/S T.001 Issue 4 Rev. 12. \
             Each value is followed by the bounds within which the true one lies, and a verdict is given \
             only where both are on one side of the limit. This is not a type approval.</footer>\n</body>\n</html>\n",
            env!("CARGO_PKG_VERSION"),
        );
        Ok(page)
    }

    /// The recording, and what the analyzer was told about it.
    fn about(&self, description: Option<&str>) -> Vec<(&'static str, String)> {
        let options = &self.options;
        let centre = options
            .frequency_hz
            .map(|hertz| format!(", centred on {} MHz", hertz / 1e6));
        let recording = format!(
            "{:.3} s at {} S/s{}",
            self.duration_s,
            self.sample_rate_hz,
            centre.unwrap_or_default()
        );
        let clock = match options.receiver_ppm {
            Some(ppm) => format!("corrected for an error of {ppm:+} ppm"),
            None => "taken as true".into(),
        };
        let about = [
            ("Recording", Some(recording)),
            ("Description", description.map(str::to_owned)),
            ("Its clock", Some(clock)),
            (
                "Full scale",
                options.full_scale_dbm.map(|dbm| format!("{dbm} dBm")),
            ),
            (
                "Activated at",
                options.activated_at_s.map(|time_s| format!("{time_s} s")),
            ),
            (
                "True position",
                options.true_position.map(|position| position.to_string()),
            ),
        ];
        about
            .into_iter()
            .filter_map(|(label, text)| Some((label, text?)))
            .collect()
    }

    fn banner(&self) -> String {
        let mut text = self.summary();
        match self.verdict() {
            Verdict::Unmeasurable => {
                text += " Nothing fails, but too few rows were measured for a pass."
            }
            Verdict::Fail if !self.failures().is_empty() => {
                text += &format!(" Failed: {}.", self.failures().join(", "));
            }
            _ => {}
        }
        format!(
            "<p class=\"summary {}\">{text}</p>\n",
            class(self.verdict())
        )
    }

    fn run_section(&self, run: &Run) -> String {
        let mut section = format!(
            "<section>\n<h2>Beacon {}</h2>\n<p class=\"{}\">{}</p>\n{}",
            escape(run.name()),
            class(run.verdict),
            run.summary(),
            html::figures(&run.figures),
        );
        let schedule = self.schedule_of(run);
        let sequence = schedule
            .into_iter()
            .flat_map(|schedule| &schedule.measurements);
        let whole = measurements(run.measurements.iter().chain(sequence));
        if !whole.is_empty() {
            section += &format!("<h3>Over the run</h3>\n{whole}");
        }
        for stage in schedule.into_iter().flat_map(|schedule| &schedule.stages) {
            section += &format!("<h3>{stage}</h3>\n{}", measurements(&stage.measurements));
        }
        section + "</section>\n"
    }

    fn timeline_section(&self) -> Result<String, DrawError> {
        let picture = timeline::picture(self)?;
        // The same picture twice, of which the style sheet shows the one that fits the page.
        let mut charts = html::charts("wide", picture.as_slice(), WIDE_CHART_SIZE)?
            + &html::charts("narrow", picture.as_slice(), CHART_SIZE)?;
        for run in &self.beacons {
            let bursts = self
                .bursts
                .iter()
                .filter(|burst| burst.hex_id == Some(run.hex_id));
            let pair = timeline::carrier_and_interval(&bursts.collect::<Vec<_>>());
            if !pair.is_empty() {
                charts += &format!("<h3>Beacon {}</h3>\n", run.hex_id);
                charts += &html::charts("charts", &pair, CHART_SIZE)?;
            }
        }
        Ok(match charts.is_empty() {
            true => charts,
            false => format!("<section>\n<h2>Over time</h2>\n{charts}</section>\n"),
        })
    }
}

fn index(bursts: &[Burst]) -> String {
    let rows = (1..).zip(bursts).map(|(number, burst)| {
        let signal = match burst.audio {
            true => "audio".into(),
            false => format!(
                "{:+.0} Hz, {:.1} dB-Hz",
                burst.offset_hz.round() + 0.0,
                burst.cn0_dbhz
            ),
        };
        let id = burst
            .hex_id
            .map_or("not decoded".into(), |id| id.to_string());
        let mode = burst.mode.map(|mode| mode.to_string());
        let position = burst.position.map(|position| position.to_string());
        let kind: Vec<_> = mode.into_iter().chain(position).collect();
        let undecoded = burst.frame.is_none().then_some("not decoded");
        let failed: Vec<_> = undecoded
            .into_iter()
            .chain(burst.failures().map(|row| row.name))
            .collect();
        let text = match burst.verdict() {
            Verdict::Pass => "pass",
            Verdict::Fail => "FAIL",
            Verdict::Unmeasurable => "mostly unmeasurable",
        };
        format!(
            "<td><a href=\"#burst-{number}\">{number}: {} at {:.3} s</a><td>{signal}\
             <td><span class=\"code\">{id}</span><small>{}</small>{}",
            burst.generation,
            burst.start_s,
            escape(&kind.join(", ")),
            html::verdict_cell(
                burst.verdict(),
                text,
                (!failed.is_empty()).then(|| failed.join(", "))
            ),
        )
    });
    let heads = ["Burst", "Offset, C/N0", "Beacon", "Verdict"];
    let mut index = format!(
        "<section>\n<h2>Bursts</h2>\n{}",
        table("contents", &heads, rows.collect())
    );
    if bursts
        .iter()
        .any(|burst| burst.charts.is_empty() && !burst.audio)
    {
        index += &format!(
            "<p>Charts and fields are shown for the first {CHARTED_BURSTS} bursts, and as many more that fail.</p>\n"
        );
    }
    index + "</section>\n"
}

fn burst_section(number: usize, burst: &Burst) -> Result<String, DrawError> {
    let class = if burst.charts.is_empty() {
        ""
    } else {
        " class=\"charted\""
    };
    let mut section = format!(
        "<section id=\"burst-{number}\"{class}>\n<h2>Burst {number}: {} at {:.6} s</h2>\n{}<h3>Measurements</h3>\n{}{}",
        burst.generation,
        burst.start_s,
        definitions(&burst.facts()),
        measurements(&burst.measurements),
        html::charts("charts", &burst.charts, CHART_SIZE)?,
    );
    if !burst.charts.is_empty() || (burst.audio && number <= CHARTED_BURSTS) {
        section += &fields(burst);
    }
    Ok(section + "</section>\n")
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
