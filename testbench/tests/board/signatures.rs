//! What the host learns of each burst, with and without trims, and from a bitstream that is too old.

use std::io;
use std::ops::ControlFlow;
use std::time::Duration;

use num_complex::Complex;
use sar406_golden::{Burst, Calibration, Trims};
use sar406_link::{
    Command, Deframer, Ending, Host, HostError, Output, Port, Profile, Progress, check_bursts,
    frame,
};
use sar406_testbench::board::Rtl;

use crate::bench::{
    Bench, Board, FGB_SELF_TEST, FGB_TEST, MS, cue, flip, last, ms, quick_board, step,
};
use crate::{faulty, quick};

fn trimmed() -> Output {
    let trims = Trims {
        dc_i: 0.1,
        dc_q: -0.05,
        gain_db: 0.5,
        phase_deg: -3.0,
    };
    let mut output = Output::default();
    output.calibration = Calibration::new(&trims).unwrap();
    output
}

#[test]
fn a_table_that_goes_wrong_after_power_up_stops_the_board_at_its_first_burst() {
    let mut bench = Bench::around(Rtl::new(faulty::MODULE));
    // The ramp's last entry is the full amplitude, and this bit shows in the DAC's 14.
    flip(bench.board().fpga(), 3, 255, 2);
    let slot = quick::slot(FGB_TEST, 0.0);
    let result = bench
        .host
        .play((0..).map(|n| cue(60 * n, slot)), |progress| {
            assert!(!matches!(progress, Progress::Sent(_)));
            ControlFlow::Continue(())
        });
    assert!(
        matches!(result, Err(HostError::WrongSignature { .. })),
        "{result:?}"
    );
    bench.run(60 * MS);
    let [sent] = &bench.scope().transmissions[..] else {
        panic!("not one burst")
    };
    assert!(!sent.is_whole(&slot));
}

#[test]
fn trims_reach_the_pins_from_the_rise_of_enable_to_its_fall_and_only_for_their_host() {
    let (mut bench, slot) = (Bench::quick(), quick::slot(FGB_TEST, 1500.0));
    let calibration = bench.host.fit(trimmed()).unwrap().output.calibration;
    bench.send(slot).unwrap();
    let sent = bench.scope().transmissions.pop().unwrap().samples;
    let burst = Burst::with_settings(&slot.frame, slot.settings);
    let round = |value: i16| (value + 2).div_euclid(4) * 4;
    // The DAC's first sample under enable was taken before it rose.
    for (index, sample) in (1_i64..).zip(&sent[1..]) {
        let model = u64::try_from(index - 2002).map_or(Complex::ZERO, |index| burst.sample(index));
        let model = calibration.apply(model);
        assert_eq!(
            *sample,
            Complex::new(round(model.re), round(model.im)),
            "sample {index}"
        );
    }
    assert!(sent.len() as u64 > 2002 + burst.sample_count());

    bench.start(&[slot], &[last(step(0, 0))]);
    bench.through_a_burst();
    bench.scope().assert_sent(&[slot]);
}

#[test]
fn a_message_that_is_replaced_at_every_poll_is_reported_as_it_went() {
    let frames = [
        FGB_TEST,
        FGB_SELF_TEST,
        "FFFED090FD15E0059FEFFC28BEB861F0FABE",
    ]
    .map(|hex| hex.parse().unwrap());
    let (mut bench, mut reported, mut polls) = (Bench::quick(), Vec::new(), 0);
    let cues = (0..5).map(|n| cue(30 + 47 * n, quick::slot(FGB_TEST, 0.0)));
    let refresh = |now: Duration, next: &sar406_link::Cue| {
        assert!(
            now < next.start + ms(2),
            "{now:?} is after {:?}",
            next.start
        );
        polls += 1;
        Some(frames[polls % 3])
    };
    let watch = |progress: Progress<'_>| {
        match progress {
            Progress::Sent(cue) => reported.push(cue.slot),
            Progress::Unverified(_) => panic!("a signature was missed"),
            _ => {}
        }
        ControlFlow::Continue(())
    };
    bench.host.play_live(cues, refresh, watch).unwrap();
    bench.scope().assert_sent(&reported);
    assert!(
        frames[1..]
            .iter()
            .any(|frame| reported.iter().any(|slot| slot.frame == *frame))
    );
}

/// A board that understands only the first six commands, as those of the first release do.
struct Released(Board);

impl Port for Released {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut deframer = Deframer::default();
        let mut body = bytes.iter().find_map(|byte| deframer.push(*byte)).unwrap();
        assert!(
            body[2] != 2 || body[4] & 0x40 == 0,
            "a slot has the flag that was never to be set"
        );
        body[2] = body[2].min(7);
        self.0.send(&frame(&body))
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        self.0.receive(timeout)
    }

    fn now(&self) -> Duration {
        self.0.now()
    }

    fn reply_timeout(&self) -> Duration {
        self.0.reply_timeout()
    }
}

#[test]
fn an_older_bitstream_is_still_driven_and_is_never_given_a_dry_burst_or_trims() {
    let mut host = Host::connect(Released(quick_board())).unwrap();
    assert_eq!(host.health().unwrap(), None);
    assert_eq!(host.fit(Output::default()).unwrap(), Profile::default());
    assert!(matches!(host.fit(trimmed()), Err(HostError::TooOld(_))));
    assert!(matches!(
        host.check(&check_bursts()[2]),
        Err(HostError::TooOld(_))
    ));

    let (slot, mut unverified) = (quick::slot(FGB_TEST, 0.0), 0);
    let ending = host.play([cue(0, slot)], |progress| {
        unverified += u32::from(matches!(progress, Progress::Unverified(_)));
        ControlFlow::Continue(())
    });
    assert_eq!((ending.unwrap(), unverified), (Ending::Complete, 1));
    assert_eq!(host.command(Command::Status).unwrap().bursts_sent, 1);
    host.port().0.probe.assert_sent(&[slot]);
}
