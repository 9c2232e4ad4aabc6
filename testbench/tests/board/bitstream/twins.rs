//! Runs a bitstream beside the Verilog that it was built from, and holds both to the model.

use std::ops::ControlFlow;
use std::time::Duration;

use num_complex::Complex;
use sar406_bsp::flow::{Bitstream, ToolError, Toolchain};
use sar406_bsp::{Ending, Host, Platform, Program, Slot};
use sar406_golden::{Burst, Config};
use sar406_hdl::front_end::Design;
use sar406_link::timing::Clocking;
use sar406_link::{Command, FrontEnd, Output, PowerUpCheck, Profile};
use sar406_testbench::board::{Dac, Fpga, Inputs, Outputs, Rtl, SimulatedBoard};

use crate::bench::{FGB_SELF_TEST, cue};
use crate::chip::Chip;

/// The default bitstream.
pub fn build(
    platform: &Platform,
    front_end: FrontEnd,
    toolchain: &Toolchain,
) -> Result<Bitstream, ToolError> {
    let profile = Profile::new(front_end, platform.clocking(), Output::default());
    let design = Design::new(platform.clocking(), Program::default_for(&profile));
    Bitstream::build_for(platform, front_end, &design, toolchain)
}

/// A chip whose every output is compared with the Verilog's in every clock. It borrows the Verilog's
/// parallel DAC if its board has no pins for one.
struct Twins {
    chip: Chip,
    /// With an SX1255, the model of that chip is the judge instead.
    rtl: Option<Rtl>,
    platform: &'static Platform,
    /// The Verilog's outputs a clock ago, which the registers in the I/O cells now hold.
    registered: Outputs,
}

impl Fpga for Twins {
    fn run(&mut self, inputs: Inputs, clocks: u64, mut observe: impl FnMut(Outputs)) {
        let Some(rtl) = &mut self.rtl else {
            return self.chip.run(inputs, clocks, observe);
        };
        let mut expected = Vec::new();
        rtl.run(inputs, clocks, |outputs| expected.push(outputs));
        let mut expected = expected.into_iter();
        let leds: u8 = self.platform.leds().iter().map(|led| 1 << led).sum();
        let has_dac = self.chip.has_parallel_dac();
        self.chip.run(inputs, clocks, |mut found| {
            let now = expected.next().unwrap();
            let before = std::mem::replace(&mut self.registered, now);
            if !has_dac {
                (found.dac, found.dac_wrt) = (before.dac, before.dac_wrt);
                found.dac_clk = before.dac_clk;
            }
            let at_the_pins = Outputs {
                usb_tx: now.usb_tx,
                tx_enable: now.tx_enable,
                chip_clock: now.chip_clock,
                leds: now.leds & leds,
                ..before
            };
            assert_eq!(found, at_the_pins);
            observe(found);
        });
    }

    fn clocking(&self) -> Clocking {
        self.platform.clocking()
    }
}

/// How much is simulated after the power-up check.
#[derive(PartialEq)]
pub enum Extent {
    /// The first 10 ms of the built-in SGB burst.
    Start,
    /// That, and a whole FGB burst from a host.
    Whole,
}

type Board = SimulatedBoard<Twins, Dac>;

/// It has a fifth of its timing to spare, passes its power-up check, and sends the model's samples.
pub fn assert_equals_the_model(
    bitstream: &Bitstream,
    platform: &'static Platform,
    front_end: FrontEnd,
    extent: Extent,
) {
    let Bitstream {
        size,
        fmax_mhz,
        timing_margin,
        tools,
        ..
    } = bitstream;
    println!("{platform}, {front_end}: {size:?}, {fmax_mhz:.1} MHz, {timing_margin:.2}, {tools:?}");
    assert!(*timing_margin >= 0.2);

    let unpacks = platform != Platform::TANG_NANO_9K;
    let design = if unpacks {
        &bitstream.bytes
    } else {
        &bitstream.netlist
    };
    let twins = Twins {
        chip: Chip::configured_by(design, platform, front_end),
        rtl: (front_end == FrontEnd::Dac).then(|| Rtl::clocked(platform.clocking())),
        platform,
        registered: Outputs {
            dac: [0x2000; 2],
            ..Outputs::default()
        },
    };
    let mut host = Host::connect(Board::power_up(twins, Dac::default())).unwrap();
    let health = host.health().unwrap().unwrap();
    assert_eq!(health.power_up_check, PowerUpCheck::Passed);
    let profile = host.profile().unwrap();
    let slot = |frame| profile.slot(frame, &Config::default()).unwrap();

    // An SX1255 takes some milliseconds to set up.
    for (level, time_ms) in [(true, 20), (false, 1), (true, 25)] {
        host.port().inputs.trigger = level;
        let clocks = platform
            .clocking()
            .clocks_in(Duration::from_millis(time_ms));
        host.port().run(clocks);
    }
    let count = compare(host.port(), slot(Program::default_slot().frame));
    assert!(
        count > profile.sample_rate_hz as usize / 100,
        "{count} samples"
    );
    assert!(!host.command(Command::Stop).unwrap().running);

    if extent == Extent::Whole {
        host.port().run(50_000);
        take_samples(host.port());
        let slot = slot(FGB_SELF_TEST.parse().unwrap());
        let ending = host.play([cue(0, slot)], |_| ControlFlow::Continue(()));
        assert_eq!(ending.unwrap(), Ending::Complete);
        assert!(compare(host.port(), slot) > profile.sample_rate_hz as usize * 44 / 100);
    }
}

/// What has reached the DAC or the SX1255, on a scale of 16 bits.
fn take_samples(board: &mut Board) -> Vec<Complex<f64>> {
    let Some(radio) = &mut board.fpga().chip.radio else {
        let widen = |code: Complex<i16>| Complex::new(code.re.into(), code.im.into());
        return board.probe.samples.drain(..).map(widen).collect();
    };
    assert_eq!(radio.violations(), []);
    let scale = |word: Complex<i32>| Complex::new(f64::from(word.re), word.im.into()) / 32768.0;
    radio.received.drain(..).map(scale).collect()
}

/// Returns how many samples there were from the first that is not zero. All must be the model's.
fn compare(board: &mut Board, slot: Slot) -> usize {
    let step = if board.fpga().rtl.is_some() { 4.0 } else { 1.0 };
    let round = |value: i16| (f64::from(value) / step + 0.5).floor() * step;
    let burst = Burst::with_settings(&slot.frame, slot.settings);
    let model = burst
        .samples()
        .map(|s| Complex::new(round(s.re), round(s.im)));
    let model = model.skip_while(|sample| *sample == Complex::ZERO);
    let mut sent = take_samples(board);
    sent.drain(..sent.iter().take_while(|s| **s == Complex::ZERO).count());
    let expected = model.chain(std::iter::repeat(Complex::ZERO));
    let wrong = sent.iter().zip(expected).position(|(a, b)| *a != b);
    assert_eq!(wrong, None, "the first sample that differs");
    sent.len()
}
