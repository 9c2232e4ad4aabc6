//! A bus manager and a stream receiver around `sar406_axi`.

use num_complex::Complex;
use sar406_golden::Calibration;
use sar406_hdl::axi::{self, Outcome, Register};
use sar406_link::Slot;
use sar406_testbench::{Model, Port};

use crate::bench::Design;

pub const OKAY: u64 = 0b00;
pub const SLVERR: u64 = 0b10;
/// No transfer, and no sample, is kept waiting for longer.
const PATIENCE_CLOCKS: u64 = 1000;

pub struct Axi {
    model: Model,
    stream: [Port; 4],
}

impl Design for Axi {
    fn model(&mut self) -> &mut Model {
        &mut self.model
    }
}

impl Axi {
    /// Just out of reset, with its power-up check still running.
    pub fn power_up(module: &str) -> Self {
        let mut model = Model::new(module);
        let stream = ["tready", "tvalid", "tlast", "tdata"]
            .map(|name| model.port(&format!("m_axis_{name}")));
        let mut block = Self { model, stream };
        block.reset();
        block
    }

    pub fn checked(module: &str) -> Self {
        let mut block = Self::power_up(module);
        block.wait_for_check();
        block
    }

    pub fn wait_for_check(&mut self) {
        while self.get_register(axi::STATUS) & axi::CHECKING.mask != 0 {
            assert!(self.model.cycle() < 5_000_000);
            self.run(10_000);
        }
        assert_eq!(self.get_register(axi::STATUS) & 0xF, axi::CHECK_PASSED.mask);
    }

    pub fn reset(&mut self) {
        self.set("aresetn", false);
        self.run(1);
        self.set("aresetn", true);
    }

    pub fn wait_until(&mut self, name: &str) {
        let deadline = self.model.cycle() + PATIENCE_CLOCKS;
        while self.get(name) == 0 {
            assert!(self.model.cycle() < deadline, "{name} stays low");
            self.run(1);
        }
    }

    /// Runs through the first clock in which the port `name` is high, and reads two ports in it.
    fn wait_for(&mut self, name: &str, wanted: [&str; 2]) -> [u64; 2] {
        self.wait_until(name);
        let values = wanted.map(|port| self.get(port));
        self.run(1);
        values
    }

    /// Returns the response.
    pub fn write(&mut self, address: u32, data: u32, strobes: u8) -> u64 {
        self.set("s_axi_awaddr", address);
        self.set("s_axi_wdata", data);
        self.set("s_axi_wstrb", strobes);
        for offered in [true, false] {
            self.set("s_axi_awvalid", offered);
            self.set("s_axi_wvalid", offered);
            self.set("s_axi_bready", !offered);
            if offered {
                assert_eq!(
                    self.wait_for("s_axi_awready", ["s_axi_wready", "s_axi_bvalid"]),
                    [1, 0]
                );
            }
        }
        self.wait_for("s_axi_bvalid", ["s_axi_bresp"; 2])[0]
    }

    /// Returns the data and the response.
    pub fn read(&mut self, address: u32) -> [u64; 2] {
        self.set("s_axi_araddr", address);
        self.set("s_axi_arvalid", true);
        self.wait_for("s_axi_arready", ["s_axi_arready"; 2]);
        self.set("s_axi_arvalid", false);
        self.set("s_axi_rready", true);
        self.wait_for("s_axi_rvalid", ["s_axi_rdata", "s_axi_rresp"])
    }

    pub fn set_register(&mut self, register: Register, value: u32) {
        assert_eq!(self.write(register.offset, value, 0xF), OKAY);
    }

    pub fn get_register(&mut self, register: Register) -> u32 {
        let [data, response] = self.read(register.offset);
        assert_eq!(response, OKAY);
        data as u32
    }

    pub fn load(&mut self, slot: &Slot, calibration: &Calibration) {
        for (register, value) in axi::writes(slot, calibration) {
            self.set_register(register, value);
        }
    }

    pub fn start(&mut self) {
        self.set_register(axi::CONTROL, axi::START.mask);
    }

    /// One clock with this on TREADY. Returns the sample that is taken, and whether it is the last.
    pub fn take(&mut self, ready: bool) -> Option<(Complex<i16>, bool)> {
        let [tready, tvalid, tlast, tdata] = self.stream;
        let taken = (ready && self.model.get(tvalid) == 1).then(|| {
            let word = self.model.get(tdata);
            (
                Complex::new(word as i16, (word >> 16) as i16),
                self.model.get(tlast) == 1,
            )
        });
        self.model.set(tready, ready);
        self.model.tick();
        self.model.set(tready, false);
        taken
    }

    /// Takes samples until TLAST, or `most` of them, or until none comes. Says if TLAST came.
    pub fn receive(
        &mut self,
        most: usize,
        mut ready: impl FnMut() -> bool,
    ) -> (Vec<Complex<i16>>, bool) {
        let (mut samples, mut waited) = (Vec::new(), 0);
        while samples.len() < most && waited < PATIENCE_CLOCKS {
            let ready = ready();
            waited += u64::from(ready);
            if let Some((sample, last)) = self.take(ready) {
                samples.push(sample);
                waited = 0;
                if last {
                    return (samples, true);
                }
            }
        }
        (samples, false)
    }

    /// The block must be idle with this outcome, and have raised its event, which is then cleared.
    #[track_caller]
    pub fn expect_outcome(&mut self, outcome: Outcome) {
        self.run(2);
        let status = self.get_register(axi::STATUS);
        assert_eq!(
            (status & axi::BUSY.mask, status >> 8),
            (0, outcome as u32),
            "{outcome:?}"
        );
        let event = if outcome == Outcome::Sent {
            axi::SENT
        } else {
            axi::WITHHELD
        };
        assert_eq!(self.get_register(axi::IRQ_STATUS), event.mask);
        self.set_register(axi::IRQ_STATUS, event.mask);
        assert_eq!(self.get("m_axis_tvalid"), 0);
    }

    /// A START must give no sample at all, and this outcome.
    #[track_caller]
    pub fn expect_refusal(&mut self, outcome: Outcome) {
        self.start();
        assert_eq!(self.receive(1, || true), (Vec::new(), false));
        self.expect_outcome(outcome);
    }
}
