//! The options that describe one clean burst and its file.

use num_complex::Complex;
use sar406_signal::{SampleWriter, SingleBurst};

use super::ModulationArgs;
use super::output::OutputArgs;
use crate::messages::MessageArgs;

/// What `generate` and `simulate` have in common.
#[derive(clap::Args, Clone, Debug)]
pub struct WaveformArgs {
    #[command(flatten)]
    pub(super) output: OutputArgs,

    #[command(flatten)]
    modulation: ModulationArgs,

    #[command(flatten)]
    message: MessageArgs,

    /// The time before the burst, and again after it
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    #[arg(default_value_t = SingleBurst::DEFAULT_PAD_S)]
    pad: f64,
}

impl WaveformArgs {
    /// The burst that the options ask for, with its `frame` and `config`. It may warn, so ask once.
    pub fn burst(&self) -> anyhow::Result<SingleBurst> {
        let frame = self.message.frame()?;
        let mut config = self.modulation.config(frame.generation())?;
        config.sample_rate_hz = self.output.rate_hz(config.sample_rate_hz);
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
