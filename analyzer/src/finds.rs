//! Sorting what the receivers find: one burst can be found twice, or through its own spurs.

use sar406_beacon::Generation;

use crate::burst::Burst;
use crate::dsp::Span;

/// Charts are kept for this many bursts from the start, and for as many more that fail.
pub const CHARTED_BURSTS: usize = 6;
/// Two finds whose ends are this close in time may be the same burst.
const SAME_TIME_S: f64 = 0.003;
const SAME_FREQUENCY_HZ: f64 = 100.0;
/// The same message at the same time, but this much weaker, is an image or a harmonic.
const IMAGE_DB: f64 = 10.0;
/// What cannot be decoded under a burst this much stronger is taken for a part of that burst.
const SIDEBAND_DB: f64 = 3.0;
const SIDEBAND_HZ: f64 = 2000.0;
/// A burst disturbs the measurements of another unless it is this much weaker...
const HARMLESS_DB: f64 = 50.0;
/// ...or this far off in time.
const HARMLESS_S: f64 = 0.12;
/// Bursts that start this far apart have nothing to do with each other.
const UNRELATED_S: f64 = 2.0;

pub enum Found {
    Burst(Box<Burst>),
    Cut(Cut),
}

/// A burst of which the recording holds only a part.
pub struct Cut {
    pub generation: Generation,
    pub what: &'static str,
    pub span: Span,
    /// The power of an FGB carrier; for SGB, only good for comparing with another.
    pub strength: f64,
}

#[derive(Default)]
pub struct Finds {
    bursts: Vec<Burst>,
    cuts: Vec<Cut>,
}

impl Finds {
    pub fn add(&mut self, found: Found) {
        match found {
            // A fit with nothing to hold on to leaves no frequency, and was not of a burst.
            Found::Burst(burst) if !burst.offset_hz.is_finite() => {}
            Found::Burst(burst) => self.add_burst(*burst),
            Found::Cut(cut) => self.cuts.push(cut),
        }
    }

    fn add_burst(&mut self, mut burst: Burst) {
        let old = self
            .bursts
            .iter()
            .rposition(|other| other.start_s < burst.start_s - UNRELATED_S);
        let mut recent = self.bursts.split_off(old.map_or(0, |index| index + 1));
        let is_new = !recent.iter().any(|other| is_ghost(&burst, other));
        if is_new {
            recent.retain(|other| !is_ghost(other, &burst));
        }
        self.bursts.append(&mut recent);
        if is_new {
            let charted = self.bursts.iter().filter(|burst| !burst.charts.is_empty());
            let allowed = if burst.passes() {
                CHARTED_BURSTS
            } else {
                2 * CHARTED_BURSTS
            };
            if charted.take(allowed).count() == allowed {
                burst.charts = Vec::new();
            }
            let place = self
                .bursts
                .partition_point(|other| other.start_s <= burst.start_s);
            self.bursts.insert(place, burst);
        }
    }

    /// The bursts in order of time, and a sentence about each that is cut.
    pub fn finish(mut self) -> (Vec<Burst>, Vec<String>) {
        self.cuts.sort_by(|a, b| {
            let is_fgb = |cut: &Cut| cut.generation == Generation::Fgb;
            is_fgb(a)
                .cmp(&is_fgb(b))
                .then(b.strength.total_cmp(&a.strength))
        });
        let mut cuts: Vec<Cut> = Vec::new();
        for cut in self.cuts {
            let is_part_of = |burst: &Burst| {
                overlap(&cut.span, &span(burst), 0.0)
                    && match cut.generation {
                        Generation::Sgb => burst.generation == Generation::Sgb,
                        Generation::Fgb => {
                            burst.level_dbfs > 10.0 * cut.strength.log10() + SIDEBAND_DB
                        }
                    }
            };
            if !self.bursts.iter().any(is_part_of)
                && !cuts
                    .iter()
                    .any(|other| overlap(&cut.span, &other.span, 0.0))
            {
                cuts.push(cut);
            }
        }

        let is_overlapped = |(index, burst): (usize, &Burst)| {
            let is_near = |other: &&Burst| (other.start_s - burst.start_s).abs() < UNRELATED_S;
            let earlier = self.bursts[..index].iter().rev().take_while(is_near);
            let later = self.bursts[index + 1..].iter().take_while(is_near);
            earlier.chain(later).any(|other| disturbs(other, burst))
                || cuts
                    .iter()
                    .any(|cut| overlap(&cut.span, &span(burst), HARMLESS_S))
        };
        let overlapped: Vec<_> = self.bursts.iter().enumerate().map(is_overlapped).collect();
        for (burst, _) in self
            .bursts
            .iter_mut()
            .zip(overlapped)
            .filter(|(_, is_overlapped)| *is_overlapped)
        {
            burst.mark_overlapped();
        }
        cuts.sort_by(|a, b| a.span.start.total_cmp(&b.span.start));
        (self.bursts, cuts.iter().map(Cut::sentence).collect())
    }
}

impl Cut {
    fn sentence(&self) -> String {
        let Self { what, span, .. } = self;
        if span.start < 0.0 {
            format!(
                "{what} is cut by the start of the recording, which misses its first {:.3} s; record from earlier",
                -span.start
            )
        } else {
            format!(
                "{what} at {:.3} s is cut by the end of the recording; record for longer",
                span.start
            )
        }
    }
}

fn span(burst: &Burst) -> Span {
    burst.start_s..burst.end_s
}

fn overlap(a: &Span, b: &Span, margin_s: f64) -> bool {
    a.start < b.end + margin_s && b.start < a.end + margin_s
}

/// Whether `burst` is only another sight of `other`.
fn is_ghost(burst: &Burst, other: &Burst) -> bool {
    let weaker_db = other.level_dbfs - burst.level_dbfs;
    let is_simultaneous =
        burst.generation == other.generation && (burst.end_s - other.end_s).abs() < SAME_TIME_S;
    let is_in_place = (burst.offset_hz - other.offset_hz).abs() < SAME_FREQUENCY_HZ;
    // A run of zeros in a sideband can pass for a first field, since that is a codeword.
    let is_in_sidebands = (burst.offset_hz - other.offset_hz).abs() < SIDEBAND_HZ;
    match burst
        .hex_id
        .filter(|_| burst.frame.is_some() || !is_in_sidebands)
    {
        Some(_) => {
            is_simultaneous && burst.hex_id == other.hex_id && (is_in_place || weaker_db > IMAGE_DB)
        }
        None => {
            let is_alike = is_in_place && burst.generation == other.generation;
            overlap(&span(burst), &span(other), 0.0) && (is_alike || weaker_db > SIDEBAND_DB)
        }
    }
}

fn disturbs(other: &Burst, burst: &Burst) -> bool {
    // As far as each generation's spectrum is judged, and the other's skirts beyond that.
    let reach_hz = match burst.generation {
        Generation::Sgb => 1.1e6,
        Generation::Fgb => 0.2e6,
    };
    overlap(&span(burst), &span(other), HARMLESS_S)
        && (burst.offset_hz - other.offset_hz).abs() < reach_hz
        && other.level_dbfs > burst.level_dbfs - HARMLESS_DB
}
