//! Unbounded proofs of the properties in properties.sv, by temporal induction in yosys.
//!
//! Each proof keeps only the blocks that guard its property. Every other block's outputs may do
//! anything at any clock, so the property holds however those blocks fail.

use std::fs;
use std::sync::LazyLock;
use std::time::Duration;

use sar406_bsp::timing::WatchdogLimits;
use sar406_bsp::{Program, gateware};
use tempfile::TempDir;

use crate::chip::try_tool;

/// The front end, and the on-time, pause and lockout in clocks that it is held to.
struct Design {
    verilog: String,
    clocks: [u64; 3],
}

impl Design {
    fn new(limits: WatchdogLimits, clocks: [u64; 3]) -> Self {
        Self {
            verilog: gateware::front_end(&Program::default(), limits, "board"),
            clocks,
        }
    }

    fn without(&self, (guard, remains): Removal) -> Self {
        assert!(
            self.verilog.contains(guard),
            "the Verilog no longer has `{guard}`"
        );
        Self {
            verilog: self.verilog.replace(guard, remains),
            ..*self
        }
    }
}

/// 2 s, 0.25 s and 10 s, written out apart from the gateware's own figures.
static REAL: LazyLock<Design> = LazyLock::new(|| {
    Design::new(
        WatchdogLimits::BOARD,
        [100_000_000, 12_500_000, 500_000_000],
    )
});

/// Short enough for a search from power-up to reach a violation.
static TINY: LazyLock<Design> = LazyLock::new(|| {
    let [on_time, pause, lockout] = [100, 60, 120].map(Duration::from_nanos);
    Design::new(
        WatchdogLimits {
            on_time,
            pause,
            lockout,
        },
        [5, 3, 6],
    )
});

/// Text in the generated Verilog, and what stands there once the guard is removed.
type Removal = (&'static str, &'static str);

struct Claim {
    property: &'static str,
    lemmas: &'static str,
    /// The most clocks that the induction may look back.
    depth: u32,
    blocks: &'static [&'static str],
    guards: &'static [Removal],
}

impl Claim {
    /// Proves the claim for the real gateware. Then, for each guard removed, the same proof must
    /// fail, and a run from power-up must be found that breaks the property itself, not a lemma.
    fn check(&self) {
        let induction = format!("-tempinduct -maxsteps {}", self.depth);
        let prove = |design: &Design| self.solve(design, self.lemmas, &induction);
        let search =
            |design: &Design| self.solve(design, "no_lemmas", "-tempinduct-baseonly -maxsteps 12");
        let log = prove(&REAL);
        assert!(log.contains("Induction step proven: SUCCESS!"), "{log}");
        let log = search(&TINY);
        assert!(
            log.contains("proved base case for 12 steps: SUCCESS!"),
            "{log}"
        );

        for &guard in self.guards {
            let log = prove(&REAL.without(guard));
            assert!(
                log.contains("FAIL!") || log.contains("proof failed"),
                "{guard:?}: {log}"
            );
            let log = search(&TINY.without(guard));
            assert!(
                log.contains("model found for base case: FAIL!"),
                "{guard:?}: {log}"
            );
        }
    }

    /// Returns the solver's verdicts.
    fn solve(&self, design: &Design, lemmas: &str, method: &str) -> String {
        let (mut kept, mut cut, mut cut_blocks) = (String::new(), String::new(), String::new());
        for text in design.verilog.split("\nmodule ").skip(1) {
            let name = &text[..text.find('(').unwrap()];
            match name.split('$').skip(1).collect::<Vec<_>>()[..] {
                [] => {
                    let properties = concat!(include_str!("properties.sv"), "endmodule");
                    kept += &format!("\nmodule {}", text.replace("endmodule", properties));
                }
                [block, ..] if self.blocks.contains(&block) => {
                    kept += &format!("\nmodule {text}");
                }
                [block] => {
                    let ports = text.lines().filter(|line| {
                        matches!(line.split_whitespace().next(), Some("input" | "output"))
                    });
                    let header = text.lines().next().unwrap();
                    cut += &format!("module {header}{}\nendmodule\n", ports.collect::<String>());
                    cut_blocks += &format!(" board/{block}");
                }
                _ => {}
            }
        }
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("kept.sv"), kept).unwrap();
        fs::write(folder.path().join("cut.v"), cut).unwrap();
        let [on_time, pause, lockout] = design.clocks;
        // Every register powers up at zero, but one that a lemma names loses that in `flatten`.
        let script = format!(
            "read_verilog -lib cut.v; read_verilog -formal -D{} -D{lemmas} -DON_TIME={on_time} \
             -DPAUSE={pause} -DLOCKOUT={lockout} kept.sv; hierarchy -top board; proc; \
             cutpoint{cut_blocks}; flatten; delete -output; opt_clean; check -assert; opt -fast; \
             select -assert-min 1 t:$assert; sat -set-init-zero -prove-asserts {method}",
            self.property
        );
        let output = try_tool(folder.path(), "yosys", &["-p", &script]);
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        let verdicts = log
            .lines()
            .filter(|line| line.contains('!') || line.contains("proof"));
        verdicts.collect::<Vec<_>>().join("\n")
    }
}

#[test]
fn transmitter_enable_is_never_high_for_more_than_two_seconds() {
    Claim {
        property: "on_time",
        lemmas: "watchdog_lemmas",
        depth: 6,
        blocks: &["watchdog"],
        guards: &[
            ("if (elapsed$q == on_time_end)", "if (0)"),
            (
                "tx_enable = watchdog$enable",
                "tx_enable = control$transmit",
            ),
        ],
    }
    .check();
}

#[test]
fn a_pause_follows_every_transmission_and_a_lockout_every_cut() {
    Claim {
        property: "pause",
        lemmas: "watchdog_lemmas",
        depth: 6,
        blocks: &["watchdog"],
        guards: &[
            ("if (elapsed$q == pause_end)", "if (1)"),
            ("if (elapsed$q == lockout_end)", "if (1)"),
        ],
    }
    .check();
}

#[test]
fn the_outputs_are_at_zero_without_transmitter_enable() {
    Claim {
        property: "silence",
        lemmas: "no_lemmas",
        depth: 28,
        blocks: &["watchdog", "timebase", "dac", "i_pin", "q_pin"],
        guards: &[
            ("dac$enable = watchdog$enable", "dac$enable = 1"),
            ("q_pin$enable = watchdog$enable", "q_pin$enable = 1"),
        ],
    }
    .check();
}

#[test]
fn nothing_is_transmitted_unasked_or_in_reset() {
    Claim {
        property: "idle",
        lemmas: "idle_lemmas",
        depth: 6,
        blocks: &["watchdog", "control"],
        guards: &[
            ("if (go && ~stop)", "if (~stop)"),
            ("link$stop || inputs$reset", "link$stop"),
        ],
    }
    .check();
}

#[test]
fn only_a_harmless_message_is_transmitted_unarmed() {
    Claim {
        property: "interlock",
        lemmas: "no_lemmas",
        depth: 6,
        blocks: &["watchdog", "control"],
        guards: &[
            ("objection = not_harmless", "objection = 0"),
            ("objection = disarmed", "objection = 0"),
        ],
    }
    .check();
}

#[test]
fn the_button_resets_and_the_jumper_disarms_within_three_clocks() {
    Claim {
        property: "pins",
        lemmas: "no_lemmas",
        depth: 6,
        blocks: &["inputs"],
        guards: &[
            ("armed = jumper$settled", "armed = 1"),
            ("reset = ~button$settled", "reset = 0"),
        ],
    }
    .check();
}
