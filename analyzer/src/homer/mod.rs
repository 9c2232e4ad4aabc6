//! Finding and measuring the swept tone of a 121.5 MHz homer.
//!
//! The recording's spectrum is looked at a few times a second. Each new line gets a narrow channel
//! for a few seconds, which is then searched for sweeps. Memory does not grow with the recording.
//!
//! ```
//! use std::f32::consts::TAU;
//!
//! use num_complex::Complex;
//! use sar406_analyzer::homer::{Direction, Finder};
//! use sar406_analyzer::Options;
//!
//! // Two seconds of a tone that falls from 1300 to 500 Hz, three times a second.
//! let mut phase = 0.0;
//! let samples: Vec<_> = (0..96_000)
//!     .map(|n| {
//!         phase += TAU * (1300.0 - 800.0 * (n % 16_000) as f32 / 16_000.0) / 48_000.0;
//!         Complex::from(1.0 + 0.9 * phase.sin())
//!     })
//!     .collect();
//!
//! let mut finder = Finder::new(&Options::new(48_000.0))?;
//! finder.push(&samples);
//! let homer = &finder.finish()[0];
//! assert_eq!(homer.direction, Direction::Down);
//! assert!(homer.passes());
//! # Ok::<(), sar406_analyzer::Error>(())
//! ```

mod channel;
mod envelope;
mod lookout;
mod phase;
mod report;
mod rows;
mod segment;
mod sweeps;

use num_complex::Complex32;

use self::channel::Channel;
use self::lookout::Lookout;
pub use self::report::Homer;
use self::report::{Log, SAME_CARRIER_HZ};
use self::segment::{REACH_HZ, Segment};
pub use self::sweeps::Direction;
use crate::clipping::is_clipped;
use crate::options::{Error, Options};

/// At most this many lines are listened to at once.
const MAX_CHANNELS: usize = 4;
/// A line that was no homer is left alone for this long.
const REST_S: f64 = 4.0;

/// Finds and measures the homers in a recording of any length.
pub struct Finder {
    rate_hz: f64,
    /// When the next sample was taken.
    now_s: f64,
    lookout: Lookout,
    channels: Vec<Channel>,
    /// The frequencies that are left alone, and until when.
    resting: Vec<(f64, f64)>,
    log: Log,
}

impl Finder {
    /// # Errors
    ///
    /// If an option is out of range.
    pub fn new(options: &Options) -> Result<Self, Error> {
        options.check()?;
        Ok(Self {
            rate_hz: options.sample_rate_hz,
            now_s: 0.0,
            lookout: Lookout::new(options.sample_rate_hz),
            channels: Vec::new(),
            resting: Vec::new(),
            log: Log::new(options),
        })
    }

    /// Takes the next samples, I + jQ at any scale.
    pub fn push(&mut self, mut samples: &[Complex32]) {
        while !samples.is_empty() {
            let wanted = self.channels.iter().map(Channel::wanted);
            let count = wanted.fold(self.lookout.wanted().min(samples.len()), usize::min);
            let run;
            (run, samples) = samples.split_at(count);
            self.now_s += count as f64 / self.rate_hz;
            for channel in &mut self.channels {
                channel.push(run);
            }
            self.close(|channel| channel.wanted() == 0);

            self.resting.retain(|(_, until_s)| *until_s > self.now_s);
            let busy = self.channels.iter().map(Channel::centre_hz);
            let taken = busy.chain(self.resting.iter().map(|(hz, _)| *hz));
            let is_free = |hz: f64| taken.clone().all(|other| (hz - other).abs() > REACH_HZ);
            if let Some(hz) = self.lookout.push(run, is_free)
                && self.channels.len() < MAX_CHANNELS
            {
                self.channels
                    .push(Channel::new(self.rate_hz, hz, self.now_s));
            }
        }
    }

    /// Says that the next samples come after a break, at `start_s`, or about another radio frequency.
    pub fn begin_capture(&mut self, start_s: f64, frequency_hz: Option<f64>) {
        self.close(|_| true);
        self.channels.clear();
        self.resting.clear();
        self.now_s = self.now_s.max(start_s);
        self.log.retune(frequency_hz);
    }

    /// Ends the recording. The homers are in order of time.
    pub fn finish(mut self) -> Vec<Homer> {
        self.close(|_| true);
        self.log.finish()
    }

    /// Measures the channels that are due. One that holds a homer starts again on its carrier.
    fn close(&mut self, is_due: impl Fn(&Channel) -> bool) {
        let due: Vec<_> = self.channels.extract_if(.., |it| is_due(it)).collect();
        for channel in due {
            let centre_hz = channel.centre_hz();
            // A channel that was opened on a sideband can find a carrier that has its own.
            let is_new = |segment: &Segment| {
                let mut others = self.channels.iter().map(Channel::centre_hz);
                others.all(|hz| (hz - segment.carrier_hz).abs() > SAME_CARRIER_HZ)
            };
            let (band, recorded) = channel.finish();
            match Segment::find(band).filter(is_new) {
                Some(segment) => {
                    let next = Channel::new(self.rate_hz, segment.carrier_hz, self.now_s);
                    self.channels.push(next);
                    self.log.add(segment, is_clipped(&recorded));
                }
                None => self.resting.push((centre_hz, self.now_s + REST_S)),
            }
        }
    }
}
