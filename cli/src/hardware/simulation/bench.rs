//! A simulated board with a recorder on its output and a square wave on its trigger pin.

use std::time::Duration;
use std::{io, mem};

use anyhow::bail;
use indicatif::ProgressBar;
use num_complex::Complex;
use sar406_link::Port;
use sar406_signal::SampleWriter;
use sar406_testbench::board::{Dac, RadioRtl, Rtl, SimulatedBoard};
use sar406_testbench::sx1255::Violation;

use crate::common::{Outcome, reader_left};

/// A simulated board of either front end.
pub trait Recorded: Port {
    fn put_jumper_in(&mut self);
    fn set_trigger(&mut self, level: bool);
    /// What it has put out since this was last asked.
    fn take_samples(&mut self) -> Vec<Complex<i16>>;
    /// The first rule of its chip that the gateware broke.
    fn violation(&mut self) -> Option<Violation> {
        None
    }
}

impl Recorded for SimulatedBoard<Rtl, Dac> {
    fn put_jumper_in(&mut self) {
        self.arm();
    }

    fn set_trigger(&mut self, level: bool) {
        self.inputs.trigger = level;
    }

    fn take_samples(&mut self) -> Vec<Complex<i16>> {
        mem::take(&mut self.probe.samples)
    }
}

impl Recorded for SimulatedBoard<RadioRtl, ()> {
    fn put_jumper_in(&mut self) {
        self.arm();
    }

    fn set_trigger(&mut self, level: bool) {
        self.inputs.trigger = level;
    }

    fn take_samples(&mut self) -> Vec<Complex<i16>> {
        let chip = &mut self.fpga().chip;
        chip.received.clear();
        let whole = |value: f32| (value * 32_768.0).round() as i16;
        let samples = chip.connector.drain(..);
        samples
            .map(|sample| Complex::new(whole(sample.re), whole(sample.im)))
            .collect()
    }

    fn violation(&mut self) -> Option<Violation> {
        self.fpga().chip.violations().first().cloned()
    }
}

pub struct Bench<B> {
    board: B,
    capture: Option<SampleWriter>,
    /// Kept whole, since the host would report it as a failure of the link.
    failure: Option<anyhow::Error>,
    bar: ProgressBar,
}

impl<B: Recorded> Bench<B> {
    pub fn new(board: B, capture: Option<SampleWriter>, bar: ProgressBar) -> Self {
        Self {
            board,
            capture,
            failure: None,
            bar,
        }
    }

    /// Completes the capture, if the job that came to this `outcome` was done.
    pub fn finish(mut self, outcome: anyhow::Result<Outcome>) -> anyhow::Result<Outcome> {
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        if let Some(violation) = self.board.violation() {
            bail!("the gateware broke a rule of the simulated SX1255: {violation}");
        }
        let outcome = outcome?;
        if outcome == Outcome::Done {
            self.drain()?;
            match self
                .capture
                .map_or(Ok(()), SampleWriter::finish)
                .map_err(anyhow::Error::from)
            {
                Err(error) if !reader_left(&error) => return Err(error),
                _ => {}
            }
        }
        Ok(outcome)
    }

    /// If the capture's reader has left, the burst still goes on to its verdict.
    fn drain(&mut self) -> anyhow::Result<()> {
        let samples = self.board.take_samples();
        self.bar.inc(samples.len() as u64);
        let written = self
            .capture
            .as_mut()
            .map_or(Ok(()), |capture| capture.write(&samples));
        match written.map_err(anyhow::Error::from) {
            Err(error) if reader_left(&error) => self.capture = None,
            result => result?,
        }
        Ok(())
    }
}

impl<B: Recorded> Port for Bench<B> {
    /// The host asks something every 20 ms at least, which is often enough for both of these.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Err(failure) = self.drain() {
            self.failure = Some(failure);
            return Err(io::ErrorKind::Other.into());
        }
        self.board.set_trigger(self.now().as_millis() % 100 >= 50);
        self.board.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        self.board.receive(timeout)
    }

    fn now(&self) -> Duration {
        self.board.now()
    }

    fn reply_timeout(&self) -> Duration {
        self.board.reply_timeout()
    }
}
