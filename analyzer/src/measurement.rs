//! One row of the results: a value held against a limit.

use std::fmt;

use serde::Serialize;

use crate::estimate::{Reading, TOO_NOISY};

/// How a measurement stands against its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The value and all of its uncertainty are inside the limit.
    Pass,
    /// The value and all of its uncertainty are outside the limit.
    Fail,
    /// The recording does not tell. The measurement's note says why.
    Unmeasurable,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Fail => "FAIL",
            Self::Unmeasurable => "unmeasurable",
        })
    }
}

/// The values that a standard allows, in the unit of the measurement.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Limit {
    /// The least allowed value, if there is one.
    pub min: Option<f64>,
    /// The greatest allowed value, if there is one.
    pub max: Option<f64>,
}

impl Limit {
    pub(crate) const fn between(min: f64, max: f64) -> Self {
        Self {
            min: Some(min),
            max: Some(max),
        }
    }

    pub(crate) const fn at_most(max: f64) -> Self {
        Self {
            min: None,
            max: Some(max),
        }
    }

    pub(crate) const fn at_least(min: f64) -> Self {
        Self {
            min: Some(min),
            max: None,
        }
    }

    fn judge(self, low: f64, high: f64) -> Verdict {
        let min = self.min.unwrap_or(f64::NEG_INFINITY);
        let max = self.max.unwrap_or(f64::INFINITY);
        if low >= min && high <= max {
            Verdict::Pass
        } else if high < min || low > max {
            Verdict::Fail
        } else {
            Verdict::Unmeasurable
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match (self.min, self.max) {
            (Some(min), Some(max)) => format!("{min} to {max}"),
            (Some(min), None) => format!("at least {min}"),
            (None, Some(max)) => format!("at most {max}"),
            (None, None) => "none".into(),
        })
    }
}

/// A measured quantity, its limit and the verdict.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The name in JSON, such as `evm_percent`.
    #[serde(skip)]
    pub key: &'static str,
    /// The name for people.
    pub name: &'static str,
    /// The best estimate, if the recording gives one.
    pub value: Option<f64>,
    /// The least that the true value can be, allowing for five standard deviations of the noise and
    /// for what the method adds.
    pub low: Option<f64>,
    /// The most that it can be.
    pub high: Option<f64>,
    /// The unit of the value, its bounds and the limit. Empty for a ratio.
    pub unit: &'static str,
    /// What the standard allows.
    pub limit: Limit,
    /// Where it says so.
    pub clause: &'static str,
    /// How the value stands against the limit.
    pub verdict: Verdict,
    /// Why the quantity is unmeasurable.
    pub note: Option<&'static str>,
    #[serde(skip)]
    decimals: usize,
    #[serde(skip)]
    needs_clear_air: bool,
}

impl Measurement {
    /// The value to a fitting number of places, with its uncertainty if that shows in them.
    pub fn value_text(&self) -> String {
        let (Some(value), Some(low), Some(high)) = (self.value, self.low, self.high) else {
            return "-".into();
        };
        let places = self.decimals;
        let half_digit = 0.5 * 0.1_f64.powi(places as i32);
        let (below, above) = ((value - low).abs(), (high - value).abs());
        let farther = below.max(above);
        // A value that rounds to zero is shown without a sign.
        let value = if value.abs() < half_digit { 0.0 } else { value };
        if farther < half_digit {
            format!("{value:.places$}")
        } else if (above - below).abs() < half_digit.max(0.05 * farther) {
            format!("{value:.places$} ±{farther:.places$}")
        } else {
            format!("{value:.places$} +{above:.places$} -{below:.places$}")
        }
    }

    /// Takes the verdict back, for a reason that the uncertainty does not cover.
    pub(crate) fn withhold(&mut self, reason: &'static str) {
        self.verdict = Verdict::Unmeasurable;
        self.note = Some(reason);
    }

    /// Takes the value back as well.
    pub(crate) fn erase(&mut self, reason: &'static str) {
        self.withhold(reason);
        (self.value, self.low, self.high) = (None, None, None);
    }

    pub(crate) fn erase_if_overlapped(&mut self) {
        if self.needs_clear_air {
            self.erase("another burst is on the air");
        }
    }
}

/// What a standard asks of one quantity.
#[derive(Clone, Copy)]
pub(crate) struct Requirement {
    key: &'static str,
    name: &'static str,
    unit: &'static str,
    decimals: usize,
    limit: Limit,
    clause: &'static str,
    needs_clear_air: bool,
}

impl Requirement {
    pub const fn new(
        (key, name): (&'static str, &'static str),
        (unit, decimals): (&'static str, usize),
        limit: Limit,
        clause: &'static str,
    ) -> Self {
        Self {
            key,
            name,
            unit,
            decimals,
            limit,
            clause,
            needs_clear_air: false,
        }
    }

    /// Marks a quantity that an overlapping burst spoils without showing in its uncertainty.
    pub const fn in_clear_air(mut self) -> Self {
        self.needs_clear_air = true;
        self
    }

    pub const fn with_limit(mut self, limit: Limit) -> Self {
        self.limit = limit;
        self
    }

    pub fn judge(&self, reading: Reading) -> Measurement {
        let reading = reading.and_then(|estimate| {
            let sound = [estimate.value, estimate.low, estimate.high].map(f64::is_finite);
            if sound == [true; 3] {
                Ok(estimate)
            } else {
                Err(TOO_NOISY)
            }
        });
        let (verdict, note) = match reading.map(|found| self.limit.judge(found.low, found.high)) {
            Ok(Verdict::Unmeasurable) => (
                Verdict::Unmeasurable,
                Some("the limit is within the uncertainty"),
            ),
            Ok(verdict) => (verdict, None),
            Err(reason) => (Verdict::Unmeasurable, Some(reason)),
        };
        Measurement {
            key: self.key,
            name: self.name,
            value: reading.ok().map(|estimate| estimate.value),
            low: reading.ok().map(|estimate| estimate.low),
            high: reading.ok().map(|estimate| estimate.high),
            unit: self.unit,
            limit: self.limit,
            clause: self.clause,
            verdict,
            note,
            decimals: self.decimals,
            needs_clear_air: self.needs_clear_air,
        }
    }
}

/// Writes measurements as an object, each under its key.
pub(crate) fn by_key<S: serde::Serializer>(
    measurements: &[Measurement],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(measurements.iter().map(|row| (row.key, row)))
}
