//! Messages, and the steps that most tests share.

use std::ops::ControlFlow;
use std::time::Duration;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use sar406_bsp::link::{Command, Status};
use sar406_bsp::{Cue, Ending, Host, HostError, Slot, Step};
use sar406_testbench::board::{Fpga, Rtl, SimulatedBoard};

use crate::quick;
use crate::scope::Scope;

/// A published ELT(DT) test message.
pub const FGB_TEST: &str = "FFFE2F8E390000000AE018A81700EDA84498";
/// The example in C/S T.001 annex B, which is short and not test-coded.
pub const FGB_OPERATIONAL: &str = "FFFE2F56E6804002202009655250";
pub const FGB_SELF_TEST: &str = "FFFED056E6804002202009655250";
/// The example in C/S T.018 appendix B, which is not test-coded.
pub const SGB_OPERATIONAL: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

/// Clocks in a millisecond.
pub const MS: u64 = 50_000;

pub type Board<F = Rtl> = SimulatedBoard<F, Scope>;

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub fn quick_board() -> Board {
    Board::power_up(Rtl::new(quick::MODULE), Scope::default())
}

/// Inverts one bit of an entry of one of `faulty::MEMORIES`, which takes a clock.
pub fn flip(fpga: &mut Rtl, memory: usize, entry: u16, bit: u32) {
    let model = fpga.model();
    let ports = ["fault_memory", "fault_entry", "fault_bits"].map(|name| model.port(name));
    for (port, value) in ports
        .into_iter()
        .zip([memory as u64, entry.into(), 1 << bit])
    {
        model.set(port, value);
    }
    model.tick();
    model.set(ports[2], false);
}

pub fn cue(start_ms: u64, slot: Slot) -> Cue {
    Cue {
        start: ms(start_ms),
        slot,
        on_trigger: false,
    }
}

pub fn step(slot: u8, wait_ms: u64) -> Step {
    Step {
        slot,
        wait: ms(wait_ms),
        ..Step::default()
    }
}

pub fn last(step: Step) -> Step {
    Step { last: true, ..step }
}

/// A board with the real host code on its UART.
pub struct Bench<F = Rtl> {
    pub host: Host<Board<F>>,
}

impl Bench {
    pub fn real() -> Self {
        Self::around(Rtl::default())
    }

    pub fn quick() -> Self {
        Self::around(Rtl::new(quick::MODULE))
    }
}

impl<F: Fpga> Bench<F> {
    pub fn around(fpga: F) -> Self {
        Self {
            host: Host::connect(Board::power_up(fpga, Scope::default())).unwrap(),
        }
    }

    pub fn board(&mut self) -> &mut Board<F> {
        self.host.port()
    }

    pub fn scope(&mut self) -> &mut Scope {
        &mut self.board().probe
    }

    pub fn run(&mut self, clocks: u64) {
        self.board().run(clocks);
    }

    pub fn command(&mut self, command: Command) -> Status {
        self.host.command(command).unwrap()
    }

    pub fn status(&mut self) -> Status {
        self.command(Command::Status)
    }

    pub fn store(&mut self, slots: &[Slot], steps: &[Step]) {
        for (index, slot) in (0..=u8::MAX).zip(slots) {
            self.command(Command::WriteSlot(index, *slot));
        }
        for (index, step) in (0..=u8::MAX).zip(steps) {
            self.command(Command::WriteStep(index, *step));
        }
    }

    pub fn start(&mut self, slots: &[Slot], steps: &[Step]) {
        self.store(slots, steps);
        self.command(Command::Start(0));
    }

    pub fn send(&mut self, slot: Slot) -> Result<Ending, HostError> {
        self.host
            .play([cue(0, slot)], |_| ControlFlow::Continue(()))
    }

    /// Raises the trigger pin, and returns the first clock that sees it high.
    pub fn trigger(&mut self) -> u64 {
        self.board().inputs.trigger = false;
        self.run(2);
        self.board().inputs.trigger = true;
        self.board().clocks() + 1
    }

    pub fn press_reset(&mut self, clocks: u64) {
        self.board().inputs.reset_n = false;
        self.run(clocks);
        self.board().inputs.reset_n = true;
    }

    /// Runs until transmitter enable has this level, for at most 3 s.
    pub fn until_transmitting(&mut self, level: bool) {
        for _ in 0..150_000 {
            if self.scope().latest.tx_enable == level {
                return;
            }
            self.run(1000);
        }
        panic!("transmitter enable never became {level}");
    }

    /// Runs through the next transmission, or the rest of this one.
    pub fn through_a_burst(&mut self) {
        self.until_transmitting(true);
        self.until_transmitting(false);
    }
}
