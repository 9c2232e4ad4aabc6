//! Two-way messages: T.018 4.5.17.

use super::*;
use crate::support::*;

const TWO_WAY: &str = "type = 'plb'; rls = true; two_way = true";

fn with_questions(events: &str) -> Script {
    let mut script = script(events);
    script.setup.initial_questions = vec![1, 2, 3, 4, 5, 6];
    script
}

/// The slots of each field 4, as "question:answer". With seed 1, field 4 comes at about 1, 11 and
/// 21 s, and from then on about once a minute.
fn slots(beacon: &Beacon, events: &str, count: usize) -> Vec<String> {
    let describe = |burst: Transmission| {
        let slot = |first| {
            (
                number(&burst.frame, first, first + 6),
                number(&burst.frame, first + 7, first + 10),
            )
        };
        let used = [170, 181, 192]
            .map(slot)
            .into_iter()
            .filter(|&slot| slot != (0, 0));
        used.map(|(question, answer)| format!("{question}:{answer}"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let all = timeline(beacon, &with_questions(events)).bursts();
    all.step_by(2).take(count).map(describe).collect()
}

#[test]
fn an_acknowledged_initial_question_is_sent_five_more_times_without_its_answer() {
    let events = "answer 1 with 7 at 5; acknowledge answer 1 at 25; acknowledge answer 1 at 100";
    assert_eq!(
        slots(&sgb(TWO_WAY), events, 10),
        ["", "1:7", "1:7", "1:0", "1:0", "1:0", "1:0", "1:0", "", ""]
    );
}

#[test]
fn a_follow_on_question_is_confirmed_then_answered_then_dropped() {
    let events = "question 90 at 5; answer 90 with 15 at 15; acknowledge answer 90 at 25";
    assert_eq!(
        slots(&sgb(TWO_WAY), events, 5),
        ["", "90:0", "90:15", "", ""]
    );
    for burst in bursts(&sgb(TWO_WAY), &script(events), 0..200)
        .iter()
        .step_by(2)
    {
        assert_eq!(burst.frame.bit(167), burst.start > seconds(5));
    }
}

/// T.018 4.5.17.2.2 e and f.
#[test]
fn an_answer_outlasts_a_repeat_of_its_question() {
    let events = "question 9 at 4; answer 9 with 1 at 5; question 9 at 6; \
        acknowledge answer 9 at 25; question 9 at 26";
    assert_eq!(slots(&sgb(TWO_WAY), events, 4), ["", "9:1", "9:1", "9:0"]);
}

#[test]
fn six_answers_rotate_three_at_a_time() {
    let events: String = (1..=6)
        .map(|number| format!("answer {number} with {number} at 0;"))
        .collect();
    let (first, second) = ("1:1 2:2 3:3", "4:4 5:5 6:6");
    assert_eq!(
        slots(&sgb(TWO_WAY), &events, 4),
        [first, second, first, second]
    );
}

#[test]
fn a_follow_on_question_displaces_the_newest_answer_and_alternates_with_it() {
    let events =
        "answer 1 with 1 at 0; answer 2 with 1 at 0; answer 3 with 1 at 0; question 9 at 5";
    let (old, new) = ("1:1 2:1 3:1", "1:1 2:1 9:0");
    assert_eq!(slots(&sgb(TWO_WAY), events, 4), [old, new, old, new]);
}

#[test]
fn an_answer_is_sent_even_if_its_acknowledgement_comes_too_soon() {
    let events = "question 9 at 4; answer 9 with 1 at 5; acknowledge answer 9 at 6";
    assert_eq!(slots(&sgb(TWO_WAY), events, 3), ["", "9:1", "9:1"]);
}

#[test]
fn a_question_in_the_message_given_can_be_answered_and_is_gone_at_the_next_activation() {
    let beacon = sgb(&format!("{TWO_WAY}; question_c = 40"));
    let events = "answer 40 with 2 at 5; switch off at 20; activate at 60";
    assert_eq!(slots(&beacon, events, 3), ["40:0", "40:2", ""]);
}

#[test]
fn an_impossible_exchange_is_named_with_its_clause() {
    use BeaconError::*;
    for (events, reason) in [
        ("answer 9 with 1 at 5", NoQuestion(9)),
        ("answer 2 with 1 at 5; answer 1 with 1 at 6", NoQuestion(1)),
        (
            "question 9 at 61min; answer 9 with 1 at 62min",
            NoQuestion(9),
        ),
        ("question 9 at 5; answer 1 with 1 at 6", QuestionFirst(9)),
        (
            "question 9 at 5; question 8 at 6; answer 8 with 1 at 7",
            QuestionFirst(9),
        ),
        ("question 9 at 5; acknowledge answer 9 at 6", NoAnswer(9)),
        ("question 128 at 5", DialogueNumber),
        ("answer 1 with 0 at 5", DialogueNumber),
        ("answer 1 with 16 at 5", DialogueNumber),
        ("switch off at 5; answer 1 with 1 at 6", NotActive),
    ] {
        assert_impossible(sgb(TWO_WAY), &with_questions(events), reason);
    }
    assert_impossible(
        sgb("type = 'plb'; rls = true"),
        &script("question 1 at 5"),
        NotTwoWay,
    );
}

#[test]
fn an_initial_question_cannot_be_answered_twice() {
    let events = with_questions("answer 1 with 7 at 5; answer 1 with 8 at 6");
    assert_impossible(sgb(TWO_WAY), &events, BeaconError::NoQuestion(1));
}
