//! `sar406 generate`.

use anyhow::ensure;
use sar406_beacon::Generation;

use super::audio::AudioArgs;
use super::impairments::Impairments;
use super::output::{ThreadArgs, with_remedy};
use super::waveform::WaveformArgs;
use crate::common::Outcome;

/// Write one burst as IQ samples or receiver audio, bit-exact or through an imperfect channel
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 generate FFFE2F8E390000000AE018A81700EDA84498 -o burst.sigmf-data
  sar406 generate examples/plb.toml -o weak.cf32 --cn0 36 --offset -1.2k --flip 50,51
  sar406 generate examples/plb.toml -o burst.ci8 --radio hackrf
  sar406 generate examples/fgb-epirb.toml -o burst.wav --audio")]
pub struct Args {
    #[command(flatten)]
    waveform: WaveformArgs,

    #[command(flatten)]
    audio: AudioArgs,

    #[command(flatten)]
    threads: ThreadArgs,

    #[command(flatten)]
    impairments: Impairments,

    /// Invert these message bits, numbered as in the standard
    #[arg(
        long,
        help_heading = "Impairments",
        value_name = "BIT,...",
        value_delimiter = ','
    )]
    flip: Vec<usize>,

    /// Invert this many message bits at random
    #[arg(
        long,
        help_heading = "Impairments",
        value_name = "N",
        default_value_t = 0
    )]
    random_flips: usize,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let output = &self.waveform.output;
        let receiver = self.audio.receiver(output)?;
        let mut burst = match receiver {
            Some(_) => self.waveform.burst_at_default_rate()?,
            None => self.waveform.burst()?,
        };
        burst.seed = self.impairments.seed;
        burst.channel = self.impairments.channel();
        burst.channel.bit_errors.chosen = self.flip;
        burst.channel.bit_errors.random = self.random_flips;
        let recording = self.threads.apply(burst.recording().map_err(with_remedy)?);
        match receiver {
            Some(receiver) => {
                ensure!(
                    burst.frame.generation() == Generation::Fgb,
                    "--audio is for first-generation messages: an FM receiver turns an SGB into \
                     noise, so write it as IQ"
                );
                receiver.write(recording)?
            }
            None => output.write(recording)?,
        };
        Ok(Outcome::Done)
    }
}
