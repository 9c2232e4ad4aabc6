//! From a candidate to soft bits, in a band narrow enough to leave out the next channel.

use std::f64::consts::{FRAC_PI_2, TAU};

use num_complex::{Complex32, Complex64};

use super::search::{Beginning, Candidate, ONSET_ERROR_S};
use super::standard::{BIT_S, CARRIER_S, Clock, LONG_BITS, SHORT_BITS, SYNC_BITS};
use super::sync::{MIN_SYNC, RATE_ERROR, SyncWord, is_unmistakable, refine_clock, trial_bits_s};
use crate::decoding::SoftBit;
use crate::dsp::{
    Baseband, Carrier, Span, Spectrogram, Tuning, ZERO, mean, narrow, strongest_chirp, widen,
};
use crate::emissions::silences;
use crate::estimate::Estimate;

pub const LONGEST_S: f64 = CARRIER_S + LONG_BITS as f64 * BIT_S * (1.0 + RATE_ERROR);
/// The receive filter is flat to here, and closed from there; channels are 3 kHz apart.
const FILTER_HZ: (f64, f64) = (1200.0, 2000.0);
const FILTERED_RATE_HZ: f64 = 12e3;
/// The first bit is sought from the onset to this long after a whole carrier would end.
const SEARCH_S: f64 = ONSET_ERROR_S + 0.03;
/// A faulty beacon's may come this much later still.
const LATE_S: f64 = 0.35;
/// After a carrier this many times the noise, about 35 dB-Hz, a sync word is not missed.
pub const READABLE: f32 = 30.0;
/// The least ratio of the power across the carrier to that along it, in the bits.
const MIN_CONTRAST: f64 = 2.2;
/// Less than this is no modulation: a carrier that slips in phase looks like faint ones.
const MIN_DEVIATION_RAD: f64 = 0.05;
/// A message can hold the sync word again, so a later match must be this much the better.
const LATER_SYNC_RATIO: f64 = 1.15;
/// In biphase-L every bit is as strong as the next. Their variance may be this many times the
/// noise's, and this share of their power more.
const MAX_UNEVENNESS: (f64, f64) = (3.0, 0.15);
/// The carrier's phase is averaged over this many bits on either side.
const PHASE_REACH: usize = 32;

pub struct Demodulated {
    pub clock: Clock,
    pub carrier: Carrier,
    pub self_test: bool,
    /// All 112 or 144 bits, with the sync word put right.
    pub bits: Vec<SoftBit>,
    /// The first 24 as they came, each with the value that it should have.
    pub sync: Vec<(SoftBit, bool)>,
    /// Near the start of the carrier, or of the bits if there is none.
    pub onset_s: f64,
}

/// All that receiver audio shows of a burst.
pub struct AudioBurst {
    pub span: Span,
    pub bit_rate_hz: Estimate,
    pub self_test: bool,
    /// As in [`Demodulated`].
    pub bits: Vec<SoftBit>,
    pub sync: Vec<(SoftBit, bool)>,
}

/// The mean of the samples in the silence beside a burst, if the recording has any.
pub fn quiet_dc(spectrogram: &Spectrogram, burst: &Span) -> Option<Complex32> {
    let estimate = |span: Span| {
        let dc = spectrogram.mean(span.clone())?;
        let spectrum = spectrogram.spectrum(span, 0.0, 2e3, dc)?;
        // Taking off a mean that is only noise would add that noise to a carrier at 0 Hz.
        let chance = 9.0 * spectrum.floor(2e3) / spectrum.duration_s;
        Some(if f64::from(dc.norm_sqr()) > chance {
            dc
        } else {
            ZERO
        })
    };
    // One of the two may hold another burst.
    let estimates = silences(burst, &(0.0..spectrogram.duration_s()))
        .into_iter()
        .filter_map(estimate);
    estimates.min_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()))
}

/// The mean of the samples during a burst, unless that is the burst's own carrier.
pub fn busy_dc(spectrogram: &Spectrogram, burst: &Span, offset_hz: f64) -> Complex32 {
    spectrogram
        .mean(burst.clone())
        .filter(|_| offset_hz.abs() > 100.0)
        .unwrap_or(ZERO)
}

/// Finds the bits that follow a candidate. If there are none, tells how the candidate began.
pub fn demodulate(
    spectrogram: &Spectrogram,
    candidate: &Candidate,
) -> Result<Demodulated, Beginning> {
    let onset_s = candidate.onset_s;
    let burst = onset_s - 0.01..onset_s + LONGEST_S + 0.01;
    let dc = quiet_dc(spectrogram, &burst)
        .unwrap_or_else(|| busy_dc(spectrogram, &burst, candidate.offset_hz));
    let beginning = candidate.beginning(spectrogram, dc);
    if beginning == Beginning::Other {
        return Err(beginning);
    }
    let is_believed = |found: &Demodulated| {
        let is_heralded =
            beginning == Beginning::Carrier && found.clock.first_s > onset_s + CARRIER_S - SEARCH_S;
        is_heralded || (is_unmistakable(&found.sync) && !candidate.is_under_dc)
    };
    // The wider search would cost sensitivity, so it is kept for a carrier that is plainly there.
    let after_a_long_carrier = || {
        let is_plain = beginning == Beginning::Carrier && candidate.snr > READABLE;
        let found = is_plain.then(|| find_bits(spectrogram, candidate, dc, LATE_S));
        found?.filter(|found| is_unmistakable(&found.sync) && !candidate.is_under_dc)
    };
    let found = find_bits(spectrogram, candidate, dc, 0.0).filter(is_believed);
    found.or_else(after_a_long_carrier).ok_or(beginning)
}

/// `late_s` is how much longer than it should the carrier may last.
fn find_bits(
    spectrogram: &Spectrogram,
    candidate: &Candidate,
    dc: Complex32,
    late_s: f64,
) -> Option<Demodulated> {
    let onset_s = candidate.onset_s;
    let tuning = Tuning {
        span: onset_s - ONSET_ERROR_S..onset_s + LONGEST_S + SEARCH_S + late_s,
        centre_hz: candidate.offset_hz,
        rate_hz: FILTERED_RATE_HZ,
        dc,
    };
    let response = |offset_hz: f64| {
        let into_skirt = (offset_hz.abs() - FILTER_HZ.0) / (FILTER_HZ.1 - FILTER_HZ.0);
        (FRAC_PI_2 * into_skirt.clamp(0.0, 1.0)).cos().powi(2)
    };
    let baseband = Baseband::filtered(spectrogram, &tuning, &response, &|_| {});
    let mut carrier = find_carrier(&baseband, candidate, late_s);
    let integral = Integral::new(&carrier.strip(&baseband));

    let firsts = onset_s - ONSET_ERROR_S..onset_s + CARRIER_S + SEARCH_S + late_s;
    let (clock, sync) = find_sync(&integral, firsts)?;
    let clock = refine_clock(&|clock, bit| integral.bit(clock, bit).im, clock, &sync);
    if sync.sense < 0.0 {
        carrier.mirror();
    }
    let values: Vec<_> = (0..LONG_BITS)
        .map(|bit| integral.bit(&clock, bit))
        .collect();
    let recorded = ((spectrogram.duration_s() - clock.first_s) / clock.bit_s) as usize;
    let seen = &values[..recorded.clamp(SYNC_BITS, SHORT_BITS)];
    let amplitude = mean(seen.iter().map(|value| value.im.abs()));
    // The modulation is across the carrier, so what is along it is noise.
    let noise = mean(seen.iter().map(|value| value.re * value.re));
    if mean(seen.iter().map(|value| value.im * value.im)) < MIN_CONTRAST * noise {
        return None;
    }
    let strengths = || values[..SYNC_BITS].iter().map(|value| value.im.abs());
    let usual = mean(strengths());
    let variance = mean(strengths().map(|strength| (strength - usual).powi(2)));
    if clock.first_s > 0.0 && variance > MAX_UNEVENNESS.0 * noise + MAX_UNEVENNESS.1 * usual * usual
    {
        return None;
    }

    let mut bits: Vec<_> = values
        .iter()
        .map(|value| SoftBit::new(sync.sense * value.im, amplitude, noise))
        .collect();
    let received_sync = sync.put_right(&mut bits);
    // The length is told by the signal, since the format flag may be wrong. Only where the
    // recording ends first is the flag believed.
    let tail = &values[SHORT_BITS..recorded.clamp(SHORT_BITS, LONG_BITS)];
    let is_long = match tail.len() {
        0..4 => bits[SYNC_BITS].value,
        _ => {
            mean(tail.iter().map(|value| value.im * value.im)) > noise + amplitude * amplitude / 3.0
        }
    };
    bits.truncate(if is_long { LONG_BITS } else { SHORT_BITS });
    Some(Demodulated {
        clock,
        carrier,
        self_test: sync.self_test,
        bits,
        sync: received_sync,
        onset_s,
    })
}

/// Biphase-L leaves a part of the carrier in every bit, so the whole burst helps to find it.
fn find_carrier(baseband: &Baseband, candidate: &Candidate, late_s: f64) -> Carrier {
    let mut carrier = Carrier::steady(candidate.onset_s + CARRIER_S / 2.0, candidate.offset_hz);
    let count = ((CARRIER_S + late_s) / BIT_S) as usize + LONG_BITS + 8;
    let times_s: Vec<_> = (0..count)
        .map(|n| candidate.onset_s + n as f64 * BIT_S)
        .collect();
    // Means two bits long, one bit apart, leave little of the modulation wherever they fall.
    let means = |carrier: &Carrier| -> Vec<Complex64> {
        let stripped = carrier.strip(baseband);
        times_s
            .iter()
            .map(|time_s| stripped.mean(time_s - BIT_S..time_s + BIT_S))
            .collect()
    };
    let values: Vec<_> = means(&carrier).into_iter().map(narrow).collect();
    let (offset_hz, drift) =
        strongest_chirp(&values, times_s[0] - carrier.epoch_s, BIT_S, 1.0, 60.0);
    carrier.offset_hz += offset_hz;
    carrier.drift_hz_per_s = drift;

    let values = means(&carrier);
    let mut phase = 0.0;
    let phases: Vec<_> = (0..count)
        .map(|n| {
            let near = &values[n.saturating_sub(PHASE_REACH)..(n + PHASE_REACH + 1).min(count)];
            let turn = near.iter().sum::<Complex64>().arg() - phase;
            phase += turn - TAU * (turn / TAU).round();
            phase
        })
        .collect();
    carrier.follow(&times_s, &phases, 0);
    carrier
}

/// The running sum of a stripped band, which gives the sum over any stretch at once.
struct Integral {
    sums: Vec<Complex64>,
    start_s: f64,
    rate_hz: f64,
}

impl Integral {
    fn new(stripped: &Baseband) -> Self {
        let running = stripped.samples.iter().scan(widen(ZERO), |sum, &sample| {
            *sum += widen(sample);
            Some(*sum)
        });
        Self {
            sums: running.collect(),
            start_s: stripped.start_s + 0.5 / stripped.rate_hz,
            rate_hz: stripped.rate_hz,
        }
    }

    fn at(&self, time_s: f64) -> Complex64 {
        let position =
            ((time_s - self.start_s) * self.rate_hz).clamp(0.0, (self.sums.len() - 2) as f64);
        let index = position as usize;
        self.sums[index] + (self.sums[index + 1] - self.sums[index]) * (position - index as f64)
    }

    /// The first half of a bit less the second: positive imaginary for a one (T.001 Figure 2.5).
    fn bit(&self, clock: &Clock, bit: usize) -> Complex64 {
        let at = |half: usize| self.at(clock.time_s((2 * bit + half) as f64));
        2.0 * at(1) - at(0) - at(2)
    }
}

/// The best match to a sync word in a span, if it is a clear one.
fn find_sync(integral: &Integral, firsts: Span) -> Option<(Clock, SyncWord)> {
    /// Times are tried at this many steps a bit.
    const STEPS: usize = 8;
    let mut matches = Vec::new();
    for bit_s in trial_bits_s() {
        let clock = |step: usize| Clock {
            first_s: firsts.start + step as f64 * bit_s / STEPS as f64,
            bit_s,
        };
        let starts = STEPS * ((firsts.end - firsts.start) / bit_s) as usize;
        let all: Vec<_> = (0..starts + STEPS * SYNC_BITS)
            .map(|step| integral.bit(&clock(step), 0).im)
            .collect();
        for start in 0..starts {
            let levels: [f64; SYNC_BITS] = std::array::from_fn(|bit| all[start + STEPS * bit]);
            for word in SyncWord::BOTH {
                let agreement = word.agreement(&levels);
                let sense = agreement.signum();
                matches.push((agreement.abs(), clock(start), SyncWord { sense, ..word }));
            }
        }
    }
    let best_before = |time_s: f64| {
        let earlier = matches.iter().filter(|found| found.1.first_s < time_s);
        earlier.max_by(|a, b| a.0.total_cmp(&b.0))
    };
    let best = best_before(f64::INFINITY)?;
    let earlier = best_before(best.1.first_s - (SYNC_BITS - 2) as f64 * BIT_S);
    let is_clear = |&&(agreement, clock, _): &&(f64, Clock, SyncWord)| {
        let energy: f64 = (0..SYNC_BITS)
            .map(|bit| integral.bit(&clock, bit).im.powi(2))
            .sum();
        let carrier =
            integral.at(clock.time_s(2.0 * SYNC_BITS as f64)) - integral.at(clock.first_s);
        agreement > MIN_SYNC * (SYNC_BITS as f64 * energy).sqrt()
            && agreement > MIN_DEVIATION_RAD * carrier.re
    };
    let earlier = earlier.filter(|earlier| LATER_SYNC_RATIO * earlier.0 > best.0);
    let &(_, clock, word) = [earlier, Some(best)].into_iter().flatten().find(is_clear)?;
    Some((clock, word))
}
