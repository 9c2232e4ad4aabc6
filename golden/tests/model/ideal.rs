//! The SGB waveform in floating point, from C/S T.018 alone, and a fit of samples to it.

use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};

use num_complex::Complex;

/// Table 2.2, register 22 first: normal I and Q, then self-test I and Q.
const REGISTERS: [[&str; 2]; 2] = [
    ["00000000000000000000001", "00110101100000111111100"],
    ["10100101100100111110000", "01111001110100100101000"],
];

/// The ideal RRC pulse is summed this far each way; the rest holds under 1e-7 of its energy.
const RRC_REACH_CHIPS: i64 = 48;

pub struct Ideal {
    levels: [Vec<f64>; 2],
    rrc: bool,
}

impl Ideal {
    /// `hex` has 63 digits: the self-test flag, a zero, and 250 bits.
    pub fn new(hex: &str, rrc: bool) -> Self {
        let digits = hex.chars().map(|digit| digit.to_digit(16).unwrap());
        let bits: Vec<u32> = digits
            .flat_map(|digit| [3, 2, 1, 0].map(|place| digit >> place & 1))
            .collect();
        let burst = [&[0; 50], &bits[2..]].concat();
        let levels = [0, 1].map(|rail| {
            let seed = REGISTERS[bits[0] as usize][rail];
            let mut registers: VecDeque<u32> = seed
                .chars()
                .rev()
                .map(|bit| u32::from(bit == '1'))
                .collect();
            let level = |chip: usize| {
                registers.push_back(registers[0] ^ registers[18]);
                let logic = registers.pop_front().unwrap() ^ burst[chip / 256 * 2 + rail];
                if logic == 1 { -1.0 } else { 1.0 }
            };
            (0..38_400).map(level).collect()
        });
        Self { levels, rrc }
    }

    /// I + jQ at a time in chips. Chip 0 of I is centred on 0.5.
    fn at(&self, time: f64) -> Complex<f64> {
        Complex::new(self.rail(0, time), self.rail(1, time - 0.5))
    }

    fn rail(&self, rail: usize, time: f64) -> f64 {
        let level = |chip: i64| {
            *usize::try_from(chip)
                .ok()
                .and_then(|chip| self.levels[rail].get(chip))
                .unwrap_or(&0.0)
        };
        let now = time.floor() as i64;
        if !self.rrc {
            return level(now) * (PI * (time - time.floor())).sin();
        }
        let chips = now - RRC_REACH_CHIPS..=now + RRC_REACH_CHIPS;
        chips
            .map(|chip| level(chip) * root_raised_cosine(time - chip as f64 - 0.5))
            .sum()
    }
}

/// Written as a sum of sincs, which has no singular points.
pub fn root_raised_cosine(time: f64) -> f64 {
    const ROLL_OFF: f64 = 0.8;
    let sinc = |x: f64| {
        if x.abs() < 1e-9 {
            1.0
        } else {
            (PI * x).sin() / (PI * x)
        }
    };
    let side = |sign: f64| sinc(ROLL_OFF * time + sign / 4.0) * (PI * (time + sign / 4.0)).cos();
    (1.0 - ROLL_OFF) * sinc((1.0 - ROLL_OFF) * time) + ROLL_OFF * (side(1.0) + side(-1.0))
}

#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub chip_rate_hz: f64,
    pub offset_hz: f64,
    pub delay_chips: f64,
    pub error_percent: f64,
}

/// Least squares in a real gain, the delay and both rates, from a first guess. The carrier's phase
/// at the start is not free. `samples` are paired with their times in seconds.
pub fn fit(ideal: &Ideal, samples: &[(f64, Complex<f64>)], mut fit: Fit) -> Fit {
    type Column = Vec<Complex<f64>>;
    let dot = |a: &Column, b: &Column| a.iter().zip(b).map(|(a, b)| (a * b.conj()).re).sum::<f64>();
    let measured: Column = samples.iter().map(|(_, sample)| *sample).collect();
    for _ in 0..3 {
        let predict = |late: f64| -> Column {
            let at = |time: f64| {
                ideal.at(time * fit.chip_rate_hz - fit.delay_chips + late)
                    * Complex::cis(TAU * fit.offset_hz * time)
            };
            samples.iter().map(|(time, _)| at(*time)).collect()
        };
        let (model, later) = (predict(0.0), predict(1e-6));
        let gain = dot(&measured, &model) / dot(&model, &model);
        let column = |entry: &dyn Fn(usize, f64) -> Complex<f64>| -> Column {
            samples
                .iter()
                .enumerate()
                .map(|(n, (time, _))| entry(n, *time))
                .collect()
        };
        let error = column(&|n, _| measured[n] / gain - model[n]);
        fit.error_percent = 100.0 * (dot(&error, &error) / dot(&model, &model)).sqrt();

        // Taken about the middle of the burst, these three directions are nearly orthogonal.
        let along = |direction: Column| dot(&error, &direction) / dot(&direction, &direction);
        let early = along(column(&|n, _| (later[n] - model[n]) * 1e6));
        let faster = along(column(&|n, time| {
            (later[n] - model[n]) * 1e6 * (time - 0.5)
        }));
        fit.offset_hz += along(column(&|n, time| model[n] * Complex::I * TAU * time));
        fit.chip_rate_hz += faster;
        fit.delay_chips += faster / 2.0 - early;
    }
    fit
}
