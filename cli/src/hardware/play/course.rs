//! A beacon's life as a board plays it: planned ahead, and revised by a live receiver.

use std::time::{Duration, Instant};

use sar406_beacon::Frame;
use sar406_beacon::schedule::{Happening, Input, Output, Timeline, Transmission, Unheard};

use super::gnss::{Gnss, News};

/// Most receivers report once a second, so one that has a fix will have said so by then.
const WAIT_FOR_FIRST_FIX: Duration = Duration::from_millis(2500);

pub struct Course {
    /// Run up to the present, but never through a burst that the board has still to send.
    timeline: Timeline,
    /// No burst that starts at this time or later is sent.
    end: Duration,
    gnss: Option<Gnss>,
}

impl Course {
    pub fn new(timeline: Timeline, end: Duration, gnss: Option<Gnss>) -> Self {
        Self {
            timeline,
            end,
            gnss,
        }
    }

    /// The first burst from a time on, as far as it can be known now.
    pub fn burst_from(&self, time: Duration) -> Option<Transmission> {
        let burst = self
            .timeline
            .clone()
            .bursts()
            .find(|burst| burst.start >= time);
        burst.filter(|burst| burst.start < self.end)
    }

    /// Gives a live receiver a moment, so that the first burst can have a position.
    pub fn await_fix(&mut self, tell: &impl Fn(&str)) {
        let deadline = Instant::now() + WAIT_FOR_FIRST_FIX;
        while let Some(gnss) = &self.gnss {
            let Ok(news) = gnss
                .news
                .recv_timeout(deadline.saturating_duration_since(Instant::now()))
            else {
                return tell(
                    "warning: the GNSS receiver has given no fix yet, so bursts carry the default \
                     position until it does. If it never does, check --nmea-baud",
                );
            };
            let is_fix = matches!(news, News::Input(_, Input::Fix(_)));
            self.take(news, Duration::ZERO, tell);
            if is_fix {
                return;
            }
        }
    }

    /// The message for the burst that is due at `start`, with all that has been heard by `now`.
    pub fn refresh(
        &mut self,
        now: Duration,
        start: Duration,
        tell: &impl Fn(&str),
    ) -> Option<Frame> {
        // A board that waits, or a simulated one, may run behind the clock.
        let now = now.min(start);
        while let Some(news) = self
            .gnss
            .as_ref()
            .and_then(|gnss| gnss.news.try_recv().ok())
        {
            self.take(news, now, tell);
        }
        while let Some((_, happening)) = self.timeline.next_before(now) {
            if let Happening::Output(Output::Unheard(input @ Input::ReturnLink(_), reason)) =
                happening
                && self.gnss.is_some()
                && !matches!(reason, Unheard::OtherBeacon | Unheard::AlreadyAcknowledged)
            {
                tell(&format!("warning: a {input} is not heard: {reason}"));
            }
        }
        self.gnss.as_ref()?;
        self.burst_from(start).map(|burst| burst.frame)
    }

    fn take(&mut self, news: News, now: Duration, tell: &impl Fn(&str)) {
        match news {
            News::Input(came, input) => self
                .timeline
                .report(now.saturating_sub(came.elapsed()), input),
            News::Notice(line) => tell(&line),
        }
    }
}
