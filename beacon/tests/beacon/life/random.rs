//! Random events, and a checker that is written from the clauses and reads only bits and times.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use sar406_beacon::schedule::{Controller, HomerState, Input, Setup, Trigger};
use sar406_beacon::{Frame, ReturnLinkMessage};

use super::*;
use crate::nmea::fix_at;
use crate::support::*;

/// The keys of each beacon, with words that tell the checker what it is.
const BEACONS: [(&str, &str); 10] = [
    ("sgb homer", "type = 'plb'; homing = true; position = '1,2'"),
    ("sgb epirb rls", "type = 'epirb'; rls = true"),
    ("sgb two-way", "type = 'plb'; rls = true; two_way = true"),
    (
        "sgb elt homer rls",
        "type = 'elt'; homing = true; rls = true",
    ),
    ("sgb elt dt homer", "type = 'elt-dt'; homing = true"),
    ("sgb elt dt", "type = 'elt-dt'; position = '1,2'"),
    (
        "fgb elt homer",
        "protocol = 'standard-test'; data = 1; homing = true",
    ),
    ("fgb elt rls", FGB_RLS),
    ("fgb elt dt", FGB_ELT_DT),
    (
        "fgb elt dt operator",
        "protocol = 'elt-dt'; test_identity = 'ones'; rotating_operator = 'ZGA'",
    ),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rule {
    Sgb,
    Fgb,
    FgbGSwitch,
    InFlight,
    AfterCrash,
    Cancellation,
}

/// The bursts since an activation, a crash or the order to cancel. Times are in milliseconds.
#[derive(Clone, Copy, Debug)]
struct Run {
    rule: Rule,
    since: u64,
    sent: u64,
    regular: u64,
    last_regular: u64,
    last_frame: Option<Frame>,
}

#[derive(Default)]
struct Checker {
    words: Vec<&'static str>,
    is_combined: bool,
    moffset: u64,
    run: Option<Run>,
    activation: u64,
    triggers: Vec<Trigger>,
    switched_off: Option<u64>,
    self_test_due: bool,
    acknowledged: bool,
    homer_has_failed: bool,
    /// When the homer's wait began.
    homer_called: Option<u64>,
    homer: HomerState,
    last_burst: Option<u64>,
}

impl Checker {
    fn is(&self, word: &str) -> bool {
        self.words.contains(&word)
    }

    fn is_alerting(&self) -> bool {
        self.run.is_some_and(|run| run.rule != Rule::Cancellation)
    }

    fn begin(&mut self, rule: Rule, since: u64) {
        self.run = Some(Run {
            rule,
            since,
            sent: 0,
            regular: 0,
            last_regular: 0,
            last_frame: None,
        });
    }

    fn raise(&mut self, now: u64, trigger: Trigger) {
        if !self.is_alerting() {
            (self.activation, self.acknowledged, self.self_test_due) = (now, false, false);
            self.homer_called = Some(now).filter(|_| !self.is("dt"));
            self.switched_off = None;
            let rule = match trigger {
                _ if self.is("dt") => Rule::InFlight,
                _ if self.is("sgb") => Rule::Sgb,
                Trigger::Automatic => Rule::FgbGSwitch,
                _ => Rule::Fgb,
            };
            self.begin(rule, now);
        }
        let is_waiting = |run: Run| run.rule == Rule::Fgb && run.sent == 0;
        if trigger == Trigger::Automatic && self.run.is_some_and(is_waiting) {
            self.begin(Rule::FgbGSwitch, now);
        }
        self.triggers.retain(|&raised| raised != trigger);
        self.triggers.push(trigger);
    }

    fn can_cancel(&self) -> bool {
        self.is("sgb") || self.is("dt")
    }

    fn stop(&mut self, now: u64, cancels: bool) {
        self.triggers.clear();
        (self.run, self.homer_called) = (None, None);
        self.switched_off = Some(now).filter(|_| !cancels);
        if cancels {
            self.self_test_due = false;
            self.begin(Rule::Cancellation, now);
        }
    }

    /// T.018 4.5.9.2.1. The controller's clock is UTC.
    fn is_listening(&self, now: u64) -> bool {
        let into_window = (now + 3_600_000 - self.moffset * 60_000) % 3_600_000;
        let since = now - self.activation;
        since < 1_800_000
            || (since < 21_600_000 && into_window < 900_000 && since >= 1_800_000 + into_window)
    }

    /// Follows an input, and says whether the clauses allow it, where they alone decide.
    fn input(&mut self, now: u64, input: Input) -> Option<bool> {
        let cancels_when_off = self.is("elt") && self.can_cancel();
        let is_cancelling = self.run.is_some() && !self.is_alerting();
        match input {
            Input::Activate if !self.is_alerting() => self.raise(now, Trigger::Manual),
            Input::Raise(trigger) => self.raise(now, trigger),
            Input::Remove(trigger) if self.triggers.contains(&trigger) => {
                self.triggers.retain(|&raised| raised != trigger);
                if self.triggers.is_empty() {
                    self.stop(now, cancels_when_off);
                }
            }
            Input::Crash if self.is("elt") => {
                self.raise(now, Trigger::Automatic);
                let is_in_flight = self.run?.rule == Rule::InFlight;
                match (self.is("dt"), self.is_combined) {
                    (true, false) => self.begin(Rule::AfterCrash, now),
                    _ if !is_in_flight => {}
                    (true, true) if self.is("sgb") => self.begin(Rule::Sgb, now),
                    (true, true) => self.begin(Rule::FgbGSwitch, now),
                    _ => {}
                }
                self.homer_called.get_or_insert(now);
            }
            Input::SwitchOff if self.is_alerting() => self.stop(now, cancels_when_off),
            Input::SwitchOff | Input::Cancel if is_cancelling => {}
            Input::Cancel
                if self.can_cancel()
                    && (self.is_alerting()
                        || self.switched_off.is_some_and(|off| now - off <= 180_000)) =>
            {
                self.stop(now, true)
            }
            Input::Homer { works } if self.is("homer") => self.homer_has_failed = !works,
            Input::ReturnLink(_) => {
                self.acknowledged |= self.is_alerting() && self.is_listening(now)
            }
            Input::SelfTest if self.run.is_some() => return Some(false),
            Input::Activate
            | Input::Remove(_)
            | Input::Crash
            | Input::SwitchOff
            | Input::Cancel
            | Input::Homer { .. } => {
                return Some(false);
            }
            _ => return None,
        }
        Some(true)
    }

    /// T.001 2.2.1 and 4.5.10.3: how long after the burst before, if the next is an extra one.
    fn extra_delay(&self, run: &Run) -> Option<u64> {
        let has_extras =
            run.rule == Rule::InFlight || (run.rule == Rule::AfterCrash && run.sent < 95);
        match run.sent + 1 {
            _ if !has_extras || !self.is("operator") => None,
            26 | 33 | 40 => Some(5000),
            number => (number >= 62 && number % 31 == 0).then_some(15_000),
        }
    }

    /// When the next burst may start.
    fn due(&self, run: &Run) -> RangeInclusive<u64> {
        let half_minutes = if self.is("two-way") { 119 } else { 59 };
        let (least, most) = match (run.rule, run.regular) {
            _ if let Some(delay) = self.extra_delay(run) => (delay - 500, delay + 500),
            (Rule::Sgb, 0) if self.is("epirb") => (0, 8000),
            (Rule::FgbGSwitch, 0) => (0, 15_000),
            (Rule::Fgb, _) | (Rule::FgbGSwitch, 1..) => (47_500, 52_500),
            (_, 0) => (0, 5000),
            (Rule::Cancellation, _) => (9500, 10_500),
            (Rule::Sgb, ..6) => (4800, 5000),
            (Rule::Sgb, sent) if sent < 6 + half_minutes => (25_000, 35_000),
            (Rule::Sgb, _) => (115_000, 125_000),
            (Rule::AfterCrash, _) if run.sent >= 95 => (115_000, 125_000),
            (_, ..24) => (4800, 5000),
            (_, ..42) => (9800, 10_000),
            _ => (27_000, 30_000),
        };
        let from = if run.sent == 0 {
            run.since
        } else {
            run.last_regular
        };
        from + least..=from + most
    }

    fn burst(&mut self, now: u64, frame: Frame) {
        assert!(frame.is_harmless() && frame.has_valid_parity());
        assert_ne!(self.homer, HomerState::On, "T.018 4.5.3");
        assert!(
            self.last_burst
                .replace(now)
                .is_none_or(|last| now - last >= 2000)
        );
        if frame.is_self_test() {
            return assert!(std::mem::take(&mut self.self_test_due) && self.run.is_none());
        }
        let mut run = self.run.expect("a burst from a beacon that has stopped");
        assert!(self.due(&run).contains(&now), "{now} ms in {run:?}");
        let is_extra = self.extra_delay(&run).is_some();
        run.sent += 1;
        if !is_extra {
            (run.regular, run.last_regular) = (run.regular + 1, now);
        }
        match run.rule {
            Rule::Cancellation => {
                assert!(frame.decode().unwrap().is_cancellation());
                assert!(
                    run.last_frame
                        .replace(frame)
                        .is_none_or(|last| last == frame)
                );
            }
            _ if self.is("sgb") => self.sgb_alert(now, &run, &frame),
            _ => self.fgb_alert(now, &run, &frame, is_extra),
        }
        self.run = Some(run).filter(|run| run.rule != Rule::Cancellation || run.sent < 10);
    }

    /// Manual is 0, automatic 1, and external 2.
    fn latest_trigger(&self) -> u64 {
        let order = [Trigger::Manual, Trigger::Automatic, Trigger::External];
        order
            .iter()
            .position(|trigger| Some(trigger) == self.triggers.last())
            .unwrap() as u64
    }

    /// T.018 Tables 3.1, 3.3, 3.4, 3.5 and 3.10.
    fn sgb_alert(&self, now: u64, run: &Run, frame: &Frame) {
        let field = match run.sent % 2 {
            _ if self.is("dt") => 1,
            1 if self.is("rls") => 2,
            1 if self.is("two-way") => 4,
            _ => 0,
        };
        assert_eq!(number(frame, 155, 158), field);
        match field {
            0 => assert_eq!(
                [number(frame, 159, 164), number(frame, 194, 195)],
                [(now - self.activation) / 3_600_000, self.latest_trigger()]
            ),
            1 => assert_eq!(
                number(frame, 186, 189),
                [1, 4, 8][self.latest_trigger() as usize]
            ),
            2 => assert_eq!(frame.bit(170), self.acknowledged),
            _ => {}
        }
        // Between 30 s and 5 minutes, the homer may or may not have started (4.5.3).
        match self.homer_called.map_or(0, |called| now - called) {
            ..30_000 => assert_eq!(
                (frame.bit(41), self.homer),
                (self.is("homer"), HomerState::Off)
            ),
            300_000.. => {
                let works = self.is("homer") && !self.homer_has_failed;
                assert_eq!(
                    (frame.bit(41), self.homer == HomerState::Paused),
                    (works, works)
                );
            }
            _ => {}
        }
    }

    /// T.001 2.2.1, 4.5.6.1, 4.5.7.4 and 4.5.11.3.
    fn fgb_alert(&self, now: u64, run: &Run, frame: &Frame, is_extra: bool) {
        if self.is("rls") {
            assert_eq!(frame.bit(111), self.acknowledged);
        }
        if self.is("dt") {
            let is_operators_turn = match run.rule {
                Rule::FgbGSwitch => run.sent.is_multiple_of(2) && now - run.since < 300_000,
                _ => is_extra || (run.sent < 24 && run.sent % 4 == 2),
            };
            assert_eq!(
                number(frame, 113, 114) == 0,
                self.is("operator") && is_operators_turn
            );
            assert_eq!(number(frame, 107, 108), self.latest_trigger());
        }
    }
}

fn any_input() -> impl Strategy<Value = Input> {
    let trigger =
        || prop::sample::select(&[Trigger::Manual, Trigger::Automatic, Trigger::External][..]);
    let nobody = sgb("type = 'plb'").hex_id();
    prop_oneof![
        6 => prop::sample::select(vec![
            Input::Activate, Input::Crash, Input::SwitchOff, Input::Cancel, Input::SelfTest, Input::FixLost,
        ]),
        2 => trigger().prop_map(Input::Raise),
        2 => trigger().prop_map(Input::Remove),
        1 => any::<bool>().prop_map(|works| Input::Homer { works }),
        1 => (0..90_u64).prop_map(|degrees| Input::Fix(fix_at(0, &format!("{degrees},-{degrees}")))),
        2 => Just(Input::ReturnLink(ReturnLinkMessage::acknowledgement(nobody))),
        1 => (1..5_u8, 0..3).prop_map(|(question, step)| {
            [Input::Question(question), Input::Answer { question, answer: 1 }, Input::AcknowledgeAnswer(question)][step as usize]
        }),
    ]
}

/// Events come in flurries, and far enough apart to reach every stage.
fn any_life() -> impl Strategy<Value = Vec<(u64, Input)>> {
    let wait_ms = prop_oneof![6 => 0..6000_u64, 5 => 0..200_000_u64, 1 => 0..4_500_000_u64];
    prop::collection::vec((wait_ms, any_input()), 1..25)
}

fn check_life(
    index: usize,
    seed: u64,
    [cold_start, is_combined]: [bool; 2],
    life: Vec<(u64, Input)>,
) {
    let (words, keys) = BEACONS[index];
    let beacon = if words.starts_with("sgb") {
        sgb(keys)
    } else {
        fgb(keys)
    };
    let mut setup = Setup::default();
    (setup.cold_start, setup.is_combined) = (cold_start, is_combined && words.contains("dt"));
    setup.utc = Some(Duration::ZERO);
    let mut controller = Controller::new(&beacon, &setup, seed).unwrap();
    let mut checker = Checker {
        words: words.split(' ').collect(),
        is_combined: setup.is_combined,
        moffset: beacon.hex_id().moffset_min().into(),
        ..Checker::default()
    };
    let mut now = 0;
    for (wait_ms, mut input) in [(0, Input::Activate)].into_iter().chain(life) {
        now += wait_ms;
        let time = Duration::from_millis(now);
        while controller.next_due().is_some_and(|due| due < time) {
            match controller.poll(time - Duration::from_nanos(1)) {
                Some((start, Output::Burst(frame))) => {
                    let message = frame.decode().unwrap();
                    assert_eq!(
                        (message.hex_id(), message.forbidden_codings()),
                        (beacon.hex_id(), vec![])
                    );
                    checker.burst(start.as_millis() as u64, frame);
                }
                Some((_, Output::Homer(state))) => checker.homer = state,
                _ => {}
            }
        }
        assert!(
            checker
                .run
                .is_none_or(|run| now <= *checker.due(&run).end()),
            "a burst is overdue"
        );
        if let Input::ReturnLink(message) = &mut input {
            *message = ReturnLinkMessage::acknowledgement(beacon.hex_id());
        }
        let is_taken = controller.handle(time, input).is_ok();
        assert!(
            checker
                .input(now, input)
                .is_none_or(|is_allowed| is_allowed == is_taken),
            "{input} at {now} ms"
        );
        checker.self_test_due |= is_taken && input == Input::SelfTest;
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn every_life_keeps_to_the_clauses(index in 0..BEACONS.len(), seed: u64, setup: [bool; 2], life in any_life()) {
        check_life(index, seed, setup, life);
    }

    /// Any bits at all, with right or wrong parity, as long as they are harmless to begin with.
    #[test]
    fn no_event_makes_a_harmless_beacon_operational(
        noise in any::<[bool; 250]>(),
        index in 0..BEACONS.len(),
        flips in prop::collection::vec(25..=112_usize, 0..6),
        [is_noise, is_self_test, is_sound, cold_start]: [bool; 4],
        life in prop::collection::vec((0..20_000_u64, any_input()), 1..12),
    ) {
        let (words, keys) = BEACONS[index];
        let known = if words.starts_with("sgb") { sgb(keys) } else { fgb(keys) }.frame();
        let frame = flipped(if is_noise { from_bits(&noise[..known.bit_count()]) } else { known }, &flips);
        let frame = if is_sound { frame.with_valid_parity() } else { frame };
        let beacon = Beacon::from(if is_self_test || !frame.is_harmless() { frame.as_self_test() } else { frame });
        let mut setup = Setup::default();
        setup.cold_start = cold_start;
        let warm = |_| Controller::new(&beacon, &Setup::default(), 0);
        let mut controller = Controller::new(&beacon, &setup, 0).or_else(warm).unwrap();
        let mut now = Duration::ZERO;
        for (wait_ms, input) in life {
            now += Duration::from_millis(wait_ms);
            let _ = controller.handle(now, input);
            prop_assert!(controller.next_burst().is_none_or(|burst| burst.frame.is_harmless()));
            while let Some((_, output)) = controller.poll(now) {
                prop_assert!(!matches!(output, Output::Burst(frame) if !frame.is_harmless()));
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(5000))]

    #[test]
    #[ignore = "slow: run by scripts/test --full"]
    fn five_thousand_lives_keep_to_the_clauses(index in 0..BEACONS.len(), seed: u64, setup: [bool; 2], life in any_life()) {
        check_life(index, seed, setup, life);
    }
}
