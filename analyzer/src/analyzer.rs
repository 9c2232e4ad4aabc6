//! Taking a recording in, capture by capture, and putting what is found on one axis of time.

use num_complex::Complex;
use sar406_beacon::Generation;

use crate::analysis::{Analysis, Heard, Listened};
use crate::audio::Content;
use crate::burst::Burst;
use crate::capture::Capture;
use crate::dsp::{Span, ZERO, energy};
use crate::finds::Finds;
use crate::found::{Flaw, Found};
use crate::homer::Finder;
use crate::options::{Error, Options};
use crate::receiver::{LOOK_BACK_S, Receiver};
use crate::sgb;
use crate::watch::Watch;

/// Samples are taken in at most this many at a time, however many are pushed.
const PIECE_SAMPLES: usize = 1 << 14;
/// The square of the largest sample whose powers can be summed in single precision.
const MAX_POWER: f32 = 1e24;
/// A break of a known number of samples, up to this long, is filled with silence, so that a burst
/// which runs across it can still be decoded.
const MAX_HOLE_S: f64 = 0.25;

/// Finds, decodes and measures the bursts in a recording of any length.
///
/// It holds about two seconds of the recording, and works on every core.
pub struct Analyzer {
    options: Options,
    receiver: Receiver,
    /// When the receiver's first sample was taken.
    origin_s: f64,
    /// The breaks since then that were filled with silence.
    holes: Vec<Span>,
    /// The last is the capture that is coming in.
    listened: Vec<Listened>,
    sample_count: u64,
    watch: Watch,
    homers: Finder,
    finds: Finds,
    /// How many of the settled bursts [`Self::new_bursts`] has given out.
    told: usize,
}

impl Analyzer {
    /// For a recording of IQ.
    ///
    /// # Errors
    ///
    /// If an option is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        Self::for_content(options, Content::Iq)
    }

    /// For a recording that is, or may be, a receiver's audio.
    ///
    /// # Errors
    ///
    /// If an option is out of range.
    pub fn for_content(options: Options, content: Content) -> Result<Self, Error> {
        options.check()?;
        let mut watch = Watch::new(options.sample_rate_hz);
        watch.begin_capture(0.0);
        Ok(Self {
            receiver: Receiver::new(options.clone(), content),
            homers: Finder::new(&options)?,
            options,
            origin_s: 0.0,
            holes: Vec::new(),
            listened: vec![Listened {
                span: 0.0..0.0,
                time_error_s: 0.0,
            }],
            sample_count: 0,
            watch,
            finds: Finds::default(),
            told: 0,
        })
    }

    /// Takes the next samples, I + jQ at any scale. How they are split up changes nothing.
    ///
    /// # Errors
    ///
    /// If a sample is not finite. None of these samples is then taken.
    pub fn push(&mut self, samples: &[Complex<f32>]) -> Result<(), Error> {
        let is_sound = |sample: &Complex<f32>| sample.norm_sqr() <= MAX_POWER;
        // A sum is quicker to take than a search, and shows that there is nothing to find.
        let are_all_sound = energy(samples) <= MAX_POWER;
        if !are_all_sound && let Some(index) = samples.iter().position(|sample| !is_sound(sample)) {
            return Err(Error::Sample(self.sample_count + index as u64));
        }
        self.sample_count += samples.len() as u64;
        self.take(samples);
        let now_s = self.now_s();
        if let Some(capture) = self.listened.last_mut() {
            capture.span.end = now_s;
        }
        Ok(())
    }

    /// Says that the next samples come after a break, or at another frequency.
    ///
    /// A capture that would start before the last one ended is put straight after it.
    ///
    /// # Errors
    ///
    /// If its frequency is not a number.
    pub fn begin_capture(&mut self, capture: Capture) -> Result<(), Error> {
        let mut options = self.options.clone();
        options.frequency_hz = capture.frequency_hz;
        options.check()?;
        let now_s = self.now_s();
        let start_s = now_s.max(capture.start_s);
        let is_hole = capture.time_error_s == 0.0
            && start_s - now_s <= MAX_HOLE_S
            && capture.frequency_hz == self.receiver.options().frequency_hz;
        if is_hole {
            let missing = ((start_s - now_s) * options.sample_rate_hz).round() as usize;
            self.holes.extend((missing > 0).then_some(now_s..start_s));
            self.take(&vec![ZERO; missing]);
        } else {
            self.end_capture(Flaw::Interrupted);
            self.watch.begin_capture(start_s);
            self.homers.begin_capture(start_s, capture.frequency_hz);
            self.receiver = Receiver::new(options, self.receiver.content());
            self.origin_s = start_s;
            self.holes.clear();
        }
        self.listened.retain(|capture| !capture.span.is_empty());
        self.listened.push(Listened {
            span: start_s..start_s,
            time_error_s: capture.time_error_s,
        });
        Ok(())
    }

    /// The bursts that have become final since the last call, in order of time.
    ///
    /// A burst is final about two seconds after its end. The [`Analysis`] still has them all.
    pub fn new_bursts(&mut self) -> &[Burst] {
        let settled = self.finds.settled();
        &settled[std::mem::replace(&mut self.told, settled.len())..]
    }

    /// For a stream that has stalled: makes the bursts that are whole final now, without waiting for
    /// the samples that usually follow them. It does nothing in the middle of a burst.
    pub fn catch_up(&mut self) {
        let mut receiver = self.receiver.clone();
        receiver.end();
        let steps = std::iter::from_fn(|| receiver.step());
        let mut found: Vec<_> = steps.flat_map(|(_, found)| found).collect();
        let is_cut =
            |found: &Found| matches!(found, Found::Unread(cut) if cut.flaw == Flaw::CutAtEnd);
        if found.iter().any(is_cut) {
            return;
        }
        // When the stream goes on, these are found again and known for the same.
        found.retain(|found| found.burst().is_some());
        for found in found {
            let found = self.place(found, Flaw::CutAtEnd);
            self.finds.add(found);
        }
        self.finds.settle(f64::INFINITY);
    }

    /// What the samples are taken for. [`Content::Unknown`] lasts until a burst is found.
    pub fn content(&self) -> Content {
        self.receiver.content()
    }

    /// The warnings so far, with which those of the [`Analysis`] will begin.
    pub fn warnings(&self) -> &[String] {
        self.finds.warnings()
    }

    /// Keeps memory constant on an endless stream: of the bursts that [`Self::new_bursts`] has given
    /// out, all but the last `count` are dropped. The [`Analysis`] only counts those.
    pub fn forget_all_but(&mut self, count: usize) {
        let excess = self.told.saturating_sub(count);
        self.finds.forget(excess);
        self.told -= excess;
    }

    /// A sentence on where only strong SGB bursts are sought, if the options do not say where to
    /// look. The [`Analysis`] has it as a warning when no SGB burst was found.
    pub fn unsearched(&self) -> Option<String> {
        let sentence = self.receiver.plan().unsearched(self.receiver.spectrogram());
        sentence.filter(|_| self.receiver.content() != Content::Audio)
    }

    /// Ends the recording.
    pub fn finish(mut self) -> Analysis {
        self.end_capture(Flaw::CutAtEnd);
        let (duration_s, unsearched) = (self.now_s(), self.unsearched());
        let (bursts, forgotten, unread, mut warnings) = self.finds.finish();
        let is_iq = self.receiver.content() != Content::Audio;
        let homers = if is_iq {
            self.homers.finish()
        } else {
            Vec::new()
        };
        if !homers.is_empty() && bursts.is_empty() {
            // A homer's lines come and go, as the carriers of bursts do.
            warnings.clear();
        }
        if is_iq && homers.is_empty() {
            if bursts
                .iter()
                .all(|burst| burst.generation == Generation::Fgb)
            {
                warnings.extend(unsearched);
            }
            if bursts.is_empty() && self.options.sample_rate_hz < sgb::MIN_RATE_HZ {
                warnings.push(format!(
                    "SGB bursts were not sought: they need {} S/s",
                    sgb::MIN_RATE_HZ
                ));
            }
        }
        Analysis::new(Heard {
            options: self.options,
            duration_s,
            bursts,
            homers,
            warnings,
            listened: self.listened,
            unread,
            forgotten,
            overview: self.watch.finish(),
        })
    }

    /// When the next sample would be taken, if there were no break.
    fn now_s(&self) -> f64 {
        self.origin_s + self.receiver.spectrogram().duration_s()
    }

    fn take(&mut self, samples: &[Complex<f32>]) {
        for piece in samples.chunks(PIECE_SAMPLES) {
            self.watch.push(piece);
            // A recording that holds 406.05 MHz does not reach a homer.
            if self.content() != Content::Audio && self.receiver.options().nominal_hz().is_none() {
                self.homers.push(piece);
            }
            self.receiver.push(piece);
            self.run_steps(Flaw::CutAtEnd);
        }
    }

    fn end_capture(&mut self, ending: Flaw) {
        self.receiver.end();
        self.run_steps(ending);
        self.finds.settle(f64::INFINITY);
    }

    /// `ending` is what to call a cut by the end of the capture.
    fn run_steps(&mut self, ending: Flaw) {
        while let Some((span, found)) = self.receiver.step() {
            self.watch.look(self.receiver.spectrogram(), span.clone());
            for found in found {
                let found = self.place(found, ending);
                self.finds.add(found);
            }
            self.finds.settle(self.origin_s + span.end - LOOK_BACK_S);
        }
    }

    /// Moves a find from its capture into the recording.
    fn place(&mut self, mut found: Found, ending: Flaw) -> Found {
        match &mut found {
            Found::Burst(burst) => {
                if !burst.audio {
                    self.watch.examine(burst);
                }
                burst.delay(self.origin_s);
                let is_inside = |hole: &Span| hole.start < burst.end_s && burst.start_s < hole.end;
                if self.holes.iter().any(is_inside) {
                    burst.faults.clear();
                    for row in &mut burst.measurements {
                        row.erase("samples are missing from the burst");
                    }
                }
            }
            Found::Unread(unread) => {
                unread.span = unread.span.start + self.origin_s..unread.span.end + self.origin_s;
                unread.flaw = match unread.flaw {
                    Flaw::CutAtStart { .. } if self.origin_s > 0.0 => Flaw::Interrupted,
                    Flaw::CutAtEnd => ending,
                    flaw => flaw,
                };
            }
        }
        found
    }
}
