//! `sar406 board --port sim`: a board that is powered up for one command.

use std::io;
use std::path::Path;
use std::time::Duration;

use indicatif::ProgressBar;
use sar406_bsp::timing::SAMPLE_RATE_HZ;
use sar406_bsp::{Host, Port};
use sar406_signal::{Format, Header, SampleWriter};
use sar406_testbench::board::{Dac, Rtl, SimulatedBoard};

use super::board::Job;
use crate::signals::progress_bar;

const BLOCK_SAMPLES: usize = 1 << 14;

pub fn run(job: Job, armed: bool, capture: Option<&Path>) -> anyhow::Result<()> {
    let create = |path| {
        let format = Format::of_path(path).unwrap_or(Format::Cf32);
        SampleWriter::create(path, &Header::new(format.into(), SAMPLE_RATE_HZ))
    };
    let capture = capture.map(create).transpose()?;
    let mut board = SimulatedBoard::power_up(Rtl::default(), Dac::default());
    if armed {
        board.arm();
    }
    let bar = progress_bar("simulating", None);
    let mut host = Host::connect(Bench {
        board,
        capture,
        failure: None,
        bar: bar.clone(),
    })?;
    let result = job.run(&mut host, &bar);

    let mut bench = host.into_port();
    if let Some(failure) = bench.failure {
        return Err(failure.into());
    }
    result?;
    bench.drain()?;
    Ok(bench.capture.map_or(Ok(()), SampleWriter::finish)?)
}

/// The board, with a recorder on its DAC and a square wave of about 10 Hz on its trigger pin.
struct Bench {
    board: SimulatedBoard<Rtl, Dac>,
    capture: Option<SampleWriter>,
    /// Kept whole, since the host would report it as a failure of the link.
    failure: Option<sar406_signal::Error>,
    bar: ProgressBar,
}

impl Bench {
    fn drain(&mut self) -> Result<(), sar406_signal::Error> {
        let samples = std::mem::take(&mut self.board.probe.samples);
        self.bar.inc(samples.len() as u64);
        self.capture
            .as_mut()
            .map_or(Ok(()), |capture| capture.write(&samples))
    }
}

impl Port for Bench {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.board.inputs.trigger = self.now().as_millis() % 100 >= 50;
        self.board.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        if self.board.probe.samples.len() >= BLOCK_SAMPLES
            && let Err(failure) = self.drain()
        {
            self.failure = Some(failure);
            return Err(io::ErrorKind::Other.into());
        }
        self.board.receive(timeout)
    }

    fn now(&self) -> Duration {
        self.board.now()
    }

    fn reply_timeout(&self) -> Duration {
        self.board.reply_timeout()
    }
}
