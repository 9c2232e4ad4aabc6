//! Where samples go and in what form, and what the user is told about it.

use std::ffi::OsStr;
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure};
use sar406_signal::{Encoding, Error, Format, OutputFile, Radio, Recording, SampleWriter};

use super::numbers::thread_count;
use super::progress::progress_bar;
use crate::common::{files, sample_rate, size, tell, warn};

/// The options of every command that writes samples.
#[derive(clap::Args, Clone, Debug)]
pub struct OutputArgs {
    /// The file to write, or - for standard output. NAME.sigmf-data also gets its NAME.sigmf-meta
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: PathBuf,

    /// Samples a second, such as 2000000 or 2.4576M [default: 2M, or what suits scenario and radio]
    #[arg(long, value_name = "HZ", value_parser = sample_rate, allow_hyphen_values = true)]
    pub(super) rate: Option<u32>,

    /// cf32, ci16, ci8, cu8 or wav [default: by the file's extension, or else cf32]
    #[arg(long)]
    pub(super) format: Option<Format>,

    /// hackrf, bladerf, pluto or usrp: write what it plays, and show the command to play it
    #[arg(long, value_name = "NAME")]
    pub(super) radio: Option<Radio>,
}

/// The option of the commands that make their own samples.
#[derive(clap::Args, Clone, Copy, Debug)]
pub struct ThreadArgs {
    /// How many threads make samples; it changes no byte [default: one a core]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<NonZeroUsize>,
}

impl ThreadArgs {
    pub fn apply(self, mut recording: Recording) -> Recording {
        if let Some(threads) = self.threads {
            recording.set_threads(threads);
        }
        recording
    }
}

impl OutputArgs {
    /// The rate asked for here; failing that `usual`, unless the radio cannot play it.
    pub fn rate_hz(&self, usual_hz: u32) -> u32 {
        let radio = self
            .radio
            .filter(|radio| radio.check_rate(usual_hz).is_err());
        self.rate
            .or(radio.map(Radio::default_rate_hz))
            .unwrap_or(usual_hz)
    }

    /// How much of the file's end the radio's player can lose.
    pub fn lost_end_s(&self) -> f64 {
        self.radio.map_or(0.0, Radio::lost_end_s)
    }

    /// Refuses a place that is no good for samples, and sees to it that Ctrl-C leaves nothing there.
    pub fn claim(&self) -> anyhow::Result<()> {
        ensure!(
            !(self.is_standard_output() && io::stdout().is_terminal()),
            "samples are not for a terminal: pipe them into a program, or name a file"
        );
        files::writes(&self.output, "--output")?;
        tidy_up_on_interrupt();
        Ok(())
    }

    /// Says what will be written.
    pub fn announce(&self, byte_count: u64, sample_count: u64, kind: impl Display, rate_hz: u32) {
        let name = if self.is_standard_output() {
            Path::new("standard output")
        } else {
            &self.output
        };
        tell(format_args!(
            "writing {} to {}: {sample_count} samples of {kind} at {rate_hz} Hz, {:.3} s",
            size(byte_count),
            name.display(),
            sample_count as f64 / f64::from(rate_hz),
        ));
    }

    /// Starts the file, and says what will be written.
    pub fn create(&self, recording: &Recording) -> anyhow::Result<SampleWriter> {
        let encoding = self.encoding()?;
        let header = recording.header(encoding);
        let (format, rate_hz) = (encoding.format(), header.sample_rate_hz);
        self.radio
            .map_or(Ok(()), |radio| radio.check_rate(rate_hz))?;
        self.claim()?;
        let writer = SampleWriter::create(&self.output, &header)?;

        let byte_count = header.byte_count().unwrap_or_default();
        self.announce(byte_count, recording.sample_count(), format, rate_hz);
        if let Some(named) = Format::of_path(&self.output).filter(|named| *named != format) {
            warn(format_args!(
                "the file's name says {named}, but it holds {format}"
            ));
        }
        if self.format.is_none() && self.radio.is_none() && names_no_format(&self.output) {
            warn("the file's extension names no format, so it holds cf32; --format chooses");
        }
        if recording.is_too_faint_for(Format::Cf32.into()) {
            warn(
                "the signal or its noise is too faint for the 16 bits of the calibration, whose \
                 rounding will lower the C/N0: raise the level",
            );
        } else if recording.is_too_faint_for(encoding) {
            warn(format_args!(
                "the signal or its noise is too faint for {format}, whose rounding will lower the \
                 C/N0: raise the level, or write cf32"
            ));
        }
        if let Some((radio, centre_hz)) = self.radio.zip(recording.centre_hz()) {
            let command = radio.play_command_at(centre_hz, &self.output, format, rate_hz);
            tell("to play it into a cable and attenuator, never an antenna:");
            tell(format_args!("  {command}"));
            radio.play_note().into_iter().for_each(tell);
        }
        Ok(writer)
    }

    /// Makes the whole file, with a progress bar. Returns how many bursts it holds.
    pub fn write(&self, recording: Recording) -> anyhow::Result<u64> {
        let writer = self.create(&recording)?;
        let (sample_count, rate_hz) = (recording.sample_count(), recording.sample_rate_hz());
        let bar = progress_bar("writing", Some(sample_count));
        let summary = recording.write(writer, move |done| bar.set_position(done));
        let summary = summary.map_err(with_remedy)?;
        if summary.clipped_values > 0 {
            warn(format_args!(
                "{} I and Q values are beyond full scale and clip: lower the level, or leave it \
                 to be chosen",
                summary.clipped_values
            ));
        }
        let lost_samples = (self.lost_end_s() * f64::from(rate_hz)) as u64;
        if summary.bursts > 0 && summary.bursts_end + lost_samples > sample_count {
            warn(format_args!(
                "a burst ends in the last {} s, which this radio's player can lose: make the file \
                 longer",
                self.lost_end_s()
            ));
        }
        Ok(summary.bursts)
    }

    fn encoding(&self) -> Result<Encoding, Error> {
        let named = Format::of_path(&self.output);
        match self.radio {
            Some(radio) if self.format.is_some() => radio.encoding(self.format),
            Some(radio) => radio.encoding(named).or_else(|_| radio.encoding(None)),
            None => Ok(self.format.or(named).unwrap_or(Format::Cf32).into()),
        }
    }

    fn is_standard_output(&self) -> bool {
        self.output == Path::new("-")
    }
}

/// Whether the file has an extension, and it is neither a format's nor SigMF's.
pub fn names_no_format(path: &Path) -> bool {
    let is_other = |extension: &OsStr| {
        let extension = extension.to_string_lossy().to_lowercase();
        !extension.starts_with("sigmf-")
    };
    Format::of_path(path).is_none() && path.extension().is_some_and(is_other)
}

/// Makes Ctrl-C remove unfinished output files before it ends the process.
///
/// A process can have one handler, so a command that needs its own must not call this.
fn tidy_up_on_interrupt() {
    const INTERRUPTED: i32 = 130;
    // This declines where a signal is being ignored, as under nohup, and then it should.
    let _ = ctrlc::try_set_handler(|| OutputFile::abandon_all_and_exit(INTERRUPTED));
}

/// Names the flag that lifts a refusal.
pub fn with_remedy(error: Error) -> anyhow::Error {
    match error {
        Error::Operational { .. } => anyhow!(
            "{error}. Keep what is sent a self-test or test-coded, or add --operational if the \
             signal cannot reach an antenna"
        ),
        Error::Slip(_) => {
            anyhow!("{error}. Or add --operational if the signal cannot reach an antenna")
        }
        Error::DistressFrequency { .. } => anyhow!(
            "{error}. Choose another --frequency or leave it out, or add --operational if the \
             signal cannot reach an antenna"
        ),
        _ => error.into(),
    }
}
