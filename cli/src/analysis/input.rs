//! The options that name a recording and say what it is, for every command that reads one.

use std::path::PathBuf;

use anyhow::anyhow;
use sar406_signal::input::{Input, InputFormat, OpenError, Origin, Overrides, Place, StartTime};

use crate::common::{files, hertz, tell};

const FORMATS: &str = "--format cf32, ci16, ci8 or cu8, or ri16 for one channel of audio";

#[derive(clap::Args, Debug)]
pub struct InputArgs {
    /// SigMF, WAV, FLAC, MP3, Ogg, .sdriq or raw samples; - is standard input
    pub file: PathBuf,

    /// Samples a second [default: from the header, the file beside it or the name]
    #[arg(long, value_name = "HZ", value_parser = hertz, allow_hyphen_values = true)]
    rate: Option<f64>,

    /// cf32, ci16, ci8 or cu8 for IQ; ri16 or rf32 for audio; or wav, mp3... [default: likewise]
    #[arg(long)]
    format: Option<InputFormat>,

    /// The radio frequency at the recording's centre [default: likewise]
    #[arg(long, value_name = "HZ", value_parser = radio_frequency, allow_hyphen_values = true)]
    frequency: Option<f64>,

    /// When the recording began, such as 2026-01-01T12:00:00Z [default: likewise]
    #[arg(long, value_name = "TIME")]
    start_time: Option<StartTime>,
}

impl InputArgs {
    /// Opens the recording, claims its files as inputs, and says what was taken from where. The
    /// caller prints its warnings, after the last block.
    pub fn open(&self) -> anyhow::Result<Input> {
        let mut overrides = Overrides::default();
        overrides.format = self.format;
        overrides.sample_rate_hz = self.rate;
        overrides.centre_hz = self.frequency;
        overrides.start_time = self.start_time;
        files::reads(&self.file, "the recording")?;
        let input = Input::open(&self.file, &overrides).map_err(with_remedy)?;
        for file in input.files().iter().filter(|file| **file != self.file) {
            files::reads(file, "the recording")?;
        }
        tell_origins(input.origins());
        if let Some(format) = input.stored().looks_like {
            tell(format!(
                "if the samples are really {format}, give --format {format}"
            ));
        }
        Ok(input)
    }

    /// The recording's name, without its folder. It is anyone's text.
    pub fn name(&self) -> String {
        match self.file.file_name() {
            Some(name) if name != "-" => name.to_string_lossy().into_owned(),
            _ => "standard input".into(),
        }
    }
}

fn with_remedy(error: OpenError) -> anyhow::Error {
    match error {
        OpenError::Rate {
            guess: Some(guess), ..
        } => anyhow!(
            "{error}: give the rate with --rate. Nothing tells its format either, and the best \
             guess from its bytes is --format {guess}"
        ),
        OpenError::Rate { .. } => anyhow!("{error}: give the rate with --rate"),
        _ => error.into(),
    }
}

/// Such as "type ci16, sample rate 250000 S/s from the header; centre 406 MHz from the name".
fn tell_origins(origins: &[Origin]) {
    let is_news = |origin: &Origin| !matches!(origin.source, Place::Options | Place::Default);
    if origins.iter().any(is_news) {
        let groups = origins.chunk_by(|a, b| a.source == b.source).map(|group| {
            let facts = group.iter().map(|o| format!("{} {}", o.quantity, o.value));
            let facts = facts.collect::<Vec<_>>().join(", ");
            format!("{facts} from {}", group[0].source)
        });
        let line = groups.collect::<Vec<_>>().join("; ");
        tell(format!("reading {line}"));
    }
    if origins.iter().any(|origin| origin.source == Place::Guess) {
        tell(format!("if that guess is wrong, give {FORMATS}"));
    }
}

/// Any frequency that a receiver can be tuned to, or 0 for baseband.
fn radio_frequency(text: &str) -> Result<f64, String> {
    /// Below this, the user has left out the M.
    const LOWEST_HZ: f64 = 10e3;
    const HIGHEST_HZ: f64 = 300e9;
    match hertz(text).map_err(|error| error.to_string())? {
        hz if hz == 0.0 || (LOWEST_HZ..=HIGHEST_HZ).contains(&hz) => Ok(hz),
        _ => Err(format!(
            "{text} is no radio frequency: give from 10k to 300G, such as 406.05M"
        )),
    }
}
