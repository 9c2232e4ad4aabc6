//! What each radio's own player expects. This only describes them: nothing here drives a radio.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use sar406_golden::MAX_SAMPLE_RATE_HZ;

use crate::files::data_path;
use crate::{CENTRE_HZ, Encoding, Error, Format};

/// A software-defined radio that can play a file into a cable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radio {
    /// HackRF One, through `hackrf_transfer`.
    HackRf,
    /// bladeRF, through `bladeRF-cli`.
    BladeRf,
    /// ADALM-Pluto, through the libiio tools.
    Pluto,
    /// A USRP, through UHD's `tx_samples_from_file`.
    Usrp,
}

impl Radio {
    /// The type and scale that the player reads, or `format` if it reads that too.
    pub fn encoding(self, format: Option<Format>) -> Result<Encoding, Error> {
        let usual = match self {
            Self::HackRf => Format::Ci8.into(),
            Self::BladeRf => Encoding::twelve_bits(0),
            Self::Pluto => Encoding::twelve_bits(4),
            Self::Usrp if format == Some(Format::Cf32) => Format::Cf32.into(),
            Self::Usrp => Format::Ci16.into(),
        };
        match format {
            Some(format) if format != usual.format() => Err(Error::Setting(format!(
                "{self} plays {}, not {format}: leave the format to the radio",
                usual.format()
            ))),
            _ => Ok(usual),
        }
    }

    /// A rate that the radio can play as it comes.
    pub fn default_rate_hz(self) -> u32 {
        match self {
            Self::Pluto => 2_500_000,
            // This also divides the fixed master clocks of USRPs, 100 and 200 MHz.
            Self::HackRf | Self::BladeRf | Self::Usrp => 2_000_000,
        }
    }

    /// Refuses a rate that the radio cannot play.
    pub fn check_rate(self, rate_hz: u32) -> Result<(), Error> {
        let (min_hz, max_hz) = match self {
            Self::HackRf => (2_000_000, 20_000_000),
            Self::BladeRf => (520_834, MAX_SAMPLE_RATE_HZ),
            // Slower rates need its FIR filter loaded.
            Self::Pluto => (2_083_334, MAX_SAMPLE_RATE_HZ),
            // The limits differ with the model, and UHD reports them.
            Self::Usrp => return Ok(()),
        };
        if (min_hz..=max_hz).contains(&rate_hz) {
            return Ok(());
        }
        Err(Error::Setting(format!(
            "{self} cannot play a sample rate of {rate_hz} Hz: choose one from {min_hz} to \
             {max_hz} Hz, such as {}",
            self.default_rate_hz()
        )))
    }

    /// How much of a file's end the player can lose.
    pub fn lost_end_s(self) -> f64 {
        match self {
            // `iio_writedev` closes without draining its buffers, which hold about 0.1 s.
            Self::Pluto => 0.25,
            Self::HackRf | Self::BladeRf | Self::Usrp => 0.0,
        }
    }

    /// What may have to be changed in the [command](Self::play_command).
    pub fn play_note(self) -> Option<&'static str> {
        match self {
            Self::Pluto => Some("with libiio 1, write `iio_rwdev -w` for `iio_writedev`"),
            Self::Usrp => Some(
                "that is Debian's path to the player; to lock to a 10 MHz reference, add `--ref external`",
            ),
            Self::HackRf | Self::BladeRf => None,
        }
    }

    /// The shell command that plays `path` once on 406.05 MHz, at a low gain. `-` is standard input.
    pub fn play_command(self, path: &Path, format: Format, rate_hz: u32) -> String {
        self.play_command_at(CENTRE_HZ, path, format, rate_hz)
    }

    /// As [`play_command`](Self::play_command), for a file with another centre.
    pub fn play_command_at(
        self,
        centre_hz: f64,
        path: &Path,
        format: Format,
        rate_hz: u32,
    ) -> String {
        let centre_hz = centre_hz.round();
        let path = data_path(path);
        let name = match path.to_string_lossy() {
            name if name == "-" && self != Self::HackRf => "/dev/stdin".into(),
            name => name,
        };
        let file = quoted(&name);
        match self {
            Self::HackRf => {
                format!("hackrf_transfer -t {file} -f {centre_hz} -s {rate_hz} -a 0 -x 0")
            }
            Self::BladeRf => {
                // A bladeRF 1 refuses a gain under 17, and the rest of the line is then dropped.
                let script = format!(
                    "set frequency tx {centre_hz}; set samplerate tx {rate_hz}; set gain tx1 17; \
                     tx config file=\"{name}\" format=bin; tx start; tx wait"
                );
                format!("bladeRF-cli -e {}", quoted(&script))
            }
            Self::Pluto => {
                let set = "iio_attr -u ip:pluto.local -o -c ad9361-phy";
                format!(
                    "{set} voltage0 hardwaregain -60 && \
                     {set} voltage0 sampling_frequency {rate_hz} && \
                     {set} altvoltage1 frequency {centre_hz} && \
                     iio_writedev -u ip:pluto.local -b 65536 cf-ad9361-dds-core-lpc \
                     voltage0 voltage1 < {file}"
                )
            }
            Self::Usrp => {
                let kind = if format == Format::Cf32 {
                    "float"
                } else {
                    "short"
                };
                format!(
                    "/usr/libexec/uhd/examples/tx_samples_from_file --file {file} --type {kind} \
                     --rate {rate_hz} --freq {centre_hz} --gain 0"
                )
            }
        }
    }
}

/// `text` as one word of a POSIX shell.
fn quoted(text: &str) -> String {
    if text
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "/._-+".contains(c))
    {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

impl FromStr for Radio {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let radios = [Self::HackRf, Self::BladeRf, Self::Pluto, Self::Usrp];
        let named = |radio: &Self| radio.to_string().eq_ignore_ascii_case(name);
        radios.into_iter().find(named).ok_or_else(|| {
            Error::Setting(format!(
                "there is no radio {name:?}: choose hackrf, bladerf, pluto or usrp"
            ))
        })
    }
}

impl fmt::Display for Radio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::HackRf => "hackrf",
            Self::BladeRf => "bladerf",
            Self::Pluto => "pluto",
            Self::Usrp => "usrp",
        })
    }
}
