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
    pub const fn exact(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
        }
    }

    pub fn normal(value: f64, sigma: f64) -> Self {
        Self::exact(value).widened(COVERAGE * sigma)
    }

    /// A count that is right if it `is_sure`, and may otherwise be less.
    pub fn count(count: usize, is_sure: bool) -> Self {
        Self {
            low: if is_sure { count as f64 } else { 0.0 },
            ..Self::exact(count as f64)
        }
    }

    /// Allows for a further error of at most this much.
    pub fn widened(self, error: f64) -> Self {
        Self {
            value: self.value,
            low: self.low - error,
            high: self.high + error,
        }
    }

    /// Allows for a further error of at most this share of the value.
    pub fn widened_by_share(self, share: f64) -> Self {
        let scaled = |bound: f64, sign: f64| bound + sign * share * bound.abs();
        Self {
            value: self.value,
            low: scaled(self.low, -1.0),
            high: scaled(self.high, 1.0),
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

    pub fn sum(self, other: Self) -> Self {
        self.less(other.times(-1.0))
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

    /// The greater of two quantities.
    pub fn max(self, other: Self) -> Self {
        Self {
            value: self.value.max(other.value),
            low: self.low.max(other.low),
            high: self.high.max(other.high),
        }
    }

    /// The distance to the farther bound.
    pub fn uncertainty(self) -> f64 {
        (self.value - self.low).max(self.high - self.value)
    }
}
