//! A beacon's whole life, through the controller.

mod activation;
mod crash;
mod dialogue;
mod navigation;
mod random;
mod return_link;

use std::time::Duration;

use sar406_beacon::schedule::{Happening, Output, Script, Timeline, Transmission, parse_event};
use sar406_beacon::{Beacon, BeaconError};

const FGB_ELT_DT: &str = "protocol = 'elt-dt'; test_identity = 'zeros'";
const FGB_RLS: &str = "protocol = 'rls'; type = 'test'; tac = 949; serial = 1";
const FGB_TEST: &str = "protocol = 'standard-test'; data = 1";

fn seconds(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

/// Events are parted by `;` here.
fn script(events: &str) -> Script {
    let mut script = Script::default();
    let events = events.split(';').filter(|event| !event.is_empty());
    script.events = events.map(|event| parse_event(event).unwrap()).collect();
    script
}

fn timeline(beacon: &Beacon, script: &Script) -> Timeline {
    Timeline::new(beacon, script, 1).unwrap()
}

/// The bursts that start within a span of seconds.
fn bursts(beacon: &Beacon, script: &Script, span_s: std::ops::Range<u64>) -> Vec<Transmission> {
    let all = timeline(beacon, script).bursts();
    all.take_while(|burst| burst.start < seconds(span_s.end))
        .filter(|burst| burst.start >= seconds(span_s.start))
        .collect()
}

fn intervals_s(bursts: &[Transmission]) -> Vec<f64> {
    let interval = |pair: &[Transmission]| (pair[1].start - pair[0].start).as_secs_f64();
    bursts.windows(2).map(interval).collect()
}

/// From when to when something is on, in seconds, up to `end_s`.
fn spans(timeline: Timeline, end_s: u64, is_on: fn(Output) -> Option<bool>) -> Vec<(f64, f64)> {
    let (mut spans, mut since) = (Vec::new(), None);
    for (time, happening) in timeline.take_while(|(time, _)| *time < seconds(end_s)) {
        let Happening::Output(output) = happening else {
            continue;
        };
        match is_on(output) {
            Some(true) => since = Some(time.as_secs_f64()),
            Some(false) => spans.extend(since.take().map(|since| (since, time.as_secs_f64()))),
            None => {}
        }
    }
    spans.extend(since.map(|since| (since, end_s as f64)));
    spans
}

fn receiver(output: Output) -> Option<bool> {
    match output {
        Output::Receiver(is_on) => Some(is_on),
        _ => None,
    }
}

/// Requires that the last of the events is refused, for this reason and with a clause.
#[track_caller]
fn assert_impossible(beacon: Beacon, script: &Script, reason: BeaconError) {
    let error = Timeline::new(&beacon, script, 1).unwrap_err();
    assert_eq!(
        (error.event, error.reason),
        (script.events.len().checked_sub(1), reason),
        "{script:?}"
    );
    assert!(error.to_string().contains("(T.0"), "{error}");
}
