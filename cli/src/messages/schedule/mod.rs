//! `sar406 schedule`.

mod drawing;
mod life;
mod list;
mod overview;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::ensure;
use sar406_beacon::schedule::parse_duration;

pub use self::life::LifeArgs;
use self::overview::Overview;
use super::argument::warn_of_wrong_parity;
use super::input::Source;
use super::position::PositionArgs;
use crate::common::{Outcome, files, stdout};

/// Far beyond any beacon's battery.
const LONGEST_DAYS: u64 = 366;

#[derive(clap::Args)]
pub struct Args {
    /// Hex, the same as bits, or the path of a beacon file
    #[arg(value_name = "MESSAGE")]
    message: String,

    /// List the bursts that start within this time of activation: 90s, 10min, 1.5h, 2d
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    duration: Duration,

    #[command(flatten)]
    position: PositionArgs,

    /// Also list the events, and when the GNSS receiver, the return link and the homer are on
    #[arg(long)]
    windows: bool,

    /// Draw the whole timeline
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    life: LifeArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let end = self.duration;
        ensure!(
            !end.is_zero() && end <= Duration::from_secs(LONGEST_DAYS * 86_400),
            "--duration is {} s, but it must be above 0 and at most {LONGEST_DAYS} days",
            end.as_secs_f64()
        );
        let beacon = self
            .position
            .for_schedule(Source::read(&self.message)?.beacon())?;
        self.position.warn_if_dropped(&beacon);
        warn_of_wrong_parity(&beacon.frame());
        let timeline = self.life.timeline(&beacon, &self.position)?;
        let bursts = || {
            timeline
                .clone()
                .bursts()
                .take_while(|burst| burst.start < end)
        };
        let plot = self.plot.as_deref().map(create_plot).transpose()?;
        let overview =
            (self.windows || plot.is_some()).then(|| Overview::new(timeline.clone(), end));

        if let Some((plot, overview)) = plot.zip(overview.as_ref()) {
            plot.commit_with(drawing::draw(&beacon, bursts(), overview, end))?;
        }
        let (mut out, overview) = (stdout(), overview.as_ref().filter(|_| self.windows));
        if self.json {
            list::write_json(&mut out, bursts(), overview)?;
        } else {
            list::write_bursts(&mut out, bursts())?;
            overview.map_or(Ok(()), |overview| list::write_overview(&mut out, overview))?;
        }
        out.flush()?;
        Ok(Outcome::Done)
    }
}

fn create_plot(path: &Path) -> anyhow::Result<files::Output> {
    ensure!(
        path.extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("svg")),
        "--plot writes an SVG drawing, so {} must end in .svg",
        path.display()
    );
    files::create(path, "--plot")
}
