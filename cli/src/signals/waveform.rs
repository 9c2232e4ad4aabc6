//! The options that describe one clean burst and its file.

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use num_complex::Complex;
use sar406_beacon::Generation;
use sar406_golden::{Config, Pulse};
use sar406_signal::{FgbChannel, SampleWriter, SingleBurst};

use super::output::OutputArgs;
use crate::messages::MessageArgs;

/// What `generate` and `simulate` have in common.
#[derive(clap::Args, Clone, Debug)]
pub struct WaveformArgs {
    #[command(flatten)]
    pub(super) output: OutputArgs,

    /// The shape of an SGB chip
    #[arg(long, default_value = "half-sine", ignore_case = true, value_parser = pulse_parser())]
    pulse: Pulse,

    /// The carrier's distance above 406.05 MHz, or above its --channel
    #[arg(
        long,
        value_name = "HZ",
        default_value_t = 0.0,
        allow_hyphen_values = true
    )]
    offset: f64,

    /// The FGB channel, from A (406.022 MHz) to S (406.076 MHz)
    #[arg(long, value_name = "LETTER")]
    channel: Option<FgbChannel>,

    /// Make the chips, or FGB bits, this much faster
    #[arg(
        long,
        value_name = "X",
        default_value_t = 0.0,
        allow_hyphen_values = true
    )]
    trim_ppm: f64,

    /// Send I - jQ instead of I + jQ
    #[arg(long)]
    invert_q: bool,

    #[command(flatten)]
    message: MessageArgs,

    /// The time before the burst, and again after it
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    #[arg(default_value_t = SingleBurst::DEFAULT_PAD_S)]
    pad: f64,
}

fn pulse_parser() -> impl TypedValueParser<Value = Pulse> {
    PossibleValuesParser::new(["half-sine", "rrc"]).map(|name| {
        if name.eq_ignore_ascii_case("rrc") {
            Pulse::Rrc
        } else {
            Pulse::HalfSine
        }
    })
}

impl WaveformArgs {
    /// The burst that the options ask for, with its `frame` and `config`. It may warn, so ask once.
    pub fn burst(&self) -> anyhow::Result<SingleBurst> {
        let frame = self.message.frame()?;
        ensure!(
            self.channel.is_none() || frame.generation() == Generation::Fgb,
            "--channel is for first-generation messages: an SGB is always at 406.05 MHz, and \
             --offset moves it"
        );
        let config = Config {
            sample_rate_hz: self
                .output
                .rate_hz(None)
                .unwrap_or(Config::default().sample_rate_hz),
            pulse: self.pulse,
            offset_hz: self.offset + self.channel.map_or(0.0, FgbChannel::offset_hz),
            trim_ppm: self.trim_ppm,
            invert_q: self.invert_q,
        };
        let mut burst = SingleBurst::new(frame, config);
        burst.pad_s = self.pad;
        burst.allow_operational = self.message.operational;
        Ok(burst)
    }

    /// Starts the file that `generate` would write for `burst`, for samples made elsewhere.
    #[allow(
        dead_code,
        reason = "only `simulate` has such samples, and it is optional"
    )]
    pub fn create(&self, burst: &SingleBurst) -> anyhow::Result<BurstFile> {
        let mut writer = self.output.create(&burst.recording()?)?;
        let truth = burst.truth()?;
        writer.annotate(&truth)?;
        writer.write_silence(truth.sample_start)?;
        Ok(BurstFile {
            writer,
            pad_samples: truth.sample_start,
        })
    }
}

/// A file that waits for one burst's samples, and adds the padding and the label itself.
pub struct BurstFile {
    writer: SampleWriter,
    pad_samples: u64,
}

#[allow(
    dead_code,
    reason = "only `simulate` has such samples, and it is optional"
)]
impl BurstFile {
    /// Appends a block of the burst.
    pub fn write(&mut self, samples: &[Complex<i16>]) -> anyhow::Result<()> {
        Ok(self.writer.write(samples)?)
    }

    /// Completes the file and gives it its name. Dropped without this, it leaves nothing.
    pub fn finish(mut self) -> anyhow::Result<()> {
        self.writer.write_silence(self.pad_samples)?;
        Ok(self.writer.finish()?)
    }
}
