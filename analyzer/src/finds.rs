//! Sorting what the receivers find: one burst can be found twice, or through its own spurs.

use sar406_beacon::Generation;

use crate::analysis::Forgotten;
use crate::burst::Burst;
use crate::dsp::{Span, decibels};
use crate::found::{Found, Unread};
use crate::sgb::CHIP_RATE_HZ;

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
/// Of what could not be read, only this many are named, so that a stream cannot fill the memory.
const MAX_WARNINGS: usize = 1000;

#[derive(Default)]
pub struct Finds {
    /// In order of time. No later find can change the first `settled`.
    bursts: Vec<Burst>,
    settled: usize,
    charted: usize,
    forgotten: Forgotten,
    /// What a later find may still explain, and then what none did.
    doubtful: Vec<Unread>,
    unread: Vec<Span>,
    warnings: Vec<String>,
}

impl Finds {
    pub fn add(&mut self, found: Found) {
        match found {
            Found::Burst(burst) => self.add_burst(*burst),
            Found::Unread(unread) => self.doubtful.push(unread),
        }
    }

    fn add_burst(&mut self, burst: Burst) {
        if self.near(burst.start_s).any(|old| is_ghost(&burst, old)) {
            return;
        }
        let mut open = self.bursts.split_off(self.settled);
        open.retain(|old| !is_ghost(old, &burst));
        let place = open.partition_point(|old| old.start_s <= burst.start_s);
        open.insert(place, burst);
        self.bursts.append(&mut open);
    }

    /// The bursts that may have to do with one that starts at this time.
    fn near(&self, start_s: f64) -> impl Iterator<Item = &Burst> {
        let latest_first = self.bursts.iter().rev();
        latest_first.take_while(move |burst| burst.start_s > start_s - UNRELATED_S)
    }

    /// Closes the books on all that a find which starts after `searched_s` cannot touch.
    pub fn settle(&mut self, searched_s: f64) {
        let is_past = |span: &Span| span.end + HARMLESS_S < searched_s;
        self.drop_the_explained();
        self.doubtful
            .sort_by(|a, b| a.span.start.total_cmp(&b.span.start));
        for unread in self.doubtful.extract_if(.., |unread| is_past(&unread.span)) {
            if self.warnings.len() < MAX_WARNINGS {
                self.warnings.push(unread.to_string());
                self.unread.push(unread.span);
            }
        }
        while let Some(burst) = self.bursts.get(self.settled)
            && is_past(&span(burst))
        {
            let is_overlapped = self.is_overlapped(burst);
            let burst = &mut self.bursts[self.settled];
            if is_overlapped {
                burst.mark_overlapped();
            }
            if self.charted < CHARTED_BURSTS * if burst.passes() { 1 } else { 2 } {
                self.charted += 1;
            } else {
                burst.charts = Vec::new();
            }
            self.settled += 1;
        }
    }

    /// Drops what is only a part of a burst, or of something stronger that could not be read.
    fn drop_the_explained(&mut self) {
        let mut doubtful = std::mem::take(&mut self.doubtful);
        let is_fgb = |unread: &Unread| unread.generation == Generation::Fgb;
        doubtful.sort_by(|a, b| (is_fgb(a).cmp(&is_fgb(b))).then(b.power.total_cmp(&a.power)));
        for unread in doubtful {
            let kept = self.doubtful.iter().map(|other| &other.span);
            let mut others = kept.chain(self.unread.last());
            if !others.any(|other| overlap(&unread.span, other, 0.0))
                && !(self.near(unread.span.start)).any(|burst| is_part_of(&unread, burst))
            {
                self.doubtful.push(unread);
            }
        }
        let is_sideband = |burst: &mut Burst| {
            let is_over = |unread: &Unread| {
                overlap(&unread.span, &span(burst), 0.0)
                    && unread.generation == Generation::Fgb
                    && decibels(unread.power) > burst.level_dbfs + IMAGE_DB
            };
            burst.frame.is_none() && self.doubtful.iter().any(is_over)
        };
        self.bursts
            .extract_if(self.settled.., is_sideband)
            .for_each(drop);
    }

    fn is_overlapped(&self, burst: &Burst) -> bool {
        let doubtful = self.doubtful.iter().map(|unread| &unread.span);
        let mut others = self.near(burst.start_s);
        others.any(|other| !std::ptr::eq(other, burst) && disturbs(other, burst))
            || (doubtful.chain(&self.unread)).any(|other| overlap(other, &span(burst), HARMLESS_S))
    }

    /// The bursts that are final, less those forgotten.
    pub fn settled(&self) -> &[Burst] {
        &self.bursts[..self.settled]
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Drops this many of the first settled bursts, and only counts them.
    pub fn forget(&mut self, count: usize) {
        for burst in self.bursts.drain(..count) {
            self.forgotten.bursts += 1;
            self.forgotten.failed += u64::from(!burst.passes());
        }
        self.settled -= count;
    }

    /// The bursts in order of time, the count of those forgotten, and the span of and a sentence
    /// about each thing that could not be read.
    pub fn finish(self) -> (Vec<Burst>, Forgotten, Vec<Span>, Vec<String>) {
        (self.bursts, self.forgotten, self.unread, self.warnings)
    }
}

fn span(burst: &Burst) -> Span {
    burst.start_s..burst.end_s
}

fn overlap(a: &Span, b: &Span, margin_s: f64) -> bool {
    a.start < b.end + margin_s && b.start < a.end + margin_s
}

fn is_part_of(unread: &Unread, burst: &Burst) -> bool {
    overlap(&unread.span, &span(burst), 0.0)
        && match unread.generation {
            Generation::Sgb => burst.generation == Generation::Sgb,
            Generation::Fgb => {
                burst.audio || burst.level_dbfs > decibels(unread.power) + SIDEBAND_DB
            }
        }
}

/// Whether `burst` is only another sight of `other`. Of two that are alike, each is the other's.
fn is_ghost(burst: &Burst, other: &Burst) -> bool {
    // Audio has no level or frequency to go by, only how much of each was decoded.
    if burst.audio || other.audio {
        let rank = |burst: &Burst| (burst.frame.is_some(), burst.hex_id.is_some());
        return overlap(&span(burst), &span(other), 0.0) && rank(burst) <= rank(other);
    }
    let weaker_db = other.level_dbfs - burst.level_dbfs;
    let apart_hz = (burst.offset_hz - other.offset_hz).abs();
    let is_alike = burst.generation == other.generation
        && apart_hz < SAME_FREQUENCY_HZ
        && weaker_db > -SIDEBAND_DB;
    // A harmonic of a distorted burst carries its ID, and need not be much weaker.
    let is_harmonic = !other.faults.is_empty() && burst.hex_id == other.hex_id;
    if is_harmonic && weaker_db > 0.0 && overlap(&span(burst), &span(other), 0.0) {
        return true;
    }
    // Chips can be despread from a carrier that is whole chip rates away, at any weaker level.
    let off_alias_hz = apart_hz - CHIP_RATE_HZ * (apart_hz / CHIP_RATE_HZ).round();
    let is_alias = burst.generation == Generation::Sgb
        && off_alias_hz.abs() < SAME_FREQUENCY_HZ
        && weaker_db > 0.0;
    // A run of zeros in a sideband can pass for a first field, since that is a codeword.
    if burst.frame.is_some() || (burst.hex_id.is_some() && apart_hz >= SIDEBAND_HZ) {
        (burst.end_s - other.end_s).abs() < SAME_TIME_S
            && burst.hex_id == other.hex_id
            && (is_alike || is_alias || weaker_db > IMAGE_DB)
    } else {
        overlap(&span(burst), &span(other), 0.0) && (is_alike || weaker_db > SIDEBAND_DB)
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
