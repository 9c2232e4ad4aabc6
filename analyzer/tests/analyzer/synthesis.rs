//! Bursts made in floating point from the standards, with any fault planted in them.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use num_complex::{Complex32, Complex64};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use sar406_analyzer::{Analysis, Analyzer, Options, Pulse};
use sar406_beacon::Frame;

/// T.018 appendix B.
pub const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
/// T.001 annex B: a short message of an ordinary beacon.
pub const FGB_SHORT: &str = "FFFE2F56E6804002202009655250";
pub const FGB_ELT_DT: &str = "FFFE2F8E390000000AE018A81700EDA84498";
pub const FGB_RLS_SELF_TEST: &str = "FFFED090FD15E0059FEFFC28BEB861F0FABE";

pub fn frame(hex: &str) -> Frame {
    hex.parse().unwrap()
}

/// A signal of unit power that begins at time 0.
pub trait Waveform {
    fn length_s(&self) -> f64;
    /// Prepares a function from time to sample.
    fn sampler(&self) -> Box<dyn Fn(f64) -> Complex64 + '_>;
}

/// A power that rises and falls in straight lines, timed between 10 % and 90 %.
fn ramp(time_s: f64, length_s: f64, rise_s: f64, fall_s: f64) -> f64 {
    let side = |inside_s: f64, ramp_s: f64| {
        if ramp_s > 0.0 {
            (0.8 * inside_s / ramp_s).clamp(0.0, 1.0)
        } else {
            1.0
        }
    };
    (side(time_s, rise_s) * side(length_s - time_s, fall_s)).sqrt()
}

/// A tone that sweeps between two offsets from the carrier while the burst lasts.
#[derive(Clone, Copy)]
pub struct Spur {
    pub from_hz: f64,
    pub to_hz: f64,
    pub dbc: f64,
}

impl Spur {
    pub fn steady(offset_hz: f64, dbc: f64) -> Option<Self> {
        Some(Self {
            from_hz: offset_hz,
            to_hz: offset_hz,
            dbc,
        })
    }

    fn at(spur: Option<Self>, time_s: f64, length_s: f64) -> Complex64 {
        spur.map_or(Complex64::ZERO, |spur| {
            let cycles =
                time_s * (spur.from_hz + (spur.to_hz - spur.from_hz) * time_s / length_s / 2.0);
            Complex64::from_polar(10_f64.powf(spur.dbc / 20.0), TAU * cycles)
        })
    }
}

/// How many chips a clock is ahead of a perfect one, against time.
pub type Lead = fn(f64) -> f64;

#[derive(Clone)]
pub struct Sgb {
    pub frame: Frame,
    pub pulse: Pulse,
    pub q_delay_chips: f64,
    pub q_gain: f64,
    pub lead: Lead,
    /// Symbols are this share too strong and too weak by turns.
    pub symbol_error: f64,
    pub length_s: f64,
    pub rise_s: f64,
    pub fall_s: f64,
    pub spur: Option<Spur>,
}

impl Default for Sgb {
    fn default() -> Self {
        Self {
            frame: frame(SGB),
            pulse: Pulse::HalfSine,
            q_delay_chips: 0.5,
            q_gain: 1.0,
            lead: |_| 0.0,
            symbol_error: 0.0,
            length_s: 1.0 + 0.5 / 38_400.0,
            rise_s: 0.0,
            fall_s: 0.0,
            spur: None,
        }
    }
}

/// The root raised cosine at 1,000 points a chip, by integrating its spectrum.
static RRC: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let height = |x: f64| -> f64 {
        let frequencies = (0..450).map(|n| (f64::from(n) + 0.5) / 500.0);
        let gain = |f: f64| (PI / 2.0 * ((f - 0.1) / 0.8).max(0.0)).cos();
        frequencies
            .map(|f| gain(f) * (TAU * f * x).cos() / 250.0)
            .sum()
    };
    (0..=7001).map(|n| height(f64::from(n) / 1000.0)).collect()
});

impl Sgb {
    /// Table 2.2 gives the first chips, and x^23 + x^18 + 1 the rest. The code runs on past the
    /// burst's end, for bursts that are too long.
    fn rail(&self, rail: usize) -> Vec<f64> {
        let first: u64 = match (self.frame.is_self_test(), rail) {
            (false, 0) => 0x8000_0108_4212_84A1,
            (false, _) => 0x3F83_58BA_D030_F231,
            (true, 0) => 0x0F93_4A4D_4CF3_028D,
            (true, _) => 0x1497_3DC7_16CD_E124,
        };
        let mut chips: Vec<bool> = (0..23).map(|n| first >> (63 - n) & 1 == 1).collect();
        for n in 0..38_600 {
            chips.push(chips[n] ^ chips[n + 18]);
        }
        let level = |(n, chip): (usize, bool)| {
            let symbol = n / 256;
            let bit = (25..150).contains(&symbol) && self.frame.bit(2 * (symbol - 25) + rail + 1);
            let gain = 1.0 + self.symbol_error * if symbol % 2 == 0 { 1.0 } else { -1.0 };
            if chip ^ bit { -gain } else { gain }
        };
        chips.into_iter().enumerate().map(level).collect()
    }

    fn level(&self, chips: &[f64], position: f64) -> f64 {
        let chip = |n: i64| {
            usize::try_from(n)
                .ok()
                .and_then(|n| chips.get(n))
                .copied()
                .unwrap_or(0.0)
        };
        let (whole, part) = (position.floor() as i64, position - position.floor());
        match self.pulse {
            Pulse::HalfSine => chip(whole) * (PI * part).sin(),
            Pulse::Rrc => {
                let tail = |n: i64| {
                    let fine = (part - 0.5 - n as f64).abs() * 1000.0;
                    let index = fine as usize;
                    chip(whole + n)
                        * (RRC[index] + (RRC[index + 1] - RRC[index]) * (fine - index as f64))
                };
                (-6..=6).map(tail).sum::<f64>() / 2_f64.sqrt()
            }
            _ => chip(whole) / 2_f64.sqrt(),
        }
    }
}

impl Waveform for Sgb {
    fn length_s(&self) -> f64 {
        self.length_s
    }

    fn sampler(&self) -> Box<dyn Fn(f64) -> Complex64 + '_> {
        let (i, q) = (self.rail(0), self.rail(1));
        Box::new(move |time_s| {
            let position = 38_400.0 * time_s + (self.lead)(time_s);
            let chips = Complex64::new(
                self.level(&i, position),
                self.q_gain * self.level(&q, position - self.q_delay_chips),
            );
            (chips + Spur::at(self.spur, time_s, self.length_s))
                * ramp(time_s, self.length_s, self.rise_s, self.fall_s)
        })
    }
}

#[derive(Clone)]
pub struct Fgb {
    pub frame: Frame,
    pub positive_rad: f64,
    pub negative_rad: f64,
    /// From 5 % to 95 % of the swing.
    pub rise_s: f64,
    pub fall_s: f64,
    /// Falling edges come this much after the clock.
    pub fall_delay_s: f64,
    pub bit_rate_hz: f64,
    /// From the 90 % point of the power.
    pub carrier_s: f64,
    pub power_rise_s: f64,
    /// The last phase is held this long after the last bit.
    pub tail_s: f64,
    pub spur: Option<Spur>,
}

impl Fgb {
    pub fn new(hex: &str) -> Self {
        Self {
            frame: frame(hex),
            positive_rad: 1.1,
            negative_rad: -1.1,
            rise_s: 120e-6,
            fall_s: 120e-6,
            fall_delay_s: 0.0,
            bit_rate_hz: 400.0,
            carrier_s: 0.16,
            power_rise_s: 0.4e-3,
            tail_s: 0.0,
            spur: None,
        }
    }

    /// When the power reaches 90 %.
    pub fn on_s(&self) -> f64 {
        self.power_rise_s * 0.9 / 0.8
    }
}

impl Default for Fgb {
    fn default() -> Self {
        Self::new(FGB_SHORT)
    }
}

impl Waveform for Fgb {
    fn length_s(&self) -> f64 {
        self.on_s()
            + self.carrier_s
            + self.frame.bit_count() as f64 / self.bit_rate_hz
            + self.tail_s
    }

    fn sampler(&self) -> Box<dyn Fn(f64) -> Complex64 + '_> {
        let (high, low) = (self.positive_rad, self.negative_rad);
        let halves: Vec<f64> = self
            .frame
            .bits()
            .flat_map(|bit| if bit { [high, low] } else { [low, high] })
            .collect();
        // A raised cosine takes this share of its length to go from 5 % to 95 %.
        let share = 2.0 * 0.9_f64.asin() / PI;
        Box::new(move |time_s| {
            let half_bits = (time_s - self.on_s() - self.carrier_s) * 2.0 * self.bit_rate_hz;
            let edge = half_bits.round();
            let level = |n: f64| {
                if n < 0.0 {
                    0.0
                } else {
                    halves[(n as usize).min(halves.len() - 1)]
                }
            };
            let (from, to) = (level(edge - 1.0), level(edge));
            let (edge_s, delay_s) = if to > from {
                (self.rise_s, 0.0)
            } else {
                (self.fall_s, self.fall_delay_s)
            };
            let along = ((half_bits - edge) / (2.0 * self.bit_rate_hz) - delay_s) * share / edge_s;
            let phase = from + (to - from) * (0.5 + 0.5 * (PI * along.clamp(-0.5, 0.5)).sin());
            let signal = Complex64::cis(phase) + Spur::at(self.spur, time_s, self.length_s());
            signal * ramp(time_s, self.length_s(), self.power_rise_s, 0.0)
        })
    }
}

/// How a waveform arrives.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub start_s: f64,
    /// At the start.
    pub offset_hz: f64,
    pub drift_hz_per_s: f64,
    pub phase_rad: f64,
    pub amplitude: f64,
    pub invert_q: bool,
}

impl Default for Arrival {
    fn default() -> Self {
        Self {
            start_s: 0.100_003,
            offset_hz: 0.0,
            drift_hz_per_s: 0.0,
            phase_rad: 2.0,
            amplitude: 1.0,
            invert_q: false,
        }
    }
}

pub struct Recording {
    pub options: Options,
    pub samples: Vec<Complex32>,
}

impl Recording {
    pub fn silence(rate_hz: f64, duration_s: f64) -> Self {
        let mut options = Options::new(rate_hz);
        options.frequency_hz = Some(406.05e6);
        Self {
            options,
            samples: vec![Complex32::ZERO; (rate_hz * duration_s).round() as usize],
        }
    }

    /// One burst, and 0.1 s of silence after it.
    pub fn of(rate_hz: f64, waveform: &dyn Waveform, arrival: Arrival) -> Self {
        Self::silence(rate_hz, arrival.start_s + waveform.length_s() + 0.1).with(waveform, arrival)
    }

    pub fn with(mut self, waveform: &dyn Waveform, arrival: Arrival) -> Self {
        let rate_hz = self.options.sample_rate_hz;
        let sampler = waveform.sampler();
        let [first, end] = [0.0, waveform.length_s()]
            .map(|time_s| ((arrival.start_s + time_s) * rate_hz).ceil() as usize);
        for (n, sample) in self.samples.iter_mut().enumerate().take(end).skip(first) {
            let time_s = n as f64 / rate_hz - arrival.start_s;
            let value = if arrival.invert_q {
                sampler(time_s).conj()
            } else {
                sampler(time_s)
            };
            let cycles = time_s * (arrival.offset_hz + arrival.drift_hz_per_s * time_s / 2.0);
            let value =
                value * Complex64::from_polar(arrival.amplitude, TAU * cycles + arrival.phase_rad);
            *sample += Complex32::new(value.re as f32, value.im as f32);
        }
        self
    }

    /// Adds white noise that gives a burst of unit amplitude this C/N0.
    pub fn with_noise(mut self, cn0_dbhz: f64, seed: u64) -> Self {
        let sigma =
            (self.options.sample_rate_hz / 10_f64.powf(cn0_dbhz / 10.0) / 2.0).sqrt() as f32;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        for sample in &mut self.samples {
            *sample += sigma
                * Complex32::new(random.sample(StandardNormal), random.sample(StandardNormal));
        }
        self
    }

    /// Adds a steady carrier; at 0 Hz, a DC offset.
    pub fn with_carrier(mut self, offset_hz: f64, amplitude: f64) -> Self {
        let step = Complex64::cis(TAU * offset_hz / self.options.sample_rate_hz);
        let mut value = Complex64::from_polar(amplitude, 0.7);
        for sample in &mut self.samples {
            *sample += Complex32::new(value.re as f32, value.im as f32);
            value *= step;
        }
        self
    }

    pub fn analyze(&self) -> Analysis {
        let mut analyzer = Analyzer::new(self.options.clone()).unwrap();
        analyzer.push(&self.samples).unwrap();
        analyzer.finish()
    }
}

/// A burst with everything that the receiver is not told drawn at random, in noise.
pub fn random_recording(is_sgb: bool, cn0_dbhz: f64, seed: u64) -> (Frame, Recording) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut frame = frame(if is_sgb { SGB } else { FGB_ELT_DT });
    for number in if is_sgb { 44..=90 } else { 67..=85 } {
        if random.random() {
            frame = frame.with_flipped_bit(number).unwrap();
        }
    }
    let frame = frame.with_valid_parity();
    let frame = if random.random() {
        frame.as_self_test()
    } else {
        frame
    };
    let arrival = Arrival {
        start_s: random.random_range(0.02..0.3),
        offset_hz: random.random_range(-10e3..10e3),
        drift_hz_per_s: random.random_range(-5.0..5.0),
        phase_rad: random.random_range(0.0..TAU),
        amplitude: 1.0,
        invert_q: random.random(),
    };
    let recording = if is_sgb {
        let leads: [Lead; 3] = [|time_s| -3.84 * time_s, |_| 0.0, |time_s| 3.84 * time_s];
        let pulse = if random.random() {
            Pulse::HalfSine
        } else {
            Pulse::Rrc
        };
        let lead = leads[random.random_range(0..3)];
        Recording::of(
            160e3,
            &Sgb {
                frame,
                pulse,
                lead,
                ..Sgb::default()
            },
            arrival,
        )
    } else {
        let bit_rate_hz = random.random_range(392.0..408.0);
        Recording::of(
            48e3,
            &Fgb {
                frame,
                bit_rate_hz,
                ..Fgb::default()
            },
            arrival,
        )
    };
    (frame, recording.with_noise(cn0_dbhz, seed))
}
