//! A measured value, with the bounds between which the true one lies.

/// Bounds stand this many standard deviations off: noise passes one in 3.5 million measurements.
pub const COVERAGE: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// An estimate, or why there is none.
pub type Reading = Result<Estimate, &'static str>;

pub const TOO_NOISY: &str = "too much noise";
pub const RATE_TOO_LOW: &str = "the sample rate is too low";

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
        }
    }

    pub fn normal(value: f64, sigma: f64) -> Self {
        Self::exact(value).widened(COVERAGE * sigma)
    }

    /// Allows for a further error of at most this much.
    pub fn widened(self, error: f64) -> Self {
        Self {
            value: self.value,
            low: self.low - error,
            high: self.high + error,
        }
    }

    /// Applies a function that only rises or only falls.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        let (a, b) = (function(self.low), function(self.high));
        let (low, high) = if a > b { (b, a) } else { (a, b) };
        Self {
            value: function(self.value),
            low,
            high,
        }
    }

    pub fn plus(self, term: f64) -> Self {
        self.map(|value| value + term)
    }

    pub fn times(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }

    pub fn less(self, other: Self) -> Self {
        Self {
            value: self.value - other.value,
            low: self.low - other.high,
            high: self.high - other.low,
        }
    }

    pub fn magnitude(self) -> Self {
        Self {
            value: self.value.abs(),
            low: self.low.max(-self.high).max(0.0),
            high: self.high.abs().max(self.low.abs()),
        }
    }

    /// The distance to the farther bound.
    pub fn uncertainty(self) -> f64 {
        (self.value - self.low).max(self.high - self.value)
    }
}
