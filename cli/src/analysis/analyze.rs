//! `sar406 analyze`.

mod feed;
mod printer;

use std::path::PathBuf;

use anyhow::{Context, ensure};
use sar406_analyzer::audio::Content;
use sar406_analyzer::{Analysis, Analyzer, Capture, Options};
use sar406_beacon::Generation;
use sar406_signal::OutputFile;
use sar406_signal::input::{self, Input};

use super::input::InputArgs;
use super::judging;
use crate::common::{Outcome, files, hertz, tell, warn};
use crate::signals::progress_bar;
use feed::{Event, Feed, INTERRUPTED_STATUS};
use printer::{Printer, Style};

/// On a pipe, the tables at the end are of this many of the latest bursts: about 10 MB of them.
const REMEMBERED_BURSTS: usize = 2000;

/// Find, decode and measure the bursts in a recording, or in a receiver's audio
///
/// Each burst is printed as it is found, and Ctrl-C gives the summary. Exits 1 if no burst is
/// found, a burst cannot be decoded, or a measurement fails.
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 analyze burst.sigmf-data --report report.html
  sar406 analyze capture.cu8 --rate 2.4M --frequency 406.3M --json
  sar406 analyze scanner-audio.wav --brief
  rtl_sdr -f 406M -s 250k - | sar406 analyze - --rate 250k --format cu8 --frequency 406M --brief")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Take the samples for an FM or SSB receiver's audio [default: told from the samples]
    #[arg(long, conflicts_with_all = ["iq", "centre"])]
    audio: bool,

    /// Take the two channels for I and Q
    #[arg(long)]
    iq: bool,

    /// Look for SGB carriers around this offset [default: 0 and 406.05 MHz, or else everywhere]
    #[arg(long, alias = "center", value_name = "HZ", value_parser = hertz, allow_hyphen_values = true)]
    centre: Option<f64>,

    /// Look for SGB carriers this far to either side; FGB is sought everywhere
    #[arg(long, value_name = "HZ", default_value = "10k", value_parser = hertz, allow_hyphen_values = true)]
    search: f64,

    /// Print one line for each burst in place of the table
    #[arg(long, group = "style")]
    brief: bool,

    /// Print one line of JSON for each burst
    #[arg(long, group = "style")]
    json_lines: bool,

    /// Print one JSON document, at the end
    #[arg(long, group = "style")]
    json: bool,

    /// Also write a page with the fields, measurements and charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Also write a picture of the first burst's spectrum and waveform
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    judging: judging::Args,
}

/// Why the samples stopped.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    End,
    /// Ctrl-C before the end of a file. On a pipe it is the usual end.
    Interrupted,
    /// Nobody reads the output any more, and the pipe may never end.
    Unread,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let input = self.input.open()?;
        let analyzer = self.analyzer(&input)?;
        // A path that cannot be written is refused before the work, not after it.
        if let Some(plot) = &self.plot {
            ensure!(
                plot.extension()
                    .is_none_or(|extension| extension.eq_ignore_ascii_case("png")),
                "--plot writes PNG; give {} a name that ends in .png",
                plot.display(),
            );
        }
        files::writes("-", "the printed result")?;
        let create = |path: &Option<PathBuf>, option| {
            let output = path.as_ref().map(|path| files::create(path, option));
            output.transpose()
        };
        let (report, plot) = (
            create(&self.report, "--report")?,
            create(&self.plot, "--plot")?,
        );
        let description = input.description().map(str::to_owned);

        let mut printer = Printer::new(self.style());
        let (analysis, stop) = self.analyze(input, analyzer, &mut printer)?;
        if let Some(report) = report {
            report
                .commit_with(analysis.report_html(&self.input.name(), description.as_deref())?)?;
        }
        if let Some(plot) = plot {
            match analysis.overview_png()? {
                Some(picture) => plot.commit_with(picture)?,
                None => warn("no picture was written, as there is no burst of IQ to draw"),
            }
        }
        printer.ending(&analysis)?;
        // Part of a recording earns no pass for the whole.
        match stop {
            Stop::Interrupted => OutputFile::abandon_all_and_exit(INTERRUPTED_STATUS),
            Stop::End if analysis.passes() => Ok(Outcome::Done),
            Stop::End | Stop::Unread => Ok(Outcome::CheckFailed),
        }
    }

    fn style(&self) -> Style {
        match (self.brief, self.json_lines, self.json) {
            (true, ..) => Style::Brief,
            (_, true, _) => Style::JsonLines,
            (.., true) => Style::Json,
            _ => Style::Table,
        }
    }

    fn analyzer(&self, input: &Input) -> anyhow::Result<Analyzer> {
        ensure!(
            !self.iq || input.channels() == 2,
            "{} has one channel, and IQ needs two; leave out --iq to read it as audio",
            self.input.name(),
        );
        let content = match input.content() {
            _ if self.audio => Content::Audio,
            _ if self.iq => Content::Iq,
            input::Content::Audio => Content::Audio,
            input::Content::Iq => Content::Iq,
            _ => Content::Unknown,
        };
        let mut options = Options::new(input.sample_rate_hz());
        options.frequency_hz = input.centre_hz();
        options.sgb_centre_hz = self.centre;
        options.sgb_search_hz = self.search;
        self.judging.apply(&mut options, input)?;
        Ok(Analyzer::for_content(options, content)?)
    }

    /// Prints the bursts and the warnings as they come.
    fn analyze(
        &self,
        input: Input,
        mut analyzer: Analyzer,
        printer: &mut Printer,
    ) -> anyhow::Result<(Analysis, Stop)> {
        let is_live = input.is_live();
        let progress = progress_bar("analyzing", input.sample_count());
        let mut warnings = input.warnings().to_vec();
        let mut feed = Feed::start(input);
        let stop = loop {
            match feed.next()? {
                Event::Samples(samples) => {
                    let pushed = analyzer.push(&samples);
                    pushed.with_context(|| self.input.name())?;
                    progress.inc(samples.len() as u64);
                }
                Event::Capture(capture) => analyzer.begin_capture(to_analyzer(capture))?,
                Event::Stalled if is_live => analyzer.catch_up(),
                Event::Stalled => {}
                Event::Interrupted if is_live => break Stop::End,
                Event::Interrupted => break Stop::Interrupted,
                Event::Ended(all) => {
                    warnings = all;
                    break Stop::End;
                }
            }
            let new_warnings = printer.new_warnings(analyzer.warnings());
            if !new_warnings.is_empty() {
                progress.suspend(|| new_warnings.iter().for_each(warn));
            }
            let bursts = analyzer.new_bursts();
            if !bursts.is_empty() {
                progress.suspend(|| printer.bursts(bursts))?;
            }
            if is_live && printer.is_closed() {
                break Stop::Unread;
            }
            if is_live && !self.json {
                analyzer.forget_all_but(REMEMBERED_BURSTS);
            }
        };
        drop(progress);

        let (content, unsearched) = (analyzer.content(), analyzer.unsearched());
        let printed = match is_live && !self.json {
            true => printer.burst_count().min(REMEMBERED_BURSTS),
            false => printer.burst_count(),
        };
        let mut analysis = analyzer.finish();
        printer.bursts(&analysis.bursts[printed..])?;
        if stop != Stop::End {
            let read_s = analysis.duration_s;
            warnings.push(format!(
                "stopped after {read_s:.3} s; the rest was not checked"
            ));
        }
        let new_warnings = printer.new_warnings(&analysis.warnings);
        warnings.iter().chain(new_warnings).for_each(warn);
        self.advise(&analysis, content, unsearched);
        analysis.warnings.splice(..0, warnings);
        Ok((analysis, stop))
    }

    /// Says how the samples were taken, and what to try if that gave nothing.
    fn advise(&self, analysis: &Analysis, content: Content, unsearched: Option<String>) {
        let nothing = format!("no whole burst found in {:.3} s", analysis.duration_s);
        let has_sgb = (analysis.bursts.iter()).any(|burst| burst.generation == Generation::Sgb);
        if analysis.bursts.iter().any(|burst| burst.audio) {
            tell("read as receiver audio, which shows a burst's message, time and bit rate only");
        } else if !analysis.is_empty() {
            if let Some(sentence) = unsearched.filter(|_| has_sgb) {
                tell(format!(
                    "{sentence}; give --frequency, --centre or --search to find weaker ones"
                ));
            }
        } else if content == Content::Audio {
            tell(format!(
                "{nothing} of audio; an FGB burst needs an FM or SSB receiver on its channel, and SGB needs IQ"
            ));
        } else {
            tell(format!(
                "{nothing}; check --rate and --format, give --audio if this is a receiver's audio, and for a weak SGB carrier more than {} Hz off, use --frequency, --centre or --search. If the receiver has a DC blocker, tune 10 kHz or more off the carrier",
                self.search,
            ));
        }
    }
}

fn to_analyzer(read: input::Capture) -> Capture {
    let mut capture = Capture::default();
    capture.start_s = read.start_s;
    capture.time_error_s = read.gap_s.map_or(f64::INFINITY, |_| read.time_error_s);
    capture.frequency_hz = read.centre_hz;
    capture
}
