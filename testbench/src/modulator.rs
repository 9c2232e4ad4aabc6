//! Drives the modulator core as a design around it would.

use std::io;
use std::ops::Range;

use num_complex::Complex;
use sar406_beacon::{Frame, Generation};
use sar406_golden::fgb::LONG_FRAME_BITS;
use sar406_golden::{Burst, Calibration, Pulse, Settings};
use sar406_hdl::verilog::CORE_MODULE;
use sar406_hdl::{LATENCY_CLOCKS, SAMPLE_CLOCKS, START_CLOCKS};

use crate::{Model, Port};

/// The core's outputs during one clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pins {
    /// A sample may be asked for.
    pub ready: bool,
    /// A burst is in progress.
    pub busy: bool,
    /// `sample` is new.
    pub sample_valid: bool,
    /// The ports `i` and `q`.
    pub sample: Complex<i16>,
}

/// The exported core, just powered up.
pub struct Core {
    model: Model,
    sample_enable: Port,
    outputs: [Port; 5],
}

impl Default for Core {
    fn default() -> Self {
        Self::of(CORE_MODULE)
    }
}

impl Core {
    /// Another model with the same ports.
    #[doc(hidden)]
    pub fn of(module: &str) -> Self {
        let mut model = Model::new(module);
        let outputs = ["ready", "busy", "sample_valid", "i", "q"].map(|name| model.port(name));
        Self {
            sample_enable: model.port("sample_enable"),
            outputs,
            model,
        }
    }

    /// The model underneath, to reach any port.
    pub fn model(&mut self) -> &mut Model {
        &mut self.model
    }

    /// Writes `frame` into the message RAM, one bit a clock.
    pub fn write_message(&mut self, frame: &Frame) {
        for (address, bit) in (0..).zip(frame.bits()) {
            self.drive(&[("message_address", address), ("message_bit", bit.into())]);
            self.pulse("message_write");
        }
    }

    /// Raises `start` for one clock, with the settings for `frame`.
    pub fn start(&mut self, frame: &Frame, settings: Settings) {
        self.drive(&[
            (
                "first_generation",
                (frame.generation() == Generation::Fgb).into(),
            ),
            ("long_frame", (frame.bit_count() == LONG_FRAME_BITS).into()),
            ("self_test", frame.is_self_test().into()),
            ("rrc", (settings.pulse == Pulse::Rrc).into()),
            ("invert_q", settings.invert_q.into()),
            ("chip_step", settings.chip_step),
            ("carrier_step", settings.carrier_step),
        ]);
        self.pulse("start");
    }

    /// Raises `reset` for one clock.
    pub fn reset(&mut self) {
        self.pulse("reset");
    }

    /// Runs one clock with this on `sample_enable`, and returns the outputs after its edge.
    #[inline]
    pub fn clock(&mut self, sample_enable: bool) -> Pins {
        self.model.set(self.sample_enable, sample_enable);
        self.model.tick();
        self.pins()
    }

    /// The outputs now.
    #[inline]
    pub fn pins(&self) -> Pins {
        let [ready, busy, sample_valid, i, q] = self.outputs.map(|port| self.model.get(port));
        let sample = Complex::new(i as i16, q as i16);
        Pins {
            ready: ready == 1,
            busy: busy == 1,
            sample_valid: sample_valid == 1,
            sample,
        }
    }

    /// As [`play`](Self::play), with each sample then put through the Verilog of the trims.
    pub fn play_trimmed(
        &mut self,
        frame: &Frame,
        settings: Settings,
        calibration: Calibration,
    ) -> impl Iterator<Item = Complex<i16>> {
        // A design with no trims needs no calibrator.
        let mut calibrator =
            (calibration != Calibration::default()).then(|| calibrator(calibration));
        self.play(frame, settings)
            .map(move |sample| calibrator.as_mut().map_or(sample, |trim| trim(sample)))
    }

    /// Sends one burst as fast as the core can, and yields its samples.
    ///
    /// Faulty gateware cannot make this hang: it stops a few samples after the model's burst would.
    pub fn play(
        &mut self,
        frame: &Frame,
        settings: Settings,
    ) -> impl Iterator<Item = Complex<i16>> {
        self.write_message(frame);
        self.start(frame, settings);
        let sample_count = Burst::with_settings(frame, settings).sample_count();
        let deadline = self
            .model
            .cycle()
            .saturating_add(clocks_until(sample_count.saturating_add(8)));
        let [_, busy, sample_valid, ..] = self.outputs;
        self.model.set(self.sample_enable, true);
        std::iter::from_fn(move || {
            while self.model.get(busy) == 1 && self.model.cycle() < deadline {
                self.model.tick();
                if self.model.get(sample_valid) == 1 {
                    return Some(self.pins().sample);
                }
            }
            None
        })
    }

    fn drive(&mut self, inputs: &[(&str, u32)]) {
        for (name, value) in inputs {
            let port = self.model.port(name);
            self.model.set(port, *value);
        }
    }

    fn pulse(&mut self, name: &str) {
        self.drive(&[(name, 1)]);
        self.model.tick();
        self.drive(&[(name, 0)]);
    }
}

/// The gateware's calibrator, as a function from a sample to the same sample trimmed.
fn calibrator(calibration: Calibration) -> impl FnMut(Complex<i16>) -> Complex<i16> {
    let mut model = Model::new("calibrator");
    let words = ["gain_i", "gain_q", "cross_gain", "dc_i", "dc_q"];
    for (name, word) in words.into_iter().zip(calibration.words()) {
        let port = model.port(name);
        model.set(port, word.cast_unsigned());
    }
    let [load, i, q, trimmed_i, trimmed_q] =
        ["load", "i", "q", "trimmed_i", "trimmed_q"].map(|name| model.port(name));
    move |sample| {
        model.set(i, sample.re.cast_unsigned());
        model.set(q, sample.im.cast_unsigned());
        for clock in 0..SAMPLE_CLOCKS {
            model.set(load, clock == 0);
            model.tick();
        }
        Complex::new(model.get(trimmed_i) as i16, model.get(trimmed_q) as i16)
    }
}

/// Clocks from `start` until sample `index` appears, at full speed.
fn clocks_until(index: u64) -> u64 {
    index
        .saturating_mul(SAMPLE_CLOCKS as u64)
        .saturating_add((START_CLOCKS + LATENCY_CLOCKS) as u64)
}

/// Plays a burst from its start, and returns a VCD of the making of `samples`.
pub fn record_vcd(frame: &Frame, settings: Settings, samples: Range<u64>) -> io::Result<Vec<u8>> {
    let started = frame.bit_count() as u64;
    let first_clock = started.saturating_add(samples.start.saturating_mul(SAMPLE_CLOCKS as u64));
    let file = tempfile::NamedTempFile::new()?;
    let mut core = Core::default();
    core.model.trace(file.path(), first_clock..u64::MAX)?;
    (0..samples.end)
        .zip(core.play(frame, settings))
        .for_each(drop);
    // Dropping the model completes the file.
    drop(core);
    std::fs::read(file.path())
}
