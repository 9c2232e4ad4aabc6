//! One measurement over all of a beacon's bursts.

use serde::{Serialize, Serializer};

use crate::burst::Burst;
use crate::dsp::{deviation, mean};
use crate::measurement::{Limit, Measurement, Tally, Verdict};

/// The least and the greatest of one measurement over a run, its statistics and its verdict.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// The name in JSON, such as `evm_percent`.
    #[serde(skip)]
    pub key: &'static str,
    /// The name for people.
    pub name: &'static str,
    /// The least value, if any burst gave one.
    pub least: Option<f64>,
    /// The greatest.
    pub greatest: Option<f64>,
    /// Their mean.
    pub mean: Option<f64>,
    /// Their standard deviation, if two or more did.
    pub deviation: Option<f64>,
    /// The unit of these and of the limit.
    pub unit: &'static str,
    /// What the standard allows. Where that differs from burst to burst, as for a short self-test,
    /// the values are those of the bursts that have this limit.
    pub limit: Limit,
    /// Where it says so.
    pub clause: &'static str,
    /// In how many bursts it passed.
    pub passed: usize,
    /// In how many it failed.
    pub failed: usize,
    /// In how many it was unmeasurable.
    pub unmeasurable: usize,
    /// A fail if it failed in any burst, and a pass if it passed in all.
    pub verdict: Verdict,
    /// The first row with the worst verdict.
    #[serde(skip)]
    worst: Measurement,
}

impl Figure {
    pub(crate) fn of_each_row(bursts: &[&Burst]) -> Vec<Self> {
        let rows = bursts.iter().take(1).flat_map(|burst| &burst.measurements);
        let figure = |row: &Measurement| {
            let rows: Vec<_> = bursts
                .iter()
                .filter_map(|burst| burst.measurement(row.key))
                .collect();
            Self::new(&rows)
        };
        rows.filter_map(figure).collect()
    }

    fn new(rows: &[&Measurement]) -> Option<Self> {
        let worst = *rows.iter().rev().max_by_key(|row| row.verdict.gravity())?;
        let has_value = |row: &&&Measurement| row.value.is_some();
        let shown = [worst]
            .iter()
            .chain(rows)
            .find(has_value)
            .copied()
            .unwrap_or(worst);
        // A carrier may drift from one channel's side to another's, and is given from the one shown.
        let alike = rows
            .iter()
            .filter(|row| row.limit == shown.limit || row.datum != shown.datum);
        let values = alike.filter_map(|row| Some(row.value? + (row.datum - shown.datum)));
        let values: Vec<_> = values.collect();
        let tally = Tally::of(rows.iter().copied());
        Some(Self {
            key: worst.key,
            name: worst.name,
            least: values.iter().copied().reduce(f64::min),
            greatest: values.iter().copied().reduce(f64::max),
            mean: (!values.is_empty()).then(|| mean(values.iter().copied())),
            deviation: (values.len() > 1).then(|| deviation(&values)),
            unit: worst.unit,
            limit: shown.limit,
            clause: worst.clause,
            passed: tally.pass,
            failed: tally.fail,
            unmeasurable: tally.unmeasurable,
            verdict: worst.verdict,
            worst: worst.clone(),
        })
    }

    /// The least, the greatest, the mean and the deviation, each to a fitting number of places.
    pub fn value_texts(&self) -> [String; 4] {
        let text =
            |value: Option<f64>| value.map_or("-".into(), |value| self.worst.number_text(value));
        [self.least, self.greatest, self.mean, self.deviation].map(text)
    }

    /// In how many bursts it has its verdict, if not in all, and why.
    pub fn remark(&self) -> Option<String> {
        let all = self.passed + self.failed + self.unmeasurable;
        let count = match self.verdict {
            Verdict::Pass => self.passed,
            Verdict::Fail => self.failed,
            Verdict::Unmeasurable => self.unmeasurable,
        };
        let share = (count < all).then(|| format!("in {count} of {all} bursts"));
        let parts: Vec<_> = share.into_iter().chain(self.worst.remark()).collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

pub fn by_key<S: Serializer>(figures: &[Figure], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(figures.iter().map(|figure| (figure.key, figure)))
}
