//! The unbroken runs of a recording, and when each began.

use super::time::StartTime;
use crate::files::sigmf::Segment;

/// A run of samples without a gap, at one frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capture {
    /// How many of the file's samples come before it.
    pub first_sample: u64,
    /// Its time from the recording's first sample, with the gaps counted.
    pub start_s: f64,
    /// The time lost just before it. That is 0 for the first capture and for one that only changes
    /// the frequency, and `None` if it is unknown; `start_s` then counts no gap.
    pub gap_s: Option<f64>,
    /// The step of the time stamp behind `start_s`, or 0 if that was counted in samples.
    pub time_error_s: f64,
    /// The radio frequency at its centre.
    pub centre_hz: Option<f64>,
}

/// A computer stamps a capture when its samples arrive, which can be this much later.
const LATENCY_S: f64 = 1.0;
/// Two stamps this close to what the samples count show no gap, however many digits they have.
const FINEST_STAMP_S: f64 = 0.002;

/// One segment's time of day.
#[derive(Clone, Copy)]
struct Stamp {
    time: StartTime,
    step_s: f64,
}

impl Stamp {
    fn of(segment: &Segment) -> Option<Self> {
        let text = segment.datetime.as_deref()?;
        let fraction = text.split_once('.').map_or("", |(_, rest)| rest);
        let digits = fraction.bytes().take_while(u8::is_ascii_digit).count();
        Some(Self {
            time: text.parse().ok()?,
            step_s: 1.0 / 10_f64.powi(digits.min(9) as i32),
        })
    }
}

/// Places SigMF's segments in time, one after another.
struct Timeline {
    sample_rate_hz: f64,
    /// The latest segment, even if it only continued the one before.
    last: Capture,
    /// The receiver's own index of that segment's first sample, if it can be told.
    last_index: Option<u64>,
    /// The stamp that later ones are measured from, and its time in the recording.
    anchor: Option<(Stamp, f64)>,
}

impl Timeline {
    /// Time starts with the file, whatever the receiver had counted before.
    fn begin(&mut self, segment: &Segment) -> Capture {
        self.last.first_sample = segment.start;
        self.last.start_s = segment.start as f64 / self.sample_rate_hz;
        self.last.centre_hz = known_centre_hz(segment).or(self.last.centre_hz);
        self.last_index = segment.global_index.or(Some(segment.start));
        self.anchor = Stamp::of(segment).map(|stamp| (stamp, self.last.start_s));
        self.last
    }

    fn place(&mut self, segment: &Segment) -> Capture {
        let samples = segment.start - self.last.first_sample;
        let unbroken_s = self.last.start_s + samples as f64 / self.sample_rate_hz;
        let unbroken_index = self.last_index.and_then(|index| index.checked_add(samples));
        let stamp = Stamp::of(segment);

        // Each is a gap, with the step of what tells it.
        let counted = segment.global_index.zip(unbroken_index);
        let counted = counted.and_then(|(index, unbroken)| index.checked_sub(unbroken));
        let counted = counted.map(|lost| (lost as f64 / self.sample_rate_hz, 0.0));
        let stamped = stamp.zip(self.anchor).map(|(stamp, (anchor, anchor_s))| {
            let gap_s = anchor_s + stamp.time.seconds_since(anchor.time) - unbroken_s;
            (gap_s, stamp.step_s.max(anchor.step_s))
        });
        let gap = match (counted, stamped) {
            // The count is exact, unless the counter stood still during the gap.
            (Some(count), Some((gap_s, step_s))) if gap_s < count.0 + step_s + LATENCY_S => counted,
            (_, Some((gap_s, step_s))) if gap_s >= step_s.max(FINEST_STAMP_S) => stamped,
            (_, Some((gap_s, _))) => (gap_s > -LATENCY_S).then_some((0.0, 0.0)),
            (Some(_), None) => counted,
            (None, None) => {
                let is_untimed = segment.global_index.is_none() && segment.datetime.is_none();
                is_untimed.then_some((0.0, 0.0))
            }
        };

        let (gap_s, step_s) = gap.unwrap_or_default();
        let is_stamped = step_s > 0.0;
        self.last = Capture {
            first_sample: segment.start,
            start_s: unbroken_s + gap_s,
            gap_s: gap.map(|_| gap_s),
            time_error_s: self.last.time_error_s.max(step_s),
            centre_hz: known_centre_hz(segment).or(self.last.centre_hz),
        };
        self.last_index = segment
            .global_index
            .or(unbroken_index.filter(|_| !is_stamped));
        if gap.is_none() || self.anchor.is_none() {
            self.anchor = stamp.map(|stamp| (stamp, self.last.start_s));
        }
        self.last
    }
}

/// Recorders write 0 for a frequency that they do not know.
pub fn known_centre_hz(segment: &Segment) -> Option<f64> {
    segment.centre_hz.filter(|centre_hz| *centre_hz != 0.0)
}

/// The captures of a recording with these segments, which are in order and may be none.
///
/// `centre_hz` is the first one's. The others keep their distance from it.
pub fn captures(
    segments: &[Segment],
    sample_rate_hz: f64,
    centre_hz: Option<f64>,
    warnings: &mut Vec<String>,
) -> Vec<Capture> {
    let first = Capture {
        first_sample: 0,
        start_s: 0.0,
        gap_s: Some(0.0),
        time_error_s: 0.0,
        centre_hz: segments.iter().find_map(known_centre_hz),
    };
    let mut timeline = Timeline {
        sample_rate_hz,
        last: first,
        last_index: None,
        anchor: None,
    };
    let mut captures = vec![first];
    for segment in segments {
        let is_first = segment.start == segments[0].start;
        let mut capture = if is_first {
            timeline.begin(segment)
        } else {
            timeline.place(segment)
        };
        let previous = captures.last_mut().expect("there is a first");
        if capture.first_sample == previous.first_sample {
            capture.gap_s = capture.gap_s.zip(previous.gap_s).map(|(a, b)| a + b);
            *previous = capture;
        } else if capture.gap_s != Some(0.0) || capture.centre_hz != previous.centre_hz {
            captures.push(capture);
        }
    }

    let untimed = captures.iter().filter(|capture| capture.gap_s.is_none());
    if let Some(first) = untimed.clone().next() {
        warnings.push(format!(
            "{} of {} captures, the first at sample {}, have a time that is unreadable, goes \
             backwards or has none before it; the gap before each is unknown, and is not counted",
            untimed.count(),
            captures.len(),
            first.first_sample,
        ));
    }
    let shift_hz = centre_hz.zip(captures[0].centre_hz).map(|(a, b)| a - b);
    for capture in &mut captures {
        let shifted = capture.centre_hz.zip(shift_hz);
        capture.centre_hz = shifted.map(|(own, shift)| own + shift).or(centre_hz);
    }
    captures
}

/// The time of the recording's first sample, if its first segment is stamped.
pub fn start_time(segments: &[Segment], sample_rate_hz: f64) -> Option<StartTime> {
    let first = segments.first()?;
    let time = Stamp::of(first)?.time;
    time.earlier_by(first.start as f64 / sample_rate_hz)
}

/// Moves each segment's stamp from its end to its start. The last one ends at `sample_count`.
pub fn stamp_the_starts(segments: &mut [Segment], sample_count: Option<u64>, sample_rate_hz: f64) {
    let mut end = sample_count;
    for segment in segments.iter_mut().rev() {
        let stamp = Stamp::of(segment);
        let moved = stamp.zip(end).and_then(|(stamp, end)| {
            let length_s = (end - segment.start) as f64 / sample_rate_hz;
            stamp.time.earlier_by(length_s)
        });
        // SDRangel's stamps have milliseconds.
        segment.datetime = moved.map(|time| format!("{time:.3}"));
        end = Some(segment.start);
    }
}
