//! The options that tell the analyzer what to hold a beacon to.

use anyhow::Context;
use sar406_analyzer::{Channel, Fault, Options};
use sar406_beacon::Position;
use sar406_beacon::schedule::parse_duration;
use sar406_signal::input::{Input, StartTime};

#[derive(clap::Args, Debug)]
#[group(id = "judging")]
#[command(next_help_heading = "Judging")]
pub struct Args {
    /// Hold FGB carriers to this channel, A to S, as a new beacon's [default: any, after five years]
    #[arg(long, value_name = "LETTER")]
    channel: Option<Channel>,

    /// The receiver's oscillator is this many parts in a million fast; corrects carrier and clock
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    ppm: Option<f64>,

    /// When the beacon was activated: from the recording's start, as 12.5 or -20min, or as a date and time
    #[arg(long, value_name = "TIME", value_parser = moment, allow_hyphen_values = true)]
    activated_at: Option<Moment>,

    /// Where the beacon is, such as "48.75N 5.25W", to judge the positions that it sends
    #[arg(long, value_name = "POSITION", allow_hyphen_values = true)]
    true_position: Option<Position>,

    /// The beacon's output power that would give 0 dBFS, to judge its power
    #[arg(long, value_name = "DBM", allow_hyphen_values = true)]
    full_scale_dbm: Option<f64>,

    /// All bursts are from one beacon, and none is a GNSS self-test, so self-tests can be judged
    #[arg(long)]
    lab_run: bool,
}

#[derive(Clone, Copy, Debug)]
enum Moment {
    /// Seconds from the first sample.
    Elapsed(f64),
    Clock(StartTime),
}

impl Args {
    /// Adds these options, and what the file's reader knows to be wrong with it.
    pub fn apply(&self, options: &mut Options, input: &Input) -> anyhow::Result<()> {
        options.channel = self.channel;
        options.receiver_ppm = self.ppm;
        options.true_position = self.true_position;
        options.full_scale_dbm = self.full_scale_dbm;
        options.is_lab_run = self.lab_run;
        options.activated_at_s = match self.activated_at {
            None => None,
            Some(Moment::Elapsed(time_s)) => Some(time_s),
            Some(Moment::Clock(time)) => Some(time.seconds_since(input.started().context(
                "the recording does not say when it began; give --start-time too, or give \
                 --activated-at in seconds from its start",
            )?)),
        };
        let stored = input.stored();
        options.fault = (stored.looks_like.map(|_| Fault::WrongSignedness))
            .or(stored.lossy.then_some(Fault::LossyCoding));
        Ok(())
    }
}

fn moment(text: &str) -> Result<Moment, &'static str> {
    let (sign, duration) = text
        .strip_prefix('-')
        .map_or((1.0, text), |rest| (-1.0, rest));
    let elapsed = parse_duration(duration).map(|duration| sign * duration.as_secs_f64());
    (elapsed.ok().map(Moment::Elapsed))
        .or_else(|| text.parse().ok().map(Moment::Clock))
        .ok_or("give a time from the recording's start, such as 12.5 or -20min, or one such as 2026-01-01T12:00:00Z")
}
