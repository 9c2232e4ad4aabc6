//! Unbounded proofs of the properties in properties.sv and harmless.sv, for both front ends.
//!
//! Each proof keeps only the blocks that guard its property. Every other block's outputs may do
//! anything at any clock, so the property holds however those blocks fail.

use std::sync::LazyLock;
use std::time::Duration;

use sar406_hdl::front_end::{Design, verilog};
use sar406_link::timing::{Clocking, WatchdogLimits};
use sar406_link::{FrontEnd, Program};

use crate::prover::Problem;

const DAC: usize = 0;
const RADIO: usize = 1;

/// Each front end, and the macros that give the limits that they are held to, in clocks.
struct Subject {
    verilog: [String; 2],
    limits: &'static str,
}

impl Subject {
    fn new(watchdog: WatchdogLimits, limits: &'static str) -> Self {
        let mut design = Design::new(Clocking::CU, Program::default());
        design.limits = watchdog;
        // Whether a slot is filled guards nothing here, and a load is too long for a search to see.
        let free = |kind| {
            replace(
                &verilog(kind, &design, "board"),
                ("filled = loader$filled", "filled = $anyseq"),
            )
        };
        Self {
            verilog: [FrontEnd::Dac, FrontEnd::Sx1255].map(free),
            limits,
        }
    }
}

/// 2 s, 0.25 s and 10 s, written out apart from the gateware's own figures.
static REAL: LazyLock<Subject> = LazyLock::new(|| {
    Subject::new(
        WatchdogLimits::BOARD,
        "-DON_TIME=100000000 -DPAUSE=12500000 -DLOCKOUT=500000000",
    )
});

/// Short enough for a search from power-up to reach a violation.
static TINY: LazyLock<Subject> = LazyLock::new(|| {
    let [on_time, pause, lockout] = [100, 60, 120].map(Duration::from_nanos);
    Subject::new(
        WatchdogLimits {
            on_time,
            pause,
            lockout,
        },
        "-DON_TIME=5 -DPAUSE=3 -DLOCKOUT=6",
    )
});

/// Text in the generated Verilog, and what stands there once the guard is removed.
type Removal = (&'static str, &'static str);

fn replace(verilog: &str, (guard, remains): Removal) -> String {
    assert!(
        verilog.contains(guard),
        "the Verilog no longer has `{guard}`"
    );
    verilog.replace(guard, remains)
}

struct Claim {
    property: &'static str,
    lemmas: &'static str,
    /// The guards are removed from the first.
    front_ends: &'static [usize],
    /// The most clocks that the induction may look back.
    depth: u32,
    blocks: &'static [&'static str],
    guards: &'static [Removal],
    /// Guards whose loss shows only after a load, too late for the search.
    deep_guards: &'static [Removal],
}

const CLAIM: Claim = Claim {
    property: "",
    lemmas: "no_lemmas",
    front_ends: &[DAC, RADIO],
    depth: 6,
    blocks: &["station$watchdog", "station$control"],
    guards: &[],
    deep_guards: &[],
};

impl Claim {
    /// Proves the claim for the real gateware. Then, for each guard removed, the same proof must
    /// fail, and a run from power-up must be found that breaks the property itself, not a lemma.
    fn check(&self) {
        let prove = |verilog: &str| {
            self.ask(verilog, &REAL, self.lemmas, |problem| {
                problem.prove(self.depth)
            })
        };
        let is_broken = |verilog: &str| {
            self.ask(verilog, &TINY, "no_lemmas", |problem| {
                problem.is_broken_within(12)
            })
        };
        for &front_end in self.front_ends {
            assert_eq!(prove(&REAL.verilog[front_end]), Ok(()));
        }
        let [real, tiny] = [&REAL, &TINY].map(|subject| &subject.verilog[self.front_ends[0]]);
        assert!(!is_broken(tiny));
        for &guard in self.guards.iter().chain(self.deep_guards) {
            assert!(prove(&replace(real, guard)).is_err(), "{guard:?}");
        }
        for &guard in self.guards {
            assert!(is_broken(&replace(tiny, guard)), "{guard:?}");
        }
    }

    fn ask<T>(
        &self,
        verilog: &str,
        subject: &Subject,
        lemmas: &str,
        question: impl Fn(&Problem) -> T,
    ) -> T {
        question(&Problem {
            verilog,
            top: "board",
            blocks: self.blocks,
            properties: concat!(include_str!("properties.sv"), include_str!("harmless.sv")),
            macros: &format!("-D{} -D{lemmas} {}", self.property, subject.limits),
        })
    }
}

#[test]
fn transmitter_enable_is_never_high_for_more_than_two_seconds() {
    Claim {
        property: "on_time",
        lemmas: "watchdog_lemmas",
        blocks: &["station$watchdog"],
        guards: &[
            ("if (elapsed$q == on_time_end)", "if (0)"),
            ("enable = watchdog$enable", "enable = control$transmit"),
        ],
        ..CLAIM
    }
    .check();
}

#[test]
fn a_pause_follows_every_transmission_and_a_lockout_every_cut() {
    Claim {
        property: "pause",
        lemmas: "watchdog_lemmas",
        blocks: &["station$watchdog"],
        guards: &[
            ("if (elapsed$q == pause_end)", "if (1)"),
            ("if (elapsed$q == lockout_end)", "if (1)"),
        ],
        ..CLAIM
    }
    .check();
}

#[test]
fn the_dacs_are_at_zero_without_transmitter_enable() {
    Claim {
        property: "silence",
        front_ends: &[DAC],
        depth: 28,
        blocks: &[
            "station$watchdog",
            "station$timebase",
            "dac",
            "i_pin",
            "q_pin",
        ],
        guards: &[
            ("dac$enable = station$enable", "dac$enable = 1"),
            ("q_pin$enable = station$enable", "q_pin$enable = 1"),
        ],
        ..CLAIM
    }
    .check();
}

#[test]
fn the_sx1255_is_in_reset_without_transmitter_enable_and_after_any_fault_is_raised() {
    Claim {
        property: "radio",
        front_ends: &[RADIO],
        guards: &[
            ("radio_reset = ~station$enable", "radio_reset = 0"),
            ("check_failed :\n            fault", "check_failed : 0"),
        ],
        ..CLAIM
    }
    .check();
}

#[test]
fn nothing_is_transmitted_unasked_or_in_reset() {
    Claim {
        property: "idle",
        lemmas: "idle_lemmas",
        guards: &[
            ("if (go && ~stop)", "if (~stop)"),
            ("link$stop || inputs$reset", "link$stop"),
        ],
        ..CLAIM
    }
    .check();
}

#[test]
fn an_unarmed_board_transmits_only_while_the_core_holds_a_self_test_or_a_test_coded_message() {
    Claim {
        property: "harmless",
        lemmas: "loader_lemmas",
        depth: 4,
        blocks: &[
            "station$watchdog",
            "station$control",
            "station$engine$loader",
            "station$engine$modulator$control",
        ],
        guards: &[
            ("? not_harmless", "? 0"),
            ("? disarmed", "? 0"),
            ("harmless = verdict$q", "harmless = 1"),
        ],
        deep_guards: &[
            ("number == 8'd43", "number == 8'd42"),
            ("is_test_coded$q && has_normal_sync$q", "is_test_coded$q"),
            ("loader$harmless && ~loader$busy", "loader$harmless"),
            ("halting$step0 || loader$busy", "halting$step0"),
        ],
        ..CLAIM
    }
    .check();
}

#[test]
fn a_dry_burst_never_meets_transmitter_enable() {
    Claim {
        property: "dry",
        blocks: &[
            "station$watchdog",
            "station$control",
            "station$engine$loader$reader",
            "station$engine$calibrator",
        ],
        deep_guards: &[
            ("dry || ~passed", "~passed"),
            ("calibrator$clear = halting", "calibrator$clear = 0"),
        ],
        ..CLAIM
    }
    .check();
}

#[test]
fn the_gate_stays_shut_unless_the_power_up_checks_first_verdict_is_a_pass() {
    Claim {
        property: "checked",
        lemmas: "checked_lemmas",
        guards: &[
            ("control$passed = passed$q", "control$passed = 1"),
            ("(~checked$q && ~engine$checking", "(~engine$checking"),
        ],
        ..CLAIM
    }
    .check();
}

#[test]
fn the_button_resets_and_the_jumper_disarms_within_three_clocks() {
    Claim {
        property: "pins",
        blocks: &["station$inputs"],
        guards: &[
            ("armed = jumper$settled", "armed = 1"),
            ("reset = ~button$settled", "reset = 0"),
        ],
        ..CLAIM
    }
    .check();
}
