//! `sar406 simulate`.

use std::path::PathBuf;

use crate::common::Outcome;
use crate::signals::WaveformArgs;

/// Run one burst through the Verilog core, compare it with the model, and write its samples
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 simulate examples/plb.toml -o rtl.sigmf-data
  sar406 simulate examples/plb.toml -o rtl.cf32 --rate 192000 --vcd core.vcd --vcd-from 32000")]
pub struct Args {
    #[command(flatten)]
    waveform: WaveformArgs,

    /// Record every signal while 500 samples are made; after a mismatch, those that lead up to it
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// The first of those samples, counted from the start of the burst
    #[arg(long, value_name = "SAMPLE", default_value_t = 0, requires = "vcd")]
    vcd_from: u64,
}

#[cfg(not(feature = "simulate"))]
impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        Err(super::without_rtl::without_rtl("`simulate`"))
    }
}

#[cfg(feature = "simulate")]
mod with_rtl {
    use std::path::Path;

    use anyhow::{Context, ensure};
    use num_complex::Complex;
    use sar406_golden::Burst;
    use sar406_signal::SingleBurst;
    use sar406_testbench::{Comparison, Core, Tally, record_vcd};

    use super::Outcome;
    use crate::common::files::{self, Output};
    use crate::common::{reader_left, tell};
    use crate::signals::{BurstFile, progress_bar};

    /// A whole burst's trace would take tens of gigabytes.
    const VCD_SAMPLES: u64 = 500;
    const BLOCK_SAMPLES: usize = 8192;
    const MISMATCH_VCD: &str = "sar406-mismatch.vcd";

    impl super::Args {
        pub fn run(self) -> anyhow::Result<Outcome> {
            let asked = self.waveform.burst()?;
            let burst = Burst::new(&asked.frame, &asked.config)?;
            ensure!(
                self.vcd_from < burst.sample_count(),
                "--vcd-from {} is past the end of the burst: choose a sample below {}",
                self.vcd_from,
                burst.sample_count()
            );
            let create_vcd = |path| files::create(path, "--vcd");
            let vcd = self.vcd.as_deref().map(create_vcd).transpose()?;
            let mut file = unless_reader_left(self.waveform.create(&asked))?;
            let write_trace = |vcd: Output, first: u64| -> anyhow::Result<()> {
                let trace = record_vcd(&asked.frame, burst.settings(), first..first + VCD_SAMPLES)
                    .context("cannot record the trace in a temporary file")?;
                vcd.commit_with(&trace)
            };

            let tally = simulate(&asked, &burst, &mut file)?;
            tell(format_args!(
                "{} of {} simulated samples equal the model's",
                tally.equal, tally.compared
            ));
            let Some(mismatch) = tally.first_mismatch else {
                vcd.map(|vcd| write_trace(vcd, self.vcd_from)).transpose()?;
                unless_reader_left(file.map_or(Ok(()), BurstFile::finish))?;
                return Ok(Outcome::Done);
            };
            tell(format_args!(
                "the first difference is at {mismatch}; the samples were not saved"
            ));
            let path = self.vcd.as_deref().unwrap_or(Path::new(MISMATCH_VCD));
            let vcd = vcd.map_or_else(|| create_vcd(path), Ok)?;
            write_trace(vcd, (mismatch.index + 1).saturating_sub(VCD_SAMPLES))?;
            tell(format_args!("the trace is in {}", path.display()));
            Ok(Outcome::CheckFailed)
        }
    }

    /// The verdict matters even when nobody reads the samples.
    fn unless_reader_left<T>(result: anyhow::Result<T>) -> anyhow::Result<Option<T>> {
        match result {
            Err(error) if reader_left(&error) => Ok(None),
            result => result.map(Some),
        }
    }

    fn simulate(
        asked: &SingleBurst,
        burst: &Burst,
        file: &mut Option<BurstFile>,
    ) -> anyhow::Result<Tally> {
        let progress = progress_bar("simulating", Some(burst.sample_count()));
        let mut comparison = Comparison::trimmed(burst, asked.calibration);
        let mut core = Core::default();
        let mut samples = core.play_trimmed(&asked.frame, burst.settings(), asked.calibration);
        loop {
            let block: Vec<Complex<i16>> = samples.by_ref().take(BLOCK_SAMPLES).collect();
            if block.is_empty() {
                return Ok(comparison.finish());
            }
            block.iter().for_each(|sample| comparison.push(*sample));
            if let Some(open) = file
                && unless_reader_left(open.write(&block))?.is_none()
            {
                *file = None;
            }
            progress.inc(block.len() as u64);
        }
    }
}
