//! The options that say what happens to a beacon, for `schedule` and `board run`.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, ensure};
use sar406_beacon::schedule::{
    Input, Script, Timeline, parse_duration, parse_event, parse_time_of_day,
};
use sar406_beacon::{Beacon, BeaconError, TrackError};

use crate::common::warn;
use crate::messages::PositionArgs;
use crate::messages::input::read_whole_log;

/// Times count from the first activation.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "What happens to the beacon (times count from activation)")]
pub struct LifeArgs {
    /// An ELT crashes. An ELT(DT) then starts its schedule again
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    crash_at: Vec<Duration>,

    /// The ELT(DT) is combined with an automatic ELT, and goes on as one after a crash
    #[arg(long)]
    combined: bool,

    /// The user switches it off. An ELT then cancels its alert, if it can
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    off_at: Vec<Duration>,

    /// The alert is cancelled
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    cancel_at: Vec<Duration>,

    /// It is activated again, after it was switched off or began to cancel
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    reactivate_at: Vec<Duration>,

    /// The return link acknowledges the alert
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    acknowledge_at: Vec<Duration>,

    /// Any event: "raise manual at 20s", "homer fails at 1h", "question 17 at 2min", "answer 17 with 3 at 3min"
    #[arg(long, value_name = "TEXT", value_parser = parse_event)]
    event: Vec<(Duration, Input)>,

    /// The questions that a two-way beacon puts to its user by itself: 1,2,3
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    initial_questions: Vec<u8>,

    /// Start with no position, at the first sentence of --nmea, and rest the receiver between fixes
    #[arg(long)]
    cold_start: bool,

    /// UTC at activation, which places the return link's listening windows: 03:17 or 03:17:30
    #[arg(long, value_name = "TIME", value_parser = parse_time_of_day)]
    utc: Option<Duration>,

    /// Chooses the random intervals
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl LifeArgs {
    /// The life of a beacon that stays at `--position`, or follows the log of `--nmea`.
    pub fn timeline(&self, beacon: &Beacon, position: &PositionArgs) -> anyhow::Result<Timeline> {
        ensure!(
            position.position.is_none() || !self.cold_start,
            "--cold-start begins with no position, so --position would not be used: give the fixes with --nmea"
        );
        let mut script = Script::default();
        // Each is tried as it is added, so that a refusal names its option.
        let check = |script: &Script, option| Timeline::new(beacon, script, 0).context(option);
        script.setup.utc = self.utc;
        script.setup.cold_start = self.cold_start;
        check(&script, "--cold-start")?;
        script.setup.is_combined = self.combined;
        check(&script, "--combined")?;
        script.setup.initial_questions = self.initial_questions.clone();
        check(&script, "--initial-questions")?;
        if let Some(path) = &position.nmea {
            self.follow(path, &mut script)?;
        }

        let (options, events): (Vec<_>, Vec<_>) = self.events().unzip();
        script.events = events;
        let timeline = Timeline::new(beacon, &script, self.seed).map_err(|error| {
            let remedy = match error.reason {
                BeaconError::AlreadyActive => "; add --off-at or --cancel-at before it",
                BeaconError::NoQuestion(_) => {
                    "; see --initial-questions, or add an --event \"question N at TIME\""
                }
                _ => "",
            };
            let option = error.event.map_or("--nmea", |index| &options[index]);
            anyhow::anyhow!("{option}: {error}{remedy}")
        })?;
        if self.combined
            && script
                .events
                .iter()
                .all(|(_, input)| *input != Input::Crash)
        {
            warn("--combined changes nothing until a crash: add --crash-at");
        }
        for (time, input, reason) in timeline.unheard() {
            warn(format_args!(
                "`{input}` at {} s is not heard: {reason}",
                time.as_secs_f64()
            ));
        }
        Ok(timeline)
    }

    fn follow(&self, path: &Path, script: &mut Script) -> anyhow::Result<()> {
        let log = read_whole_log(path)?;
        let messages = log.messages.clone();
        match log.into_track() {
            Err(TrackError::Empty) if self.cold_start => {
                warn(format_args!(
                    "{} has no valid fix, so the beacon never has a position",
                    path.display()
                ));
                script.messages = messages;
            }
            track => script.track = Some(track.with_context(|| path.display().to_string())?),
        }
        Ok(())
    }

    /// Each with the option that gave it. Those of one time happen in this order.
    fn events(&self) -> impl Iterator<Item = (String, (Duration, Input))> {
        let named = [
            ("--acknowledge-at", &self.acknowledge_at, Input::Acknowledge),
            ("--crash-at", &self.crash_at, Input::Crash),
            ("--off-at", &self.off_at, Input::SwitchOff),
            ("--cancel-at", &self.cancel_at, Input::Cancel),
            ("--reactivate-at", &self.reactivate_at, Input::Activate),
        ];
        let named = named.into_iter().flat_map(|(option, times, input)| {
            let describe = move |&time: &Duration| {
                (format!("{option} {}s", time.as_secs_f64()), (time, input))
            };
            times.iter().map(describe)
        });
        named.chain(self.event.iter().map(|&(time, input)| {
            (
                format!("--event \"{input} at {}s\"", time.as_secs_f64()),
                (time, input),
            )
        }))
    }
}
