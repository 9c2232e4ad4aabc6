//! What a receiver makes of a candidate.

use std::fmt;

use sar406_beacon::Generation;

use crate::burst::Burst;
use crate::dsp::Span;

pub enum Found {
    Burst(Box<Burst>),
    Unread(Unread),
}

/// Something like a burst, which cannot be decoded and measured as one.
pub struct Unread {
    pub generation: Generation,
    pub what: &'static str,
    pub span: Span,
    /// The power of an FGB carrier; for SGB, only good for comparing with another.
    pub power: f64,
    pub flaw: Flaw,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Flaw {
    CutAtStart { missing_s: f64 },
    CutAtEnd,
    Interrupted,
    NoSync { is_on_centre: bool },
}

impl Found {
    pub fn burst(&self) -> Option<&Burst> {
        match self {
            Self::Burst(burst) => Some(burst),
            Self::Unread(_) => None,
        }
    }

    /// A fit with nothing to hold on to leaves no frequency, and was not of a burst.
    pub fn measured(burst: Option<Burst>) -> Option<Self> {
        let burst = burst.filter(|burst| burst.offset_hz.is_finite())?;
        Some(Self::Burst(Box::new(burst)))
    }
}

impl Flaw {
    /// For a span that reaches out of the recording.
    pub fn cut(span: &Span) -> Self {
        if span.start < 0.0 {
            Self::CutAtStart {
                missing_s: -span.start,
            }
        } else {
            Self::CutAtEnd
        }
    }
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, start_s) = (self.what, self.span.start);
        match self.flaw {
            Flaw::CutAtStart { missing_s } => write!(
                f,
                "{what} is cut by the start of the recording, which misses its first {missing_s:.3} s; record from earlier"
            ),
            Flaw::CutAtEnd => write!(
                f,
                "{what} at {start_s:.3} s is cut by the end of the recording; record for longer"
            ),
            Flaw::NoSync { is_on_centre } => write!(
                f,
                "{what} at {start_s:.3} s lasts {:.2} s, but no sync word in biphase-L at 400 bit/s follows it; check the transmitter's modulation (T.001 2.2.4 and 2.3.5), and the sample rate{}",
                self.span.end - start_s,
                if is_on_centre {
                    ". If the receiver has a DC blocker, tune 10 kHz or more off the carrier"
                } else {
                    ""
                }
            ),
            Flaw::Interrupted => write!(
                f,
                "{what} at {start_s:.3} s is cut by a break in the recording; record without a squelch, and without retuning"
            ),
        }
    }
}
