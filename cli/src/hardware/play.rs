//! `sar406 board send` and `sar406 board run`.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, bail};
use sar406_beacon::schedule::{Schedule, parse_duration};
use sar406_golden::Config;
use sar406_link::{Command, Cue, Ending, Host, Port, Profile, Progress, Slot};

use crate::messages::MessageArgs;
use crate::signals::ModulationArgs;

/// Send one burst, and wait for it to end
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  sar406 board --port /dev/ttyUSB1 send examples/plb.toml")]
pub struct SendArgs {
    #[command(flatten)]
    message: MessageArgs,

    #[command(flatten)]
    modulation: ModulationArgs,

    /// Hold the first burst until the trigger pin rises
    #[arg(long)]
    on_trigger: bool,
}

/// Follow a beacon's schedule from activation, until Ctrl-C stops the board
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  \
    sar406 board --port /dev/ttyUSB1 run examples/plb.toml --duration 10min")]
pub struct RunArgs {
    #[command(flatten)]
    burst: SendArgs,

    /// Send only the bursts that start within this time: 90s, 10min, 1.5h, 2d
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    duration: Option<Duration>,

    /// Chooses the random intervals
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

/// The bursts to send.
/// Their settings are for 2 MS/s until the board has said what its own rate is.
pub struct Playlist {
    config: Config,
    first: Cue,
    /// `None` for a single burst.
    rest: Option<Box<dyn Iterator<Item = Cue>>>,
}

impl SendArgs {
    pub fn playlist(&self) -> anyhow::Result<Playlist> {
        let frame = self.message.frame()?;
        let config = self.modulation.config(frame.generation())?;
        let slot = Slot::new(frame, &config)?;
        let first = Cue {
            start: Duration::ZERO,
            slot,
            on_trigger: self.on_trigger,
        };
        Ok(Playlist {
            config,
            first,
            rest: None,
        })
    }
}

impl RunArgs {
    pub fn playlist(&self) -> anyhow::Result<Playlist> {
        let SendArgs {
            message,
            modulation,
            on_trigger,
        } = &self.burst;
        let beacon = message.beacon()?;
        let config = modulation.config(beacon.frame().generation())?;
        let slot = Slot::new(beacon.frame(), &config)?;
        let mut cues = Schedule::new(&beacon, self.seed).map(move |burst| Cue {
            start: burst.start,
            slot: Slot {
                frame: burst.frame,
                ..slot
            },
            on_trigger: false,
        });
        let first = cues.next().context("this beacon sends nothing")?;
        let end = self.duration.unwrap_or(Duration::MAX);
        if first.start >= end {
            bail!(
                "no burst starts within --duration {} s: the first comes {} s after activation",
                end.as_secs_f64(),
                first.start.as_secs_f64()
            );
        }
        Ok(Playlist {
            config,
            first: Cue {
                on_trigger: *on_trigger,
                ..first
            },
            rest: Some(Box::new(cues.take_while(move |cue| cue.start < end))),
        })
    }
}

impl Playlist {
    pub fn play(
        self,
        host: &mut Host<impl Port>,
        profile: &Profile,
        tell: impl Fn(&str),
    ) -> anyhow::Result<()> {
        let settings = profile.slot(self.first.slot.frame, &self.config)?.settings;
        static INTERRUPTED: AtomicBool = AtomicBool::new(false);
        // This also takes SIGTERM and SIGHUP: however the program is ended, the board is stopped.
        ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))
            .context("cannot catch Ctrl-C, which must stop the board")?;

        let is_schedule = self.rest.is_some();
        if is_schedule {
            // The board would refuse too, but only when the first burst fell due.
            if let Some(reason) = self.first.slot.needs_arming()
                && !host.command(Command::Status)?.armed
            {
                bail!("the board would withhold every burst: {reason}");
            }
            let first_s = self.first.start.as_secs_f64();
            tell(&format!(
                "the first burst is due in {first_s:.1} s; Ctrl-C stops the board"
            ));
        }

        let (mut sent, mut was_waiting) = (0_u64, [false; 2]);
        let cues = [self.first]
            .into_iter()
            .chain(self.rest.into_iter().flatten())
            .map(|cue| Cue {
                slot: Slot {
                    settings,
                    ..cue.slot
                },
                ..cue
            });
        let ending = host.play(cues, |progress| {
            match progress {
                Progress::Sent(cue) if is_schedule => {
                    sent += 1;
                    let start_s = cue.start.as_secs_f64();
                    tell(&format!(
                        "sent burst {sent}, at {start_s:.3} s: {}",
                        cue.slot.frame
                    ));
                }
                Progress::Sent(cue) => tell(&format!("sent {}", cue.slot.frame)),
                Progress::Unverified(_) => tell(
                    "warning: this burst's signature could not be read: the bitstream is too old \
                     to keep one, or this program was held up",
                ),
                Progress::Polled(status) => {
                    let waiting = [status.awaiting_trigger, status.locked_out];
                    for (index, what) in ["the trigger pin", "the watchdog"].iter().enumerate() {
                        if waiting[index] && !was_waiting[index] {
                            tell(&format!("waiting for {what}"));
                        }
                    }
                    was_waiting = waiting;
                }
                _ => {}
            }
            if INTERRUPTED.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        match ending {
            Ending::Complete => {}
            Ending::Interrupted if is_schedule => tell("the board is stopped"),
            Ending::Interrupted => bail!("interrupted; the board is stopped"),
        }
        Ok(())
    }
}
