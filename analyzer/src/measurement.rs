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

impl Verdict {
    /// Orders verdicts from the best to the worst.
    pub(crate) fn gravity(self) -> u8 {
        match self {
            Self::Pass => 0,
            Self::Unmeasurable => 1,
            Self::Fail => 2,
        }
    }
}

/// How many of some rows have each verdict.
#[derive(Default)]
pub(crate) struct Tally {
    pub pass: usize,
    pub fail: usize,
    pub unmeasurable: usize,
}

impl Tally {
    pub fn of<'a>(rows: impl IntoIterator<Item = &'a Measurement>) -> Self {
        let mut tally = Self::default();
        for row in rows {
            *match row.verdict {
                Verdict::Pass => &mut tally.pass,
                Verdict::Fail => &mut tally.fail,
                Verdict::Unmeasurable => &mut tally.unmeasurable,
            } += 1;
        }
        tally
    }

    /// A fail if any row fails, and a pass only if most were measured.
    pub fn verdict(&self) -> Verdict {
        match self.fail {
            1.. => Verdict::Fail,
            0 if self.pass > self.unmeasurable => Verdict::Pass,
            0 => Verdict::Unmeasurable,
        }
    }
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
            (Some(min), Some(max)) if min == max => format!("exactly {min}"),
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
    /// What else helps to read the row, such as the channel that a carrier is measured from.
    pub detail: Option<String>,
    /// What the value is counted from, where that differs from burst to burst.
    #[serde(skip)]
    pub(crate) datum: f64,
    #[serde(skip)]
    decimals: usize,
    #[serde(skip)]
    needs_clear_air: bool,
    #[serde(skip)]
    survives_distortion: bool,
}

impl Measurement {
    /// The value to a fitting number of places, with its bounds if they show in those: as
    /// `1.100 ±0.005` or, where they are uneven, as `115.6 (115.2 to 123.1)`.
    pub fn value_text(&self) -> String {
        let (Some(value), Some(low), Some(high)) = (self.value, self.low, self.high) else {
            return "-".into();
        };
        let (below, above) = ((value - low).abs(), (high - value).abs());
        let farther = below.max(above);
        let text = |number| self.number_text(number);
        if farther < self.half_digit() {
            text(value)
        } else if (above - below).abs() < self.half_digit().max(0.05 * farther) {
            format!("{} ±{}", text(value), text(farther))
        } else {
            format!("{} ({} to {})", text(value), text(low), text(high))
        }
    }

    /// The note and the detail together, if there is either.
    pub fn remark(&self) -> Option<String> {
        let parts: Vec<_> = self
            .note
            .into_iter()
            .chain(self.detail.as_deref())
            .collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    /// A number to the places of this row. One that rounds to zero has no sign.
    pub(crate) fn number_text(&self, number: f64) -> String {
        let is_zero = number.abs() <= self.half_digit();
        format!("{:.*}", self.decimals, if is_zero { 0.0 } else { number })
    }

    fn half_digit(&self) -> f64 {
        0.5 * 0.1_f64.powi(self.decimals as i32)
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

    pub(crate) fn erase_if_distorted(&mut self, reason: &'static str) {
        if !self.survives_distortion {
            self.erase(reason);
        }
    }

    /// A reason that was given first stays, since a distorted burst's spurs can pass for bursts.
    pub(crate) fn erase_if_overlapped(&mut self) {
        if self.needs_clear_air && (self.value.is_some() || self.note.is_none()) {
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
    survives_distortion: bool,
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
            survives_distortion: false,
        }
    }

    /// Marks a quantity that an overlapping burst spoils without showing in its uncertainty.
    pub const fn in_clear_air(mut self) -> Self {
        self.needs_clear_air = true;
        self
    }

    /// Marks a quantity that clipping and the like leave as it is.
    pub const fn despite_distortion(mut self) -> Self {
        self.survives_distortion = true;
        self
    }

    pub const fn with_limit(mut self, limit: Limit) -> Self {
        self.limit = limit;
        self
    }

    pub fn is_for(&self, measurement: &Measurement) -> bool {
        self.key == measurement.key
    }

    pub fn judge(&self, reading: Reading) -> Measurement {
        self.judge_or(reading, "the limit is within the uncertainty")
    }

    /// `doubt` is the note of a row whose bounds lie on both sides of the limit.
    pub fn judge_or(&self, reading: Reading, doubt: &'static str) -> Measurement {
        let reading = reading.and_then(|estimate| {
            let sound = [estimate.value, estimate.low, estimate.high].map(f64::is_finite);
            if sound == [true; 3] {
                Ok(estimate)
            } else {
                Err(TOO_NOISY)
            }
        });
        let (verdict, note) = match reading.map(|found| self.limit.judge(found.low, found.high)) {
            Ok(Verdict::Unmeasurable) => (Verdict::Unmeasurable, Some(doubt)),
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
            detail: None,
            datum: 0.0,
            decimals: self.decimals,
            needs_clear_air: self.needs_clear_air,
            survives_distortion: self.survives_distortion,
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
