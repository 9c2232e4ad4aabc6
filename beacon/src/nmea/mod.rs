//! A GNSS receiver's NMEA 0183 sentences: GGA, GNS, RMC, GLL, GSA and RLM, from any talker.
//!
//! ```
//! let log = sar406_beacon::nmea::Log::read(
//!     b"$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\n$GPGGA,1235",
//! );
//! assert_eq!(log.fixes[0].position, "48 07.038N 11 31E".parse()?);
//! assert_eq!(log.fixes[0].altitude_m, Some(545.4));
//! assert_eq!(log.broken_lines, 1);
//! # Ok::<(), sar406_beacon::PositionError>(())
//! ```

mod clock;
mod instant;
mod sentence;

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use self::clock::Clock;
use self::instant::Instant;
use self::sentence::{Broken, Kind, Place, Sentence};
use crate::fix::{Fix, Track, TrackError};
use crate::return_link::ReturnLinkMessage;
use crate::text::{Line, Lines};

/// A sentence has 82 characters at most, but loggers add their own and join lines.
const LONGEST_LINE: usize = 4096;

/// A warning names no more lines than this.
const LINES_NAMED: usize = 5;

/// Something learnt from a receiver's sentences.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Report {
    /// A valid fix. It is passed on once the instant after it is over.
    Fix(Fix),
    /// The first fix with a time came this long after the first sentence.
    FirstFixAfter(Duration),
    /// A return link message came this long after the first sentence.
    ReturnLink(Duration, ReturnLinkMessage),
    /// The line of this number is damaged.
    BrokenLine(u64),
    /// The line of this number was skipped, since it is older than a fix before it.
    LateLine(u64),
}

/// All that a log holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Log {
    /// The valid fixes, one for each time that the receiver reported.
    pub fixes: Vec<Fix>,
    /// How many lines were skipped as damaged.
    pub broken_lines: u64,
    /// The numbers of the lines that were skipped as late.
    pub late_lines: Vec<u64>,
    /// From the first sentence to the first fix.
    pub first_fix_after: Duration,
    /// The return link messages, with times that count from the first sentence.
    pub messages: Vec<(Duration, ReturnLinkMessage)>,
}

impl Log {
    /// Reads a whole log, however it was saved.
    pub fn read(bytes: &[u8]) -> Self {
        let (mut reader, mut log) = (Reader::default(), Self::default());
        reader.read(bytes, |report| log.add(report));
        reader.end(|report| log.add(report));
        log
    }

    /// Adds what a [`Reader`] reports.
    pub fn add(&mut self, report: Report) {
        match report {
            Report::Fix(fix) => self.fixes.push(fix),
            Report::FirstFixAfter(time) => self.first_fix_after = time,
            Report::ReturnLink(time, message) => self.messages.push((time, message)),
            Report::BrokenLine(_) => self.broken_lines += 1,
            Report::LateLine(number) => self.late_lines.push(number),
        }
    }

    /// What was skipped, in words.
    pub fn warnings(&self) -> Vec<String> {
        let lines = |count| if count == 1 { "line" } else { "lines" };
        let mut warnings = Vec::new();
        if let count @ 1.. = self.broken_lines {
            warnings.push(format!("skipped {count} broken {}", lines(count)));
        }
        if let count @ 1.. = self.late_lines.len() {
            let named = self.late_lines.iter().take(LINES_NAMED);
            let mut numbers = named.map(u64::to_string).collect::<Vec<_>>().join(", ");
            if count > LINES_NAMED {
                numbers += &format!(" and {} more", count - LINES_NAMED);
            }
            warnings.push(format!(
                "skipped {} {numbers}, whose time is earlier than that of a fix before",
                lines(count as u64)
            ));
        }
        warnings
    }

    /// The fixes and the return link messages in order of time, for a schedule to follow.
    pub fn into_track(mut self) -> Result<Track, TrackError> {
        self.messages.sort_by_key(|(time, _)| *time);
        Ok(Track {
            lead: self.first_fix_after,
            messages: self.messages.into(),
            ..Track::new(self.fixes)?
        })
    }
}

/// Reads a log of any length, or a live receiver, piece by piece and in constant memory.
#[derive(Clone, Debug)]
pub struct Reader {
    lines: Lines,
    state: State,
}

impl Default for Reader {
    fn default() -> Self {
        Self {
            lines: Lines::new(LONGEST_LINE),
            state: State::default(),
        }
    }
}

impl Reader {
    /// Takes the next bytes, and passes on what they complete.
    pub fn read(&mut self, bytes: &[u8], mut each: impl FnMut(Report)) {
        self.lines
            .feed(bytes, |line| self.state.read_line(line, &mut each));
    }

    /// Passes on what is left when the bytes have ended.
    pub fn end(mut self, mut each: impl FnMut(Report)) {
        self.lines
            .finish(|line| self.state.read_line(line, &mut each));
        self.state.instant.finish(&mut |fix| each(Report::Fix(fix)));
    }

    /// The fix in the receiver's latest sentences, without waiting for their instant to end.
    /// It is `None` while the receiver says that it has no fix.
    pub fn current_fix(&self) -> Option<Fix> {
        self.state.instant.fix_so_far()
    }

    /// As [`read`](Self::read), for the fixes alone.
    pub fn feed(&mut self, bytes: &[u8], mut each: impl FnMut(Fix)) {
        self.read(bytes, |report| {
            if let Report::Fix(fix) = report {
                each(fix);
            }
        });
    }

    /// As [`end`](Self::end), for the fixes alone. It gives the number of broken lines.
    pub fn finish(self, mut each: impl FnMut(Fix)) -> u64 {
        let mut broken_lines = self.state.broken_lines;
        self.end(|report| match report {
            Report::Fix(fix) => each(fix),
            Report::BrokenLine(_) => broken_lines += 1,
            _ => {}
        });
        broken_lines
    }
}

#[derive(Clone, Debug, Default)]
struct State {
    clock: Clock,
    instant: Instant,
    /// A sentence that tells more than GLL has come.
    has_better_than_gll: bool,
    broken_lines: u64,
}

impl State {
    fn read_line(&mut self, line: Line<'_>, each: &mut impl FnMut(Report)) {
        // Blank lines, comments and AIS sentences are not ours, and not broken either.
        let text = line.text.trim();
        if text.is_empty() || text.starts_with(['#', '!']) {
            return;
        }
        let (mut is_broken, mut is_late) = (line.is_cut || !text.contains('$'), false);
        for sentence in text.split('$').skip(1) {
            match sentence::parse(sentence) {
                Ok(Sentence::Place(place)) if self.repeats_the_instant(&place) => {}
                Ok(Sentence::Place(place)) if self.clock.is_late(&place) => is_late = true,
                Ok(Sentence::Place(place)) => self.add_place(place, each),
                Ok(Sentence::Geometry(geometry)) => self.instant.add_geometry(geometry),
                Ok(Sentence::ReturnLink(time, message)) => {
                    each(Report::ReturnLink(self.clock.place_message(time), message))
                }
                Ok(Sentence::Other) => {}
                Err(Broken) => is_broken = true,
            }
        }
        if is_late {
            each(Report::LateLine(line.number));
        }
        if is_broken {
            self.broken_lines += 1;
            each(Report::BrokenLine(line.number));
        }
    }

    /// GLL adds nothing to the other sentences of its second, and may give their time more coarsely.
    fn repeats_the_instant(&self, place: &Place) -> bool {
        let times = place.time.zip(self.instant.time);
        place.kind == Kind::Gll
            && self.has_better_than_gll
            && times.is_none_or(|(own, other)| own.abs_diff(other) < Duration::from_secs(1))
    }

    fn add_place(&mut self, place: Place, each: &mut impl FnMut(Report)) {
        self.has_better_than_gll |= place.kind != Kind::Gll;
        if self.clock.advance(&place) {
            each(Report::FirstFixAfter(self.clock.elapsed));
        }
        self.instant
            .add_place(place, &mut |fix| each(Report::Fix(fix)));
    }
}
