//! A probe that records each transmission, and checks the pins' rules on every clock of every test.

use num_complex::Complex;
use sar406_bsp::Slot;
use sar406_golden::Burst;
use sar406_testbench::board::{Dac, Outputs, Probe};

const ZERO: [u16; 2] = [0x2000; 2];

/// The samples that the DAC takes between the rise of transmitter enable and a burst's first.
const LEAD_SAMPLES: usize = 2002;

/// What the DAC put out while transmitter enable was high.
#[derive(Default)]
pub struct Transmission {
    /// The clocks after which transmitter enable was first high, and first low again.
    pub rose: u64,
    pub fell: Option<u64>,
    /// The clock at which the DAC put out the burst's first sample.
    pub began: u64,
    pub samples: Vec<Complex<i16>>,
}

impl Transmission {
    /// How many of the burst's samples were sent, if they are the model's for `slot`, rounded to 14
    /// bits, with silence on each side.
    pub fn compare(&self, slot: &Slot) -> Result<u64, String> {
        let burst = Burst::with_settings(&slot.frame, slot.settings);
        let round = |value: i16| ((f64::from(value) / 4.0 + 0.5).floor() * 4.0) as i16;
        let silence = std::iter::repeat(Complex::default());
        let model = burst
            .samples()
            .map(|sample| Complex::new(round(sample.re), round(sample.im)));
        let expected = silence
            .clone()
            .take(LEAD_SAMPLES)
            .chain(model)
            .chain(silence);
        for (index, (sent, expected)) in self.samples.iter().zip(expected).enumerate() {
            if *sent != expected {
                let index = index as i64 - LEAD_SAMPLES as i64;
                return Err(format!(
                    "sample {index}: the DAC has {sent}; the model has {expected}"
                ));
            }
        }
        Ok(burst
            .sample_count()
            .min(self.samples.len().saturating_sub(LEAD_SAMPLES) as u64))
    }

    pub fn is_whole(&self, slot: &Slot) -> bool {
        self.compare(slot) == Ok(sample_count(slot))
    }

    /// The whole burst was sent, and transmitter enable fell 1 to 2 ms after it.
    #[track_caller]
    pub fn assert_is(&self, slot: &Slot) {
        assert_eq!(self.compare(slot), Ok(sample_count(slot)));
        let trail = self.fell.expect("it has ended") - self.began - 25 * sample_count(slot);
        assert!(
            (49_975..=100_000).contains(&trail),
            "a trail of {trail} clocks"
        );
    }

    /// Some of the burst was sent, and nothing else.
    #[track_caller]
    pub fn assert_is_part_of(&self, slot: &Slot) {
        let count = self.compare(slot).unwrap();
        assert!((1..sample_count(slot)).contains(&count), "{count} samples");
    }
}

fn sample_count(slot: &Slot) -> u64 {
    Burst::with_settings(&slot.frame, slot.settings).sample_count()
}

#[derive(Default)]
pub struct Scope {
    pub transmissions: Vec<Transmission>,
    pub latest: Outputs,
    /// Every clock's outputs, while this is `Some`.
    pub trace: Option<Vec<Outputs>>,
    dac: Dac,
    clock: u64,
    data_changed: u64,
    written: u64,
    last_enabled: Option<u64>,
}

impl Scope {
    #[track_caller]
    pub fn assert_sent(&self, slots: &[Slot]) {
        assert_eq!(
            self.transmissions.len(),
            slots.len(),
            "the number of transmissions"
        );
        for (transmission, slot) in self.transmissions.iter().zip(slots) {
            transmission.assert_is(slot);
        }
    }

    /// The AD9767 asks for 2 ns in each case; a clock is 20.
    fn check_dac_timing(&mut self, now: Outputs) {
        if now.dac != self.latest.dac && self.clock > 1 {
            assert!(
                self.clock - self.written >= 17,
                "hold at clock {}",
                self.clock
            );
            self.data_changed = self.clock;
        }
        if now.dac_wrt && !self.latest.dac_wrt {
            assert!(
                self.clock - self.data_changed >= 8,
                "setup at clock {}",
                self.clock
            );
            self.written = self.clock;
        }
        if now.dac_clk && !self.latest.dac_clk {
            assert_eq!(
                self.clock - self.written,
                4,
                "WRT to CLK at clock {}",
                self.clock
            );
        }
    }
}

impl Probe for Scope {
    fn clock(&mut self, now: Outputs) {
        self.clock += 1;
        self.check_dac_timing(now);
        self.dac.clock(now);
        let sample = self.dac.samples.pop();
        if now.tx_enable {
            if !self.latest.tx_enable {
                self.transmissions.push(Transmission {
                    rose: self.clock,
                    ..Default::default()
                });
            }
            self.last_enabled = Some(self.clock);
            if let Some(sample) = sample {
                let transmission = self.transmissions.last_mut().unwrap();
                if transmission.samples.len() == LEAD_SAMPLES {
                    transmission.began = self.clock;
                }
                transmission.samples.push(sample);
            }
        } else if self.latest.tx_enable {
            self.transmissions.last_mut().unwrap().fell = Some(self.clock);
        } else if self.last_enabled.is_none_or(|last| self.clock - last > 26) {
            assert!(
                now.dac == ZERO,
                "the DAC is not at zero at clock {}",
                self.clock
            );
        }
        if let Some(trace) = &mut self.trace {
            trace.push(now);
        }
        self.latest = now;
    }
}
