//! The options that describe one clean burst and its file.

use num_complex::Complex;
use sar406_signal::{SampleWriter, SingleBurst};

use super::calibration::CalibrationArgs;
use super::modulation::ModulationArgs;
use super::numbers::seconds;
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

    /// The time before the burst, and again after it [default: 0.1, or more if the radio needs it]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    pad: Option<f64>,

    #[command(flatten)]
    calibration: CalibrationArgs,
}

impl WaveformArgs {
    /// The burst that the options ask for, with its `frame`, `config` and `calibration`. It may
    /// warn, so ask once.
    pub fn burst(&self) -> anyhow::Result<SingleBurst> {
        let mut burst = self.burst_at_default_rate()?;
        burst.config.sample_rate_hz = self.output.rate_hz(burst.config.sample_rate_hz);
        Ok(burst)
    }

    /// As [`burst`](Self::burst), for when `--rate` is not that of the IQ samples.
    pub(super) fn burst_at_default_rate(&self) -> anyhow::Result<SingleBurst> {
        let frame = self.message.frame()?;
        let mut burst = SingleBurst::new(frame, self.modulation.config(frame.generation())?);
        burst.pad_s = (self.pad).unwrap_or(burst.pad_s.max(self.output.lost_end_s()));
        burst.calibration = self.calibration.read()?;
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
        let mut file = BurstFile {
            writer,
            pad_samples: truth.sample_start,
            rest: burst.calibration.rest(),
        };
        file.pad()?;
        Ok(file)
    }
}

/// A file that waits for one burst's samples, and adds the padding and the label itself.
pub struct BurstFile {
    writer: SampleWriter,
    pad_samples: u64,
    rest: Complex<i16>,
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
        self.pad()?;
        Ok(self.writer.finish()?)
    }

    fn pad(&mut self) -> anyhow::Result<()> {
        const BLOCK_SAMPLES: u64 = 1 << 14;
        if self.rest == Complex::ZERO {
            return Ok(self.writer.write_silence(self.pad_samples)?);
        }
        let block = vec![self.rest; BLOCK_SAMPLES as usize];
        for done in (0..self.pad_samples).step_by(block.len()) {
            self.write(&block[..BLOCK_SAMPLES.min(self.pad_samples - done) as usize])?;
        }
        Ok(())
    }
}
