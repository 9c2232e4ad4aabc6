//! `sar406 analyze`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use sar406_analyzer::{Analysis, Analyzer, Options};
use sar406_signal::{Format, OutputFile, SampleReader};

use super::table;
use crate::Outcome;
use crate::signals::progress_bar;

/// Find, decode and measure the bursts in a recording
///
/// Exits 1 if no burst is found, a burst cannot be decoded, or a measurement fails.
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 analyze burst.sigmf-data --report report.html
  sar406 analyze capture.cu8 --rate 2.4M --frequency 406.3M --json
  sar406 generate examples/plb.toml -o - --cn0 36 | sar406 analyze - --rate 2M")]
pub struct Args {
    /// SigMF, stereo WAV or raw IQ samples; - is standard input
    file: PathBuf,

    /// Samples a second, for a file that does not say
    #[arg(long, value_name = "HZ", value_parser = hertz, allow_hyphen_values = true)]
    rate: Option<f64>,

    /// cf32, ci16, ci8, cu8 or wav [default: by the file's extension]
    #[arg(long)]
    format: Option<Format>,

    /// The radio frequency at the recording's centre, to judge the SGB carrier by [default: SigMF's]
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    frequency: Option<f64>,

    /// Look for SGB carriers around this offset [default: 0, and 406.05 MHz if that is elsewhere]
    #[arg(long, alias = "center", value_name = "HZ", value_parser = hertz, allow_hyphen_values = true)]
    centre: Option<f64>,

    /// Look for SGB carriers this far to either side; FGB is sought everywhere
    #[arg(long, value_name = "HZ", default_value = "10k", value_parser = hertz, allow_hyphen_values = true)]
    search: f64,

    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,

    /// Also write a page with the fields, measurements and charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Also write a picture of the first burst's spectrum and waveform
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let mut reader = SampleReader::open(&self.file, self.format, self.rate)?;
        // A path that cannot be written is refused before the work, not after it.
        let report = self.create(self.report.as_deref())?;
        if let Some(plot) = &self.plot {
            ensure!(
                plot.extension()
                    .is_none_or(|extension| extension.eq_ignore_ascii_case("png")),
                "--plot writes PNG; give {} a name that ends in .png",
                plot.display(),
            );
        }
        let plot = self.create(self.plot.as_deref())?;
        let analysis = self.analyze(&mut reader)?;

        let mut stderr = io::stderr();
        for warning in &analysis.warnings {
            writeln!(stderr, "warning: {warning}")?;
        }
        if let Some(report) = report {
            report.commit_with(analysis.report_html(&self.name(), reader.description())?)?;
        }
        if let Some(plot) = plot {
            match analysis.overview_png()? {
                Some(picture) => plot.commit_with(picture)?,
                None => writeln!(
                    stderr,
                    "warning: no picture was written, as there is no burst to draw"
                )?,
            }
        }
        let mut stdout = BufWriter::new(io::stdout().lock());
        if self.json {
            writeln!(stdout, "{}", serde_json::to_string_pretty(&analysis)?)?;
        } else {
            table::write(&mut stdout, &analysis)?;
        }
        stdout.flush()?;
        if analysis.bursts.is_empty() {
            writeln!(
                stderr,
                "no whole burst found in {:.3} s; check --rate and --format, and for an SGB carrier more than {} Hz off, use --centre or --search",
                analysis.duration_s, self.search,
            )?;
        }
        Ok(if analysis.passes() {
            Outcome::Done
        } else {
            Outcome::CheckFailed
        })
    }

    fn analyze(&self, reader: &mut SampleReader) -> anyhow::Result<Analysis> {
        let mut options = Options::new(reader.sample_rate_hz());
        options.frequency_hz = self.frequency.or(reader.centre_hz());
        options.sgb_centre_hz = self.centre;
        options.sgb_search_hz = self.search;
        if let Some(frequency_hz) = self.frequency {
            ensure!(
                (frequency_hz - sar406_signal::CENTRE_HZ).abs() < options.sample_rate_hz / 2.0,
                "a recording at {} S/s centred on {frequency_hz} Hz does not reach 406.05 MHz; give --frequency in hertz, such as 406.05M, or leave it out",
                options.sample_rate_hz,
            );
        }
        let mut analyzer = Analyzer::new(options)?;
        let progress = progress_bar("analyzing", reader.sample_count());
        while let Some(block) = reader.next_block()? {
            analyzer.push(block).with_context(|| self.name())?;
            progress.inc(block.len() as u64);
        }
        let mut analysis = analyzer.finish();
        analysis
            .warnings
            .splice(..0, reader.warnings().iter().cloned());
        Ok(analysis)
    }

    fn name(&self) -> String {
        match self.file.file_name() {
            Some(name) if name != "-" => name.to_string_lossy().into_owned(),
            _ => "standard input".into(),
        }
    }

    /// Starts an output file, unless it would replace the recording.
    fn create(&self, path: Option<&Path>) -> anyhow::Result<Option<OutputFile>> {
        let Some(path) = path else {
            return Ok(None);
        };
        let pair =
            ["sigmf-data", "sigmf-meta"].map(|extension| self.file.with_extension(extension));
        let target = path.canonicalize().ok();
        let is_target = |input: &PathBuf| target.is_some() && input.canonicalize().ok() == target;
        ensure!(
            !pair.iter().chain([&self.file]).any(is_target),
            "{} is the recording; give the output another name",
            path.display(),
        );
        Ok(Some(OutputFile::create(path)?))
    }
}

/// A frequency or a rate, with k or M if wanted.
fn hertz(text: &str) -> Result<f64, &'static str> {
    // An exponent, unlike a product, leaves 2.4576M exactly whole.
    let plain = text
        .trim()
        .replace('_', "")
        .replace(['k', 'K'], "e3")
        .replace('M', "e6");
    let value = plain.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or("give a number of hertz, such as 48000, 25k or 2.4576M")
}
