//! The options that set the modulator, in a file or on a board.

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sar406_beacon::Generation;
use sar406_golden::{Config, Pulse};
use sar406_signal::FgbChannel;

use crate::common::{hertz, warn};

/// All of the modulator's settings but the sample rate.
#[derive(clap::Args, Clone, Debug)]
pub struct ModulationArgs {
    /// The shape of an SGB chip
    #[arg(long, default_value = "half-sine", ignore_case = true, value_parser = pulse_parser())]
    pulse: Pulse,

    /// The carrier's distance above 406.05 MHz, or above its --channel
    #[arg(
        long,
        value_name = "HZ",
        value_parser = hertz,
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

impl ModulationArgs {
    /// The settings for a message of this generation, at the default sample rate.
    pub fn config(&self, generation: Generation) -> anyhow::Result<Config> {
        ensure!(
            self.channel.is_none() || generation == Generation::Fgb,
            "--channel is for first-generation messages: an SGB is always at 406.05 MHz, and \
             --offset moves it"
        );
        if self.pulse == Pulse::Rrc && generation == Generation::Fgb {
            warn("--pulse shapes SGB chips, and does nothing to an FGB message");
        }
        Ok(Config {
            pulse: self.pulse,
            offset_hz: self.offset + self.channel.map_or(0.0, FgbChannel::offset_hz),
            trim_ppm: self.trim_ppm,
            invert_q: self.invert_q,
            ..Config::default()
        })
    }
}
