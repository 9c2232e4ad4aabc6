//! Writing what an FM receiver would put out, in place of IQ samples.

use anyhow::ensure;
use sar406_signal::{FmReceiver, Format, Recording};

use super::output::{OutputArgs, with_remedy};
use super::progress::progress_bar;
use crate::common::warn;

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct AudioArgs {
    /// Write an FM receiver's audio of the FGB bursts, as mono WAV at --rate [default: 48k]
    #[arg(long, conflicts_with_all = ["radio", "calibration"])]
    audio: bool,

    /// Take that audio after de-emphasis, as at a loudspeaker, not at the discriminator
    #[arg(long, requires = "audio")]
    de_emphasis: bool,
}

/// A receiver, and where its audio goes.
#[derive(Clone, Copy)]
pub struct AudioOutput<'a> {
    receiver: FmReceiver,
    output: &'a OutputArgs,
}

impl AudioArgs {
    /// The receiver that the options ask for, if they ask for one.
    pub fn receiver(self, output: &OutputArgs) -> anyhow::Result<Option<AudioOutput<'_>>> {
        if !self.audio {
            return Ok(None);
        }
        ensure!(
            output.format.is_none_or(|format| format == Format::Wav),
            "--audio writes WAV: leave --format out"
        );
        let extension = output.output.extension();
        ensure!(
            extension.is_none_or(|extension| extension.eq_ignore_ascii_case("wav")),
            "--audio writes WAV: give {} a name that ends in .wav",
            output.output.display()
        );
        let mut receiver = FmReceiver::default();
        receiver.sample_rate_hz = output.rate.unwrap_or(receiver.sample_rate_hz);
        receiver.de_emphasis = self.de_emphasis;
        Ok(Some(AudioOutput { receiver, output }))
    }
}

impl AudioOutput<'_> {
    /// Makes the whole file, with a progress bar. Returns how many bursts it holds.
    pub fn write(self, recording: Recording) -> anyhow::Result<u64> {
        let Self { receiver, output } = self;
        output.claim()?;
        let audio = receiver.listen(recording, &output.output)?;
        let (sample_count, rate_hz) = (audio.sample_count(), receiver.sample_rate_hz);
        output.announce(audio.byte_count(), sample_count, "mono audio", rate_hz);
        let bar = progress_bar("writing", Some(sample_count));
        let summary = audio.write(move |done| bar.set_position(done));
        let summary = summary.map_err(with_remedy)?;
        if summary.overlapping_bursts > 0 {
            warn(format_args!(
                "FGB bursts that start while the receiver is tuned to another: {}",
                summary.overlapping_bursts
            ));
        }
        if summary.sgb_bursts > 0 {
            warn(format_args!(
                "SGB bursts, which an FM receiver cannot hear: {}",
                summary.sgb_bursts
            ));
        }
        Ok(summary.bursts)
    }
}
