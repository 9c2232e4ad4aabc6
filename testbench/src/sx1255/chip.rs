//! The whole chip: its clock, its reset, and its parts.

use std::f64::consts::FRAC_1_SQRT_2;
use std::mem;

use num_complex::Complex;

use super::connector::{self, FULL_SCALE};
use super::i2s::I2s;
use super::pins::{Inputs, Outputs};
use super::registers::Registers;
use super::rules::{MS, Referee, Rule, US, Violation};
use super::setup::{Fault, Setup, TCXO_HZ};
use super::spi::Spi;

/// SX1257 6.2.
const POWER_UP_PS: u64 = 10 * MS;
const RESET_PULSE_PS: u64 = 100 * US;
const AFTER_RESET_PS: u64 = 5 * MS;

/// The TCXO's first edge, which is in step with no board's clock.
const FIRST_EDGE_PS: f64 = 7013.0;

/// An SX1255 on a 32 MHz TCXO. Time is in picoseconds from power-up.
///
/// For each clock of the design under test, [`run_until`](Self::run_until) its time, give the
/// design the [`outputs`](Self::outputs), clock it, and [`drive`](Self::drive) the chip's inputs.
#[derive(Clone, Debug)]
pub struct Sx1255 {
    /// Each whole I2S frame, with I as the real part. Drain them as they come.
    pub received: Vec<Complex<i32>>,
    /// The signal at the connector from power-up on, with no gaps. An I2S word's full scale is 1,
    /// whatever the [gain](Self::gain_db). Drain it as it comes.
    pub connector: Vec<Complex<f32>>,
    setup: Setup,
    referee: Referee,
    registers: Registers,
    spi: Spi,
    i2s: I2s,
    inputs: Inputs,
    bit_clock: bool,
    frame: Complex<i32>,
    reset_rose_ps: u64,
    ready_ps: u64,
    /// A tick is half a cycle of the TCXO.
    tick_ps: f64,
    ticks_per_record: u64,
    record_count: u64,
    next_edge: Option<Edge>,
}

/// One of the bit clock's.
#[derive(Clone, Copy, Debug)]
struct Edge {
    tick: u64,
    ticks_apart: u64,
}

impl Sx1255 {
    /// A chip at power-up, with every input high.
    ///
    /// # Panics
    ///
    /// If the setup's `rate_hz` does not divide 32 MHz.
    pub fn new(setup: Setup) -> Self {
        assert!(
            TCXO_HZ.is_multiple_of(setup.rate_hz),
            "the recorder's rate must divide 32 MHz"
        );
        Self {
            received: Vec::new(),
            connector: Vec::new(),
            setup,
            referee: Referee::default(),
            registers: Registers::after_reset(setup.fault),
            spi: Spi::default(),
            i2s: I2s::default(),
            inputs: Inputs::default(),
            bit_clock: false,
            frame: Complex::ZERO,
            reset_rose_ps: 0,
            ready_ps: POWER_UP_PS,
            tick_ps: 0.5e12 / f64::from(TCXO_HZ) / (1.0 + setup.clock_ppm / 1e6),
            ticks_per_record: u64::from(2 * TCXO_HZ / setup.rate_hz),
            record_count: 0,
            next_edge: None,
        }
    }

    /// Lets time pass. After each edge of the bit clock, `at_edge` is shown the outputs, and answers
    /// with the inputs from then on.
    ///
    /// # Panics
    ///
    /// If `time_ps` has passed.
    pub fn run_until(&mut self, time_ps: u64, mut at_edge: impl FnMut(Outputs) -> Inputs) {
        assert!(time_ps >= self.referee.now_ps, "time cannot run backwards");
        loop {
            let record_tick = self.record_count * self.ticks_per_record;
            let edge = self.next_edge.filter(|edge| edge.tick <= record_tick);
            let event_ps = self.time_of(edge.map_or(record_tick, |edge| edge.tick));
            if event_ps > time_ps {
                break;
            }
            self.referee.now_ps = event_ps;
            if let Some(edge) = edge {
                self.clock(edge);
                self.drive(at_edge(self.outputs()));
            } else {
                self.record();
            }
        }
        self.referee.now_ps = time_ps;
    }

    /// Sets the inputs from now on.
    pub fn drive(&mut self, inputs: Inputs) {
        let before = mem::replace(&mut self.inputs, inputs);
        if inputs == before || self.is_missing() {
            return;
        }
        let now_ps = self.referee.now_ps;
        if inputs.reset {
            if !before.reset {
                self.reset_rose_ps = now_ps;
                self.reset();
            }
            return;
        }
        if before.reset {
            (self.referee).require_gap(Rule::ResetPulse, self.reset_rose_ps, RESET_PULSE_PS);
            self.ready_ps = self.ready_ps.max(now_ps + AFTER_RESET_PS);
        }
        if inputs.data != before.data {
            self.i2s.data_changes(&mut self.referee);
        }
        if now_ps < self.ready_ps {
            self.referee.require(Rule::Ready, inputs.nss);
        } else {
            (self.spi).change(before, inputs, &mut self.registers, &mut self.referee);
        }
        self.follow_registers();
    }

    /// The outputs now.
    pub fn outputs(&self) -> Outputs {
        Outputs {
            miso: self.spi.miso(),
            bit_clock: self.bit_clock || self.is_missing(),
            word_select: self.i2s.word_select() || self.is_missing(),
        }
    }

    /// Brings a fault on, or mends it. A chip that is unplugged loses its registers.
    pub fn set_fault(&mut self, fault: Option<Fault>) {
        self.registers.fault = fault;
        if self.is_missing() {
            self.reset();
        }
        self.follow_registers();
    }

    /// The first hundred rules that were broken.
    pub fn violations(&self) -> &[Violation] {
        &self.referee.violations
    }

    /// Whether anything reaches the connector, if only the leak.
    pub fn is_transmitting(&self) -> bool {
        self.registers.is_transmitting()
    }

    /// The frequency that the transmitter is tuned to, if its TCXO is exact.
    pub fn frequency_hz(&self) -> f64 {
        self.registers.tuned_hz
    }

    /// The transmitter's gain, from 0 at the lowest to 39.
    pub fn gain_db(&self) -> u8 {
        self.registers.gain_db()
    }

    fn is_missing(&self) -> bool {
        self.registers.fault == Some(Fault::Missing)
    }

    fn time_of(&self, tick: u64) -> u64 {
        (FIRST_EDGE_PS + tick as f64 * self.tick_ps) as u64
    }

    /// Unconfirmed: how soon reset silences the transmitter and stops the bit clock. Here, at once.
    fn reset(&mut self) {
        self.registers = Registers::after_reset(self.registers.fault);
        self.spi = Spi::default();
        self.bit_clock = false;
        self.follow_registers();
    }

    /// Starts, stops or changes the bit clock and the frames.
    fn follow_registers(&mut self) {
        if !self.registers.is_framing() {
            self.i2s = I2s::default();
            self.frame = Complex::ZERO;
        }
        let stopped = self.inputs.reset
            || matches!(
                self.registers.fault,
                Some(Fault::Missing | Fault::ClockStopped)
            );
        let Some((ticks_apart, from_ps)) = self.registers.bit_clock().filter(|_| !stopped) else {
            self.next_edge = None;
            return;
        };
        if (self.next_edge).is_none_or(|edge| edge.ticks_apart != ticks_apart) {
            // SX1257 6.2.1: CLK_OUT shows that the chip is ready.
            let from_ps = from_ps.max(self.ready_ps).max(self.referee.now_ps);
            let tick = (from_ps as f64 / self.tick_ps) as u64 + ticks_apart;
            self.next_edge = Some(Edge { tick, ticks_apart });
        }
    }

    fn clock(&mut self, edge: Edge) {
        let tick = edge.tick + edge.ticks_apart;
        self.next_edge = Some(Edge { tick, ..edge });
        self.bit_clock = !self.bit_clock;
        if !self.registers.is_framing() {
            return;
        }
        if !self.bit_clock {
            return self.i2s.clock_falls();
        }
        let period_ps = (2.0 * edge.ticks_apart as f64 * self.tick_ps) as u64;
        if let Some(frame) = (self.i2s).clock_rises(self.inputs.data, period_ps, &mut self.referee)
        {
            let peak = frame.re.unsigned_abs().max(frame.im.unsigned_abs());
            let within = f64::from(peak) < FRAC_1_SQRT_2 * FULL_SCALE;
            (self.referee).require(Rule::Headroom, within || !self.registers.is_transmitting());
            self.received.push(frame);
            self.frame = frame;
        }
    }

    fn record(&mut self) {
        let mut sample = Complex::ZERO;
        if self.is_transmitting() {
            let awake = self.registers.is_modulating(self.referee.now_ps);
            let frame = if awake { self.frame } else { Complex::ZERO };
            sample = connector::record(&self.setup, frame, self.frequency_hz(), self.record_count);
        }
        self.connector.push(sample);
        self.record_count += 1;
    }
}
