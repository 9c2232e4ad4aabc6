//! `sar406 board send` and `sar406 board run`.

mod course;
mod gnss;

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use sar406_beacon::schedule::parse_duration;
use sar406_golden::Config;
use sar406_link::{Command, Cue, Ending, Host, Port, Profile, Progress, Slot};

use self::course::Course;
use self::gnss::Gnss;
use crate::messages::{LifeArgs, MessageArgs, PositionArgs};
use crate::signals::ModulationArgs;

/// What most receivers use as they come.
const USUAL_NMEA_BAUD: u32 = 9600;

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
#[command(after_help = "Examples:\n  \
    sar406 board --port /dev/ttyUSB1 run examples/plb.toml --duration 10min\n  \
    sar406 board --port /dev/ttyUSB1 run examples/elt-dt.toml --nmea /dev/ttyACM0 --crash-at 5min")]
pub struct RunArgs {
    #[command(flatten)]
    burst: SendArgs,

    /// Send only the bursts that start within this time: 90s, 10min, 1.5h, 2d
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    duration: Option<Duration>,

    /// The speed of a live receiver, when --nmea names its serial port [default: 9600]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(300..=4_000_000))]
    nmea_baud: Option<u32>,

    #[command(flatten)]
    life: LifeArgs,
}

/// The bursts to send.
/// Their settings are for 2 MS/s until the board has said what its own rate is.
pub struct Playlist {
    config: Config,
    first: Cue,
    /// `None` for a single burst.
    course: Option<RefCell<Course>>,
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
            course: None,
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
        let mut beacon = message.beacon_for_schedule()?;
        let config = modulation.config(beacon.generation())?;
        let port = message.position.serial_port();
        let timeline = if port.is_some() {
            // The message's own position must not pass for one of the receiver's.
            beacon = beacon.without_position().context("--nmea")?;
            self.life.timeline(&beacon, &PositionArgs::default())?
        } else {
            self.life.timeline(&beacon, &message.position)?
        };
        ensure!(
            port.is_some() || self.nmea_baud.is_none(),
            "--nmea-baud is the speed of a live receiver: name its serial port with --nmea"
        );

        let first = timeline
            .clone()
            .bursts()
            .next()
            .context("this beacon sends nothing")?;
        let end = self.duration.unwrap_or(Duration::MAX);
        if first.start >= end {
            bail!(
                "no burst starts within --duration {} s: the first comes {} s after activation",
                end.as_secs_f64(),
                first.start.as_secs_f64()
            );
        }
        let first = Cue {
            start: first.start,
            slot: Slot::new(first.frame, &config)?,
            on_trigger: *on_trigger,
        };
        let gnss = port.map(|path| Gnss::open(path, self.nmea_baud.unwrap_or(USUAL_NMEA_BAUD)));
        let course = Course::new(timeline, end, gnss.transpose()?);
        Ok(Playlist {
            config,
            first,
            course: Some(course.into()),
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

        let course = self.course.as_ref();
        let is_schedule = course.is_some();
        if let Some(course) = course {
            // The board would refuse too, but only when the first burst fell due.
            if let Some(reason) = self.first.slot.needs_arming()
                && !host.command(Command::Status)?.armed
            {
                bail!("the board would withhold every burst: {reason}");
            }
            course.borrow_mut().await_fix(&tell);
            let first_s = self.first.start.as_secs_f64();
            tell(&format!(
                "the first burst is due in {first_s:.1} s; Ctrl-C stops the board"
            ));
        }

        let (mut sent, mut was_waiting) = (0_u64, [false; 2]);
        let cue = |start, frame, on_trigger| Cue {
            start,
            slot: Slot { frame, settings },
            on_trigger,
        };
        let Cue {
            start,
            slot,
            on_trigger,
        } = self.first;
        // Each is planned only when the board has room for it, and so has the latest fix.
        let mut previous = start;
        let rest = std::iter::from_fn(|| {
            let burst = course?
                .borrow()
                .burst_from(previous + Duration::from_nanos(1))?;
            previous = burst.start;
            Some(cue(burst.start, burst.frame, false))
        });
        let cues = [cue(start, slot.frame, on_trigger)].into_iter().chain(rest);
        let refresh = |now, next: &Cue| course?.borrow_mut().refresh(now, next.start, &tell);
        let ending = host.play_live(cues, refresh, |progress| {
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
