//! `sar406 calibrate`.

use std::path::PathBuf;

use anyhow::{Context, anyhow};
use sar406_analyzer::calibration::{Meter, Transmitter};
use sar406_analyzer::{Options, Pulse};
use sar406_golden::{Calibration, Config, Trims};
use sar406_signal::calibration::{Faults, to_toml};

use super::calibration::CalibrationArgs;
use super::progress::progress_bar;
use crate::analysis::input::InputArgs;
use crate::common::{Outcome, files, hertz, tell, warn};

/// With leak and image under this, another round gains nothing that a mask could show.
const GOOD_DBC: f64 = -55.0;
/// Noise passes its mean power by this much once in 500 times.
const NOISE_MARGIN_DB: f64 = 8.0;

/// Measure a transmitter's carrier leak and image, and write the trims that cancel them
///
/// Record one SGB burst by cable, sent at its default level, with the receiver tuned aside.
#[derive(clap::Args, Debug)]
#[command(
    mut_arg("calibration", |arg| arg.help("The trims that the burst was sent with, to be refined")),
    after_help = "\
Examples:
  sar406 calibrate first.cu8 --rate 1.024M -o trims.toml
  sar406 calibrate second.cu8 --rate 1.024M --calibration trims.toml -o better.toml"
)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// The calibration file to write, or - for standard output
    #[arg(short, long, value_name = "FILE.toml")]
    output: PathBuf,

    #[command(flatten)]
    earlier: CalibrationArgs,

    /// The burst was sent with --invert-q
    #[arg(long)]
    invert_q: bool,

    /// Look for the carrier around this offset [default: everywhere]
    #[arg(long, alias = "center", value_name = "HZ", value_parser = hertz, allow_hyphen_values = true)]
    centre: Option<f64>,

    /// Look this far to either side of --centre
    #[arg(long, value_name = "HZ", default_value = "10k", value_parser = hertz)]
    search: f64,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let earlier = self.earlier.read()?;
        let mut input = self.input.open()?;
        let output = files::create(&self.output, "--output")?;

        // The radio frequency is left out: a transmitter is calibrated wherever it is tuned.
        let mut options = Options::new(input.sample_rate_hz());
        (options.sgb_centre_hz, options.sgb_search_hz) = (self.centre, self.search);
        let mut meter = Meter::new(options)?;
        let progress = progress_bar("measuring", input.sample_count());
        while !meter.is_done()
            && let Some(block) = input.next_block()?
        {
            meter
                .push(block.samples)
                .with_context(|| self.input.name())?;
            progress.inc(block.samples.len() as u64);
        }
        drop(progress);
        input.warnings().iter().for_each(warn);
        let transmitter = meter.finish().with_context(|| self.input.name())?;
        self.tell_measurement(&transmitter);

        let trims = self.trims(&transmitter, &earlier);
        let calibration = Calibration::new(&trims).map_err(|error| {
            anyhow!(
                "{error}. Check the wiring and the bias of the transmitter's inputs, and that \
                 --calibration names the very trims that the burst was sent with"
            )
        })?;
        output.commit_with(to_toml(&trims))?;
        tell(format_args!(
            "trims: DC {:+.5} on I and {:+.5} on Q, gain {:+.3} dB, phase {:+.3} degrees; the \
             headroom for them takes {:.1} dB off the signal",
            trims.dc_i,
            trims.dc_q,
            trims.gain_db,
            trims.phase_deg,
            calibration.loss_db(),
        ));
        if transmitter.leak_dbc().max(transmitter.image_dbc()) < GOOD_DBC {
            tell(format_args!(
                "leak and image were under {GOOD_DBC} dBc already: no further round is needed"
            ));
        } else {
            tell(
                "to check and refine them, send the burst with these trims, record it, and \
                 calibrate again with --calibration",
            );
        }
        Ok(Outcome::Done)
    }

    fn trims(&self, transmitter: &Transmitter, earlier: &Calibration) -> Trims {
        let sense = if self.invert_q { -1.0 } else { 1.0 };
        let config = Config {
            pulse: match transmitter.pulse {
                Pulse::Rrc => sar406_golden::Pulse::Rrc,
                _ => sar406_golden::Pulse::HalfSine,
            },
            offset_hz: sense * transmitter.offset_hz,
            invert_q: self.invert_q,
            ..Config::default()
        };
        let Transmitter { leak, image, .. } = *transmitter;
        Faults { leak, image }.trims(&transmitter.frame, &config, earlier)
    }

    fn tell_measurement(&self, transmitter: &Transmitter) {
        tell(format_args!(
            "the burst at {:.3} s, with a C/N0 of {:.1} dB-Hz: leak {:.1} dBc, image {:.1} dBc",
            transmitter.start_s,
            transmitter.cn0_dbhz,
            transmitter.leak_dbc(),
            transmitter.image_dbc(),
        ));
        if transmitter.offset_hz.abs() >= 0.05 {
            tell(format_args!(
                "its carrier is {:.1} Hz from the transmitter's oscillator",
                transmitter.offset_hz.abs()
            ));
        }
        if transmitter.error_dbc() + NOISE_MARGIN_DB > GOOD_DBC {
            warn(format_args!(
                "noise leaves an error of about {:.0} dBc, so these trims may miss {GOOD_DBC} dBc: \
                 a stronger recording would do better",
                transmitter.error_dbc()
            ));
        }
        if let Some((offset_hz, dbc)) = transmitter.stray_line {
            warn(format_args!(
                "a line of {dbc:.1} dBc, {:.0} Hz from the carrier, was not taken for the leak; \
                 if the burst was sent with --offset, send it without and calibrate again",
                offset_hz.abs()
            ));
        }
        if transmitter.q_inverted && !self.invert_q {
            warn(
                "the burst is mirrored, which is put down to the wiring or the receiver; if it was \
                 sent with --invert-q, these trims are wrong: give calibrate --invert-q too",
            );
        }
    }
}
