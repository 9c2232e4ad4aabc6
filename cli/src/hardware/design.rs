//! The options that say which board and front end, and how its output is set.

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sar406_bsp::Platform;
use sar406_link::{FrontEnd, Output};

use crate::common::hertz;
use crate::signals::CalibrationArgs;

/// A bitstream is built with these, and a host can give the last three anew for its own bursts.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Board and front end")]
#[command(mut_arg("calibration", |option| option.global(true)))]
pub struct DesignArgs {
    /// The board to build for, to flash or to simulate [default: cu]
    #[arg(long, global = true, ignore_case = true, value_parser = board_parser())]
    board: Option<&'static Platform>,

    /// Where the samples go [default: dac, or what a real board says that it has]
    #[arg(long, global = true, ignore_case = true, value_parser = front_end_parser())]
    front_end: Option<FrontEnd>,

    /// The SX1255's frequency, from 400M to 510M [default: 406.05M, or the bitstream's]
    #[arg(long, global = true, value_name = "HZ", value_parser = hertz, allow_hyphen_values = true)]
    frequency: Option<f64>,

    /// The SX1255's gain above its lowest: 0, 2 to 37, or 39 [default: 0, or the bitstream's]
    #[arg(long, global = true, value_name = "DB", allow_hyphen_values = true)]
    gain: Option<f64>,

    #[command(flatten)]
    calibration: CalibrationArgs,
}

fn board_parser() -> impl TypedValueParser<Value = &'static Platform> {
    PossibleValuesParser::new(Platform::ALL.iter().map(|each| each.name()))
        .map(|name| Platform::named(&name).expect("clap has checked the name"))
}

fn front_end_parser() -> impl TypedValueParser<Value = FrontEnd> {
    PossibleValuesParser::new(FrontEnd::ALL.iter().map(|each| each.name())).map(|name| {
        let named = |each: &&FrontEnd| each.name().eq_ignore_ascii_case(&name);
        *FrontEnd::ALL
            .iter()
            .find(named)
            .expect("clap has checked the name")
    })
}

impl DesignArgs {
    /// Checks the options, and reads the calibration file.
    pub fn read(&self) -> anyhow::Result<Choice> {
        let choice = Choice {
            platform: self.board,
            front_end: self.front_end,
            frequency_hz: self.frequency,
            gain_db: self.gain,
            calibration: self
                .calibration
                .path()
                .map(|_| self.calibration.read())
                .transpose()?,
        };
        choice.output(
            self.front_end.unwrap_or(FrontEnd::Sx1255),
            Output::default(),
        )?;
        Ok(choice)
    }
}

/// What the options chose.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    platform: Option<&'static Platform>,
    front_end: Option<FrontEnd>,
    frequency_hz: Option<f64>,
    gain_db: Option<f64>,
    calibration: Option<sar406_golden::Calibration>,
}

impl Choice {
    /// The board to build for or to simulate.
    pub fn platform(&self) -> &'static Platform {
        self.platform.unwrap_or(Platform::CU)
    }

    /// The board, if the user named one.
    pub fn named_platform(&self) -> Option<&'static Platform> {
        self.platform
    }

    /// Whether any option but the board was given.
    pub fn sets_the_front_end(&self) -> bool {
        let tuned = self.frequency_hz.or(self.gain_db).is_some();
        tuned || self.front_end.is_some() || self.calibration.is_some()
    }

    /// The front end to build or to simulate.
    pub fn front_end(&self) -> FrontEnd {
        self.front_end.unwrap_or_default()
    }

    /// `output` with what was chosen, for a board that has this front end.
    pub fn output(&self, front_end: FrontEnd, mut output: Output) -> anyhow::Result<Output> {
        if let Some(asked) = self.front_end {
            ensure!(
                asked == front_end,
                "--front-end is {asked}, but the board's bitstream is for {front_end}: flash it with \
                 --front-end {asked}, or leave the option out"
            );
        }
        ensure!(
            front_end == FrontEnd::Sx1255
                || (self.frequency_hz.is_none() && self.gain_db.is_none()),
            "--frequency and --gain need --front-end sx1255: after a DAC, your own synthesizer and \
             attenuator set them"
        );
        if let Some(frequency_hz) = self.frequency_hz {
            output = output.with_frequency_hz(frequency_hz)?;
        }
        if let Some(gain_db) = self.gain_db {
            output = output.with_gain_db(gain_db)?;
        }
        output.calibration = self.calibration.unwrap_or(output.calibration);
        Ok(output)
    }
}
