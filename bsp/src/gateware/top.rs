//! The top level on an Alchitry Cu.

use rust_hdl::prelude::*;
use rust_hdl_bsp_alchitry_cu::pins;
use sar406_hdl::front_end::{DacFrontEnd, Design};

use super::clock_divider::ClockDivider;
use crate::board::Board;
use crate::timing::Clocking;
use sar406_link::Program;

/// The [`DacFrontEnd`] and its clock. The two boards differ only in where these ports lie.
#[derive(LogicBlock, Default)]
pub struct Top {
    pub oscillator: Signal<In, Clock>,
    pub reset_n: Signal<In, Bit>,
    pub arm_n: Signal<In, Bit>,
    pub trigger: Signal<In, Bit>,
    pub usb_rx: Signal<In, Bit>,
    pub usb_tx: Signal<Out, Bit>,
    /// The same link, for a microcontroller. Only one host may speak at a time.
    pub header_rx: Signal<In, Bit>,
    pub header_tx: Signal<Out, Bit>,
    pub dac_i: Signal<Out, Bits<14>>,
    pub dac_q: Signal<Out, Bits<14>>,
    /// One for each channel of the DAC.
    pub dac_wrt: Signal<Out, Bits<2>>,
    pub dac_clk: Signal<Out, Bits<2>>,
    pub sigma_delta_i: Signal<Out, Bit>,
    pub sigma_delta_q: Signal<Out, Bit>,
    pub tx_enable: Signal<Out, Bit>,
    pub chip_clock: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    divider: ClockDivider,
    front_end: DacFrontEnd,
}

impl Top {
    pub fn new(board: Board, program: &Program) -> Self {
        let wiring = board.wiring();
        let pins_at = |headers: &[&'static str]| -> Vec<_> {
            headers.iter().map(|header| board.ball(header)).collect()
        };
        Self {
            oscillator: pins::clock(),
            reset_n: pulled_up("reset_n", "P8"),
            arm_n: pulled_up("arm_n", board.ball(wiring.arm_n)),
            trigger: pulled_up("trigger", board.ball(wiring.trigger)),
            usb_rx: pulled_up("usb_rx", "P14"),
            usb_tx: driven(&["M9"]),
            header_rx: pulled_up("header_rx", board.ball(wiring.header_rx)),
            header_tx: driven(&pins_at(&[wiring.header_tx])),
            dac_i: driven(&pins_at(&wiring.dac_i)),
            dac_q: driven(&pins_at(&wiring.dac_q)),
            dac_wrt: driven(&pins_at(&wiring.dac_wrt)),
            dac_clk: driven(&pins_at(&wiring.dac_clk)),
            sigma_delta_i: driven(&pins_at(&[wiring.sigma_delta_i])),
            sigma_delta_q: driven(&pins_at(&[wiring.sigma_delta_q])),
            tx_enable: driven(&pins_at(&[wiring.tx_enable])),
            chip_clock: driven(&pins_at(&[wiring.chip_clock])),
            leds: match board {
                Board::Cu => pins::leds(),
                Board::CuV2 => driven(&["J11", "K11", "G12", "H12", "K14", "J12", "L14", "K12"]),
            },
            divider: ClockDivider::default(),
            front_end: DacFrontEnd::new(&Design::new(Clocking::CU, program.clone())),
        }
    }
}

/// An output on these balls, bit 0 first.
fn driven<T: Synth>(balls: &[&str]) -> Signal<Out, T> {
    let mut port = Signal::default();
    for (bit, ball) in balls.iter().enumerate() {
        port.add_location(bit, ball);
    }
    port
}

/// An input that reads high with nothing connected, which for each of ours means "do nothing".
fn pulled_up(name: &str, ball: &str) -> Signal<In, Bit> {
    let mut port = Signal::default();
    let constraint = Constraint::Custom(format!("set_io -pullup yes {name} {ball}"));
    port.add_constraint(PinConstraint {
        index: 0,
        constraint,
    });
    port
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        self.divider.clock.next = self.oscillator.val();
        self.front_end.clock.next = self.divider.half.val();
        self.front_end.reset_n.next = self.reset_n.val();
        self.front_end.arm_n.next = self.arm_n.val();
        self.front_end.trigger.next = self.trigger.val();
        self.front_end.usb_rx.next = self.usb_rx.val() && self.header_rx.val();
        self.header_tx.next = self.front_end.usb_tx.val();
        self.usb_tx.next = self.front_end.usb_tx.val();
        self.dac_i.next = self.front_end.dac_i.val();
        self.dac_q.next = self.front_end.dac_q.val();
        self.dac_wrt.next = 0.into();
        if self.front_end.dac_wrt.val() {
            self.dac_wrt.next = 0b11.into();
        }
        self.dac_clk.next = 0.into();
        if self.front_end.dac_clk.val() {
            self.dac_clk.next = 0b11.into();
        }
        self.sigma_delta_i.next = self.front_end.sigma_delta_i.val();
        self.sigma_delta_q.next = self.front_end.sigma_delta_q.val();
        self.tx_enable.next = self.front_end.tx_enable.val();
        self.chip_clock.next = self.front_end.chip_clock.val();
        self.leds.next = self.front_end.leds.val();
    }
}
