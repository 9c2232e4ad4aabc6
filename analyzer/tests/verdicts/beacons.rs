//! Beacons whose every figure is set by its key, and whose true values are worked out here.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use num_complex::Complex64;
use sar406_analyzer::Pulse;

use crate::synthesis::{Arrival, FGB_ELT_DT, FGB_SHORT, Fgb, Recording, Sgb, Spur, Waveform};

/// The power that a sample of magnitude 1 stands for.
const FULL_SCALE_DBM: f64 = 37.0;
const HZ_PER_PPB: f64 = 0.406_05;
/// A leak is on for this long on either side of the burst.
const LEAK_S: f64 = 0.06;

/// A row's key, a value at which it is sound and harms no other, and its limits.
pub type Range = (&'static str, f64, Option<f64>, Option<f64>);

const fn between(key: &'static str, min: f64, max: f64) -> Range {
    (key, (min + max) / 2.0, Some(min), Some(max))
}

const fn at_most(key: &'static str, usual: f64, max: f64) -> Range {
    (key, usual, None, Some(max))
}

/// Margins and leaks are set as powers against their limits, so that "10 %" means the same for all.
const MASK_SHARE: Range = at_most("mask_margin_db", 0.0, 1.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Fgb,
    FgbEltDt,
    Sgb(Pulse),
}

impl Kind {
    /// From T.001 and T.018, and not from the analyzer.
    pub fn ranges(self) -> Vec<Range> {
        let of_fgb = |edge_us, bit_rate: f64, length_ms: f64, power_rise_ms, least_dbm| {
            vec![
                between("phase_positive_rad", 1.0, 1.2),
                between("phase_negative_rad", -1.2, -1.0),
                between("rise_us", 50.0, edge_us),
                between("fall_us", 50.0, edge_us),
                at_most("symmetry", 0.0, 0.05),
                between("bit_rate_hz", 400.0 - bit_rate, 400.0 + bit_rate),
                between("carrier_ms", 158.4, 161.6),
                between("duration_ms", 0.99 * length_ms, 1.01 * length_ms),
                at_most("power_rise_ms", 0.4, power_rise_ms),
                between("carrier_offset_hz", -1000.0, 1000.0),
                at_most("short_term_stability_ppb", 0.0, 2.0),
                MASK_SHARE,
                between("power_dbm", least_dbm, 39.0),
                at_most("power_before_dbm", 0.0, 1.0),
            ]
        };
        let Self::Sgb(pulse) = self else {
            return match self {
                Self::Fgb => of_fgb(250.0, 4.0, 440.0, 5.0, 35.0),
                _ => of_fgb(150.0, 0.4, 520.0, 2.0, 36.0),
            };
        };
        let mut ranges = vec![
            between("duration_ms", 999.0, 1001.0),
            at_most("power_rise_ms", 0.05, 0.5),
            at_most("power_fall_ms", 0.05, 0.5),
            between("chip_rate_hz", 38_399.4, 38_400.6),
            between("chip_rate_variation_hz_per_s", -0.6, 0.6),
            between("preamble_chip_rate_hz", 38_399.4, 38_400.6),
            between("preamble_chip_rate_variation_hz_per_s", -0.6, 0.6),
            between("iq_offset_chips", 0.49, 0.51),
            between("carrier_offset_hz", -1200.0, 1200.0),
            at_most("short_term_stability_ppb", 0.0, 7.4),
            at_most("iq_imbalance_percent", 0.0, 15.0),
            at_most("evm_percent", 0.0, 2.5),
            at_most("power_outside_dbm", 0.0, 1.0),
        ];
        // A half-sine's own sidelobes would be in the way of a planted spur.
        if pulse == Pulse::Rrc {
            ranges.extend([MASK_SHARE, at_most("out_of_band_percent", 0.0, 1.0)]);
        }
        ranges
    }
}

/// What was asked for. Some figures follow from others, so [`Self::record`] gives the truth.
#[derive(Clone, Debug)]
pub struct Beacon {
    pub kind: Kind,
    pub values: BTreeMap<&'static str, f64>,
}

/// How a beacon is recorded, before any receiver's faults.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub rate_hz: f64,
    /// Of the carrier, from the recording's centre.
    pub offset_hz: f64,
    pub phase_rad: f64,
    /// Before the burst and after it.
    pub silence_s: [f64; 2],
}

impl Beacon {
    pub fn new(kind: Kind) -> Self {
        let values = kind.ranges().into_iter().map(|range| (range.0, range.1));
        Self {
            kind,
            values: values.collect(),
        }
    }

    /// Whether every figure is inside its limits, those that follow from others too.
    pub fn is_sound(&self) -> bool {
        let (_, truth) = self.waveform();
        self.kind.ranges().into_iter().all(|(key, _, min, max)| {
            truth.get(key).is_none_or(|&value| {
                min.is_none_or(|min| value > min) && max.is_none_or(|max| value < max)
            })
        })
    }

    fn waveform(&self) -> (Box<dyn Waveform>, BTreeMap<&'static str, f64>) {
        let mut truth = self.values.clone();
        let waveform: Box<dyn Waveform> = match self.kind {
            Kind::Sgb(pulse) => Box::new(sgb(pulse, &mut truth)),
            Kind::Fgb => Box::new(fgb(FGB_SHORT, &mut truth)),
            Kind::FgbEltDt => Box::new(fgb(FGB_ELT_DT, &mut truth)),
        };
        (waveform, truth)
    }

    /// The recording, and the true value of each row that can be worked out.
    pub fn record(&self, setting: Setting) -> (Recording, BTreeMap<&'static str, f64>) {
        let (waveform, mut truth) = self.waveform();
        let (gate_s, nominal_hz, leak_key) = match self.kind {
            Kind::Sgb(_) => (1.0 / 6.0, 406.05e6, "power_outside_dbm"),
            _ => (0.1, 406.037e6, "power_before_dbm"),
        };
        let drift_hz_per_s = truth["short_term_stability_ppb"] * HZ_PER_PPB / gate_s;
        let power_dbm = truth.get("power_dbm").copied().unwrap_or(FULL_SCALE_DBM);
        let arrival = Arrival {
            start_s: setting.silence_s[0],
            offset_hz: setting.offset_hz - drift_hz_per_s * waveform.length_s() / 2.0,
            drift_hz_per_s,
            phase_rad: setting.phase_rad,
            amplitude: 10_f64.powf((power_dbm - FULL_SCALE_DBM) / 20.0),
            invert_q: false,
        };
        let length_s = waveform.length_s() + setting.silence_s.iter().sum::<f64>();
        let mut recording = Recording::silence(setting.rate_hz, length_s).with(&*waveform, arrival);

        let share = truth.remove(leak_key).unwrap();
        if share > 0.0 {
            let leak_dbm = -10.0 + 10.0 * share.log10();
            let leak = Arrival {
                start_s: (arrival.start_s - LEAK_S).max(0.0),
                offset_hz: setting.offset_hz,
                amplitude: 10_f64.powf((leak_dbm - FULL_SCALE_DBM) / 20.0),
                ..Arrival::default()
            };
            recording = recording.with(&Tone(arrival.start_s - leak.start_s), leak);
            truth.insert(leak_key, leak_dbm);
        }
        // A weaker spur may be under the burst's own sidelobes, and then does not set the margin.
        if let Some(share) = truth.remove(MASK_SHARE.0).filter(|&share| share > 0.6) {
            truth.insert(MASK_SHARE.0, -10.0 * share.log10());
        }
        let options = &mut recording.options;
        options.frequency_hz = Some(nominal_hz + truth["carrier_offset_hz"] - setting.offset_hz);
        options.sgb_centre_hz = Some(setting.offset_hz);
        options.channel = Some("F".parse().unwrap());
        options.full_scale_dbm = Some(FULL_SCALE_DBM);
        (recording, truth)
    }
}

/// A bare carrier of this length.
struct Tone(f64);

impl Waveform for Tone {
    fn length_s(&self) -> f64 {
        self.0
    }

    fn sampler(&self) -> Box<dyn Fn(f64) -> Complex64 + '_> {
        Box::new(|_| Complex64::ONE)
    }
}

/// A spur where both masks are at -40 dBc, with this share of what they allow.
fn spur(offset_hz: f64, share: f64) -> Option<Spur> {
    Spur::steady(offset_hz, -40.0 + 10.0 * share.log10()).filter(|_| share > 0.0)
}

fn fgb(hex: &str, truth: &mut BTreeMap<&'static str, f64>) -> Fgb {
    let (high, low) = (truth["phase_positive_rad"], truth["phase_negative_rad"]);
    // When an edge of the synthesis passes a phase, if it takes a time of 1 from 5 % to 95 %.
    let at =
        |phase: f64| (2.0 * (phase - low) / (high - low) - 1.0).asin() / (2.0 * 0.9_f64.asin());
    let [rise_s, fall_s] =
        ["rise_us", "fall_us"].map(|key| truth[key] * 1e-6 / (at(0.9 * high) - at(0.9 * low)));
    let mut fgb = Fgb {
        positive_rad: high,
        negative_rad: low,
        rise_s,
        fall_s,
        bit_rate_hz: truth["bit_rate_hz"],
        carrier_s: truth["carrier_ms"] / 1e3,
        power_rise_s: truth["power_rise_ms"] / 1e3,
        spur: spur(-27_130.0, truth[MASK_SHARE.0]),
        ..Fgb::new(hex)
    };
    // The positive pulse is longer than half a bit by the delay less the first of these, and the
    // negative one by the second less the delay.
    let [above_s, below_s] = [high, low].map(|level| (rise_s + fall_s) * at(0.1 * level));
    let sum_s = 1.0 / fgb.bit_rate_hz - above_s + below_s;
    fgb.fall_delay_s = (truth["symmetry"] * sum_s + above_s + below_s) / 2.0;

    // A burst cannot be made short by cutting its last bit off, so its carrier gives way instead.
    let bits_s = fgb.frame.bit_count() as f64 / fgb.bit_rate_hz;
    let spare_s = truth["duration_ms"] / 1e3 - fgb.carrier_s - bits_s;
    match truth["duration_ms"] < 0.992 * (160.0 + 2.5 * fgb.frame.bit_count() as f64) {
        true => fgb.carrier_s += spare_s.min(0.0),
        false => fgb.tail_s = spare_s.max(0.0),
    }
    truth.insert("carrier_ms", 1e3 * fgb.carrier_s);
    truth.insert("duration_ms", 1e3 * (fgb.carrier_s + bits_s + fgb.tail_s));
    fgb
}

/// An SGB burst whose clock runs fast by a rate that changes steadily.
struct Clocked {
    sgb: Sgb,
    /// At the start.
    slip_hz: f64,
    change_hz_per_s: f64,
}

impl Waveform for Clocked {
    fn length_s(&self) -> f64 {
        self.sgb.length_s / (1.0 + (self.slip_hz + self.change_hz_per_s / 2.0) / 38_400.0)
    }

    fn sampler(&self) -> Box<dyn Fn(f64) -> Complex64 + '_> {
        let sampler = self.sgb.sampler();
        Box::new(move |time_s| {
            let lead = time_s * (self.slip_hz + self.change_hz_per_s * time_s / 2.0);
            sampler(time_s + lead / 38_400.0)
        })
    }
}

fn sgb(pulse: Pulse, truth: &mut BTreeMap<&'static str, f64>) -> Clocked {
    // The preamble's figures follow from the whole burst's, or the reverse if they are further off.
    let further = |a: f64, b: f64| if a.abs() > b.abs() { a } else { b };
    let change_hz_per_s = further(
        truth["chip_rate_variation_hz_per_s"],
        truth["preamble_chip_rate_variation_hz_per_s"],
    );
    let [whole_hz, early_hz] =
        ["chip_rate_hz", "preamble_chip_rate_hz"].map(|key| truth[key] - 38_400.0);
    let slip_hz = match whole_hz.abs() >= early_hz.abs() {
        true => whole_hz - change_hz_per_s / 2.0,
        false => early_hz - change_hz_per_s / 12.0,
    };
    truth.extend([
        ("chip_rate_variation_hz_per_s", change_hz_per_s),
        ("preamble_chip_rate_variation_hz_per_s", change_hz_per_s),
        ("chip_rate_hz", 38_400.0 + slip_hz + change_hz_per_s / 2.0),
        (
            "preamble_chip_rate_hz",
            38_400.0 + slip_hz + change_hz_per_s / 12.0,
        ),
    ]);

    let [rise_s, fall_s] = ["power_rise_ms", "power_fall_ms"].map(|key| truth[key] / 1e3);
    // As a rule a beacon's ramps are within its 38,400 chips.
    if truth["duration_ms"] == 1000.0 {
        truth.insert("duration_ms", 1000.0 - (rise_s + fall_s) * 900.0 / 0.8);
    }
    let pace = truth["chip_rate_hz"] / 38_400.0;
    let mut sgb = Sgb {
        pulse,
        q_delay_chips: truth["iq_offset_chips"],
        q_gain: 1.0 - truth["iq_imbalance_percent"] / 100.0,
        symbol_error: truth["evm_percent"] / 100.0,
        length_s: truth["duration_ms"] / 1e3 * pace + (rise_s + fall_s) * 0.9 / 0.8,
        rise_s,
        fall_s,
        ..Sgb::default()
    };
    // The ramps, and an early end, weaken the first symbol and the last.
    let gain = |symbol: usize| {
        let ramp = |time_s: f64| {
            let sides = [time_s / rise_s, (sgb.length_s - time_s) / fall_s];
            sides
                .map(|side| (0.8 * side).clamp(0.0, 1.0).sqrt())
                .iter()
                .product::<f64>()
        };
        let times_s = (0..256).map(|chip| (256 * symbol + chip) as f64 + 0.75);
        let ramped = times_s.map(|chips| ramp(chips / 38_400.0)).sum::<f64>() / 256.0;
        ramped * (1.0 + sgb.symbol_error * (PI * symbol as f64).cos())
    };
    let gains: Vec<_> = (0..150).map(gain).collect();
    let mean = gains.iter().sum::<f64>() / 150.0;
    let variance = gains
        .iter()
        .map(|gain| (gain / mean - 1.0).powi(2))
        .sum::<f64>()
        / 150.0;
    truth.insert("evm_percent", 100.0 * variance.sqrt());

    if pulse == Pulse::Rrc {
        let power = (1.0 + sgb.q_gain.powi(2)) / 2.0;
        let outside = truth["out_of_band_percent"] / 100.0;
        if outside > 0.0 {
            truth.remove(MASK_SHARE.0);
            sgb.spur = Some(Spur {
                from_hz: 55e3,
                to_hz: 92e3,
                dbc: 10.0 * (power * outside / (1.0 - outside)).log10(),
            });
        } else {
            truth.remove("out_of_band_percent");
            sgb.spur = spur(-71_130.0, power * truth[MASK_SHARE.0]);
        }
    }
    Clocked {
        sgb,
        slip_hz,
        change_hz_per_s,
    }
}
