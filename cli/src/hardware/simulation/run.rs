//! Builds the simulated board that the options ask for.

use std::ops::RangeInclusive;

use anyhow::ensure;
use num_complex::Complex;
use sar406_golden::PEAK;
use sar406_link::timing::{Clocking, SX1255_SAMPLE_RATE_HZ};
use sar406_link::{FrontEnd, Host, Output};
use sar406_signal::{Format, Header, SampleWriter};
use sar406_testbench::board::{Dac, RadioRtl, Rtl, SimulatedBoard};
use sar406_testbench::sx1255::{Fault, Setup};

use super::args::{ChipArgs, ChipFault, SimulationArgs};
use super::bench::{Bench, Recorded};
use crate::common::{Outcome, files, warn};
use crate::hardware::console::Console;
use crate::hardware::design::Choice;
use crate::hardware::job::Job;
use crate::signals::{names_no_format, progress_bar};

impl SimulationArgs {
    pub fn run(self, job: Job, clocking: Clocking, choice: &Choice) -> anyhow::Result<Outcome> {
        let output = choice.output(choice.front_end(), Output::default())?;
        if choice.front_end() == FrontEnd::Sx1255 {
            let chip = self.chip.setup(&output)?;
            let capture = self.create_capture(chip.rate_hz, chip.centre_hz)?;
            let board = SimulatedBoard::switch_on(RadioRtl::clocked(clocking, chip), ());
            return self.drive(board, capture, job, choice);
        }
        ensure!(
            self.chip == ChipArgs::default(),
            "the --sim- options need --front-end sx1255"
        );
        let capture =
            self.create_capture(clocking.sample_rate_hz(), output.frequency_hz().into())?;
        let board = SimulatedBoard::switch_on(Rtl::clocked(clocking), Dac::default());
        self.drive(board, capture, job, choice)
    }

    fn create_capture(&self, rate_hz: u32, centre_hz: f64) -> anyhow::Result<Option<SampleWriter>> {
        let Some(path) = &self.capture else {
            return Ok(None);
        };
        files::writes(path, "--capture")?;
        let format = Format::of_path(path).unwrap_or(Format::Cf32);
        if names_no_format(path) {
            warn("the extension of --capture names no format, so it holds cf32");
        }
        let header = Header::new(format.into(), rate_hz).centred_on(centre_hz);
        Ok(Some(SampleWriter::create(path, &header)?))
    }

    fn drive(
        &self,
        mut board: impl Recorded,
        capture: Option<SampleWriter>,
        job: Job,
        choice: &Choice,
    ) -> anyhow::Result<Outcome> {
        if self.armed {
            board.put_jumper_in();
        }
        let console = Console(progress_bar("simulating", None));
        let mut host = Host::connect(Bench::new(board, capture, console.0.clone()))?;
        let outcome = job.run(&mut host, choice, &console);
        host.into_port().finish(outcome)
    }
}

impl ChipArgs {
    fn setup(&self, output: &Output) -> anyhow::Result<Setup> {
        let within = |option: &str, value: Option<f64>, range: RangeInclusive<f64>| {
            if let Some(value) = value {
                let (least, most) = (range.start(), range.end());
                ensure!(
                    range.contains(&value),
                    "{option} {value} is out of range: choose from {least} to {most}"
                );
            }
            Ok(value)
        };
        let mut setup = Setup::default();
        if let Some(leak_dbc) = within("--sim-leak", self.sim_leak, -120.0..=-3.0)? {
            // A sample fills half of an I2S word's range. The angle puts some of the leak on each rail.
            let peak = f64::from(PEAK) / 65_536.0;
            setup.leak = Complex::from_polar(peak * 10_f64.powf(leak_dbc / 20.0), 1.0);
        }
        setup.gain_imbalance_db =
            within("--sim-imbalance", self.sim_imbalance, -3.0..=3.0)?.unwrap_or(0.0);
        setup.phase_error_deg =
            within("--sim-phase-error", self.sim_phase_error, -15.0..=15.0)?.unwrap_or(0.0);
        setup.fault = self.sim_fault.map(|fault| match fault {
            ChipFault::Missing => Fault::Missing,
            ChipFault::WrongVersion => Fault::Version(0x21),
            ChipFault::NoLock => Fault::NoLock,
            ChipFault::NoBitClock => Fault::ClockStopped,
        });
        setup.centre_hz = output.frequency_hz().into();
        if let Some(aside_hz) = within("--sim-tune-aside", self.sim_tune_aside, -375e3..=375e3)? {
            setup.centre_hz += aside_hz;
            setup.rate_hz = 4 * SX1255_SAMPLE_RATE_HZ;
        }
        Ok(setup)
    }
}
