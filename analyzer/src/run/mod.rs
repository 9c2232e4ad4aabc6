//! One beacon over a whole recording, as a laboratory reports it.

mod figure;
mod stability;
mod trials;

use sar406_beacon::{Generation, HexId};
use serde::Serialize;

pub use self::figure::Figure;
use crate::burst::{Burst, beacon_text, displayed, lower_case};
use crate::hearing::Hearing;
use crate::measurement::{Measurement, Tally, Verdict, by_key};
use crate::options::Options;
use crate::schedule::Schedule;

/// All the bursts that have one hex ID, judged together.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The beacon.
    #[serde(serialize_with = "displayed")]
    pub hex_id: HexId,
    /// The standard that it follows.
    #[serde(serialize_with = "lower_case")]
    pub generation: Generation,
    /// How many of its bursts were heard, self-tests included.
    pub bursts: usize,
    /// How many of those were self-tests.
    pub self_tests: usize,
    /// Each measurement of a burst, over all of them.
    #[serde(serialize_with = "figure::by_key")]
    pub figures: Vec<Figure>,
    /// What only the run as a whole shows, apart from its [`Schedule`].
    #[serde(serialize_with = "by_key")]
    pub measurements: Vec<Measurement>,
    /// A fail if any row of its bursts, its schedule or itself fails, or a burst was not decoded
    /// whole. A pass only if most rows were measured.
    pub verdict: Verdict,
    #[serde(skip)]
    name: String,
}

impl Run {
    /// `bursts` are one beacon's, and `alerts_heard` says whether any beacon's alerts were heard.
    pub(crate) fn new(
        bursts: &[&Burst],
        schedule: Option<&Schedule>,
        alerts_heard: bool,
        (hearing, options): (&Hearing, &Options),
    ) -> Option<Self> {
        let message = bursts.first()?.message()?;
        let (self_tests, alerts): (Vec<&Burst>, Vec<_>) =
            bursts.iter().partition(|burst| burst.self_test);
        let mut measurements = stability::rows(&alerts, options);
        measurements.extend(trials::first_burst_delay(&alerts, hearing, options));
        measurements.extend(trials::position_error(bursts, options));
        if !self_tests.is_empty() {
            measurements.push(trials::self_test_position(&self_tests, options));
            let strangers = if alerts.is_empty() {
                self_tests.len()
            } else {
                0
            };
            measurements.extend(alerts_heard.then(|| trials::self_test_id(strangers, options)));
        }
        let rows = (bursts.iter().flat_map(|burst| &burst.measurements))
            .chain(schedule.into_iter().flat_map(Schedule::rows))
            .chain(&measurements);
        let tally = Tally::of(rows);
        Some(Self {
            hex_id: message.hex_id(),
            generation: message.hex_id().generation(),
            bursts: bursts.len(),
            self_tests: self_tests.len(),
            // A self-test may be shorter, so the limits shown are the alerts'.
            figures: Figure::of_each_row(&[alerts, self_tests].concat()),
            verdict: match bursts.iter().all(|burst| burst.frame.is_some()) {
                true => tally.verdict(),
                false => Verdict::Fail,
            },
            measurements,
            name: beacon_text(message),
        })
    }

    /// The measurement of the whole run with this key, such as `medium_term_residual_ppb`.
    pub fn measurement(&self, key: &str) -> Option<&Measurement> {
        self.measurements.iter().find(|row| row.key == key)
    }

    /// The figure with this key, such as `evm_percent`.
    pub fn figure(&self, key: &str) -> Option<&Figure> {
        self.figures.iter().find(|figure| figure.key == key)
    }

    /// The beacon's ID, type and country.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One sentence that counts the bursts and gives the verdict.
    pub fn summary(&self) -> String {
        let plural = if self.bursts == 1 { "" } else { "s" };
        let self_tests = match self.self_tests {
            0 => String::new(),
            count => format!(" (self-tests: {count})"),
        };
        let verdict = match self.verdict {
            Verdict::Pass => "passes",
            Verdict::Fail => "FAILS",
            Verdict::Unmeasurable => "nothing fails, but too few rows were measured for a pass",
        };
        format!(
            "{} {} burst{plural}{self_tests}: {verdict}.",
            self.bursts, self.generation
        )
    }
}
