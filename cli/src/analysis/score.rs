//! `sar406 score`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::bail;
use sar406_signal::score::{Curve, Heard, Labels, Score, Times};

use crate::common::{Outcome, files, stdout, warn};

/// The table lists at most this many misses, and as many wrong decodes. The JSON has them all.
const MOST_LISTED: usize = 20;
const BAR_WIDTH: f64 = 20.0;

/// Score a receiver: the labels of a recording against what the receiver printed
///
/// Messages are found among any other text or in JSON, with their times where there are any, and
/// each burst is matched once. Exits 1 on a wrong decode or a miss.
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 scenario examples/scenarios/sensitivity-sweep.toml -o sweep.sigmf-data
  my-receiver sweep.sigmf-data > heard.txt
  sar406 score sweep.sigmf-meta heard.txt --above 35 --plot sweep.png")]
pub struct Args {
    /// The SigMF recording that the receiver was given: either of its files
    labels: PathBuf,

    /// What the receiver printed; - is standard input
    heard: PathBuf,

    /// Fail only on a miss at a higher C/N0 than this [default: on any miss]
    #[arg(long, value_name = "DBHZ", value_parser = decibels, allow_hyphen_values = true)]
    above: Option<f64>,

    /// Match by the messages alone, whatever times stand beside them
    #[arg(long)]
    ignore_times: bool,

    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,

    /// Also draw the share heard against C/N0, as PNG or SVG
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        files::reads(&self.labels, "the recording")?;
        files::reads(&self.heard, "the receiver's output")?;
        let plot = self.plot.as_deref().map(Plot::create).transpose()?;
        let labels = Labels::read(&self.labels)?;
        if is_metadata(&self.heard) {
            bail!(
                "{} is a recording, and HEARD is what a receiver printed for it",
                self.heard.display()
            );
        }
        let mut heard = Heard::read(&self.heard)?;
        if self.ignore_times {
            heard = heard.without_times();
        }
        let score = Score::new(&labels, &heard, self.above);

        if score.sent > 0 && score.heard + score.wrong + score.mistimed == 0 {
            warn("the receiver's output has no whole message in hex or bits; a hex ID is not one");
        }
        if score.times == Times::Ignored {
            warn("the receiver's times do not fit the recording, so messages alone were matched");
        }
        if let Some(plot) = plot {
            plot.write(&score)?;
        }
        let mut out = stdout();
        if self.json {
            writeln!(out, "{}", serde_json::to_string_pretty(&score)?)?;
        } else {
            write_table(&mut out, &score, self.above)?;
        }
        out.flush()?;
        Ok(if score.passed {
            Outcome::Done
        } else {
            Outcome::CheckFailed
        })
    }
}

/// Labels given as HEARD would pass any receiver.
fn is_metadata(path: &Path) -> bool {
    extension(path).starts_with("sigmf")
}

fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}

struct Plot {
    file: files::Output,
    is_svg: bool,
}

impl Plot {
    fn create(path: &Path) -> anyhow::Result<Self> {
        let is_svg = match extension(path).as_str() {
            "svg" => true,
            "png" | "" => false,
            _ => bail!(
                "give --plot a name that ends in .png or .svg, not {}",
                path.display()
            ),
        };
        if path == Path::new("-") {
            bail!("the score goes to standard output, so give --plot the name of a file");
        }
        let file = files::create(path, "--plot")?;
        Ok(Self { file, is_svg })
    }

    fn write(self, score: &Score) -> anyhow::Result<()> {
        let picture = if self.is_svg {
            score.plot_svg()?.map(String::into_bytes)
        } else {
            score.plot_png()?
        };
        let Some(picture) = picture else {
            warn("no plot was written, as no burst has a C/N0");
            return Ok(());
        };
        self.file.commit_with(picture)
    }
}

fn write_table(out: &mut impl Write, score: &Score, above_dbhz: Option<f64>) -> io::Result<()> {
    for curve in &score.generations {
        write_curve(out, curve)?;
    }
    let failing = score.missed.iter().filter(|miss| miss.fails);
    let misses = failing.map(|miss| {
        let (generation, level) = (miss.generation.to_uppercase(), level(miss.cn0_dbhz));
        format!(
            "MISS   {generation} at {:.3} s, {level}: {}",
            miss.start_s, miss.hex
        )
    });
    let misses: Vec<_> = misses.collect();
    let wrong = score.wrong_decodes.iter();
    let wrong = wrong.map(|wrong| {
        format!(
            "WRONG  line {}: {}: {}",
            wrong.line, wrong.hex, wrong.reason
        )
    });
    for lines in [&misses, &wrong.collect()] {
        for line in lines.iter().take(MOST_LISTED) {
            writeln!(out, "{line}")?;
        }
        if lines.len() > MOST_LISTED {
            let more = lines.len() - MOST_LISTED;
            writeln!(out, "       and {more} more, which --json lists")?;
        }
    }

    let damaged = score.missed.iter().filter(|miss| miss.damaged).count();
    let notes = [
        (
            damaged,
            "missed bursts that were sent damaged, and so do not count",
        ),
        (
            score.repeats,
            "further reports of a burst that was already heard",
        ),
        (
            score.mistimed,
            "reports whose message was not sent near their time (see --ignore-times)",
        ),
    ];
    for (count, what) in notes.iter().filter(|(count, _)| *count > 0) {
        writeln!(out, "note   {what}: {count}")?;
    }
    if let Times::Fitted { offset_s } = score.times
        && offset_s != 0.0
    {
        writeln!(
            out,
            "note   the receiver's clock read {offset_s:.1} s at the first sample"
        )?;
    }
    let which = above_dbhz.map_or(String::new(), |dbhz| format!(" above {dbhz} dB-Hz"));
    writeln!(
        out,
        "{}: {} of {} bursts heard, {} missed{which}, {} wrong",
        if score.passed { "pass" } else { "FAIL" },
        score.heard,
        score.sent,
        misses.len(),
        score.wrong,
    )
}

fn write_curve(out: &mut impl Write, curve: &Curve) -> io::Result<()> {
    let weakest = curve.levels.last().and_then(|level| level.cn0_dbhz);
    let threshold = match (curve.threshold_dbhz, weakest) {
        (_, None) => "no threshold, as there is no noise".into(),
        (None, _) => "no threshold, as even the strongest bursts are missed".into(),
        (Some(dbhz), Some(weakest)) if dbhz == weakest => {
            format!("threshold {dbhz} dB-Hz or lower")
        }
        (Some(dbhz), _) => format!("threshold {dbhz} dB-Hz"),
    };
    writeln!(out, "{}: {threshold}", curve.generation.to_uppercase())?;
    writeln!(
        out,
        "  {:>11}  {:>6}  {:>6}  {:>5}",
        "C/N0", "Sent", "Heard", "Share"
    )?;
    for row in &curve.levels {
        let bar = "#".repeat((BAR_WIDTH * row.share) as usize);
        // Rounding must not show 100 % where one is missed.
        let percent = 100 * row.heard / row.sent;
        writeln!(
            out,
            "  {:>11}  {:>6}  {:>6}  {percent:>3} %  |{bar:<width$}|",
            level(row.cn0_dbhz),
            row.sent,
            row.heard,
            width = BAR_WIDTH as usize,
        )?;
    }
    writeln!(out)
}

fn level(cn0_dbhz: Option<f64>) -> String {
    cn0_dbhz.map_or("no noise".into(), |dbhz| format!("{dbhz:.1} dB-Hz"))
}

fn decibels(text: &str) -> Result<f64, &'static str> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|dbhz: &f64| dbhz.is_finite());
    number.ok_or("give a C/N0 in dB-Hz, such as 36")
}
