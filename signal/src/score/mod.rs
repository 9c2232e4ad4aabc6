//! Scoring a receiver: the labels of a recording against whatever the receiver printed.
//!
//! ```
//! use sar406_golden::Config;
//! use sar406_signal::SingleBurst;
//! use sar406_signal::score::{Heard, Labels, Score};
//!
//! let frame = "FFFE2F8E390000000AE018A81700EDA84498".parse()?;
//! let burst = SingleBurst::new(frame, Config { sample_rate_hz: 48_000, ..Config::default() });
//! let labels = Labels::new(&[burst.truth()?], 48e3)?;
//!
//! let heard = Heard::parse("0.1 s: got 8E390000000AE018A81700EDA84498 on channel B");
//! let score = Score::new(&labels, &heard, None);
//! assert!(score.passed && (score.sent, score.heard, score.wrong) == (1, 1, 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod heard;
pub(crate) mod key;
pub(crate) mod labels;
mod matching;
#[cfg(feature = "plot")]
mod plot;
mod stamp;
mod tally;

pub use self::heard::Heard;
pub use self::labels::Labels;
pub use self::matching::Times;
#[cfg(feature = "plot")]
pub use self::plot::PlotError;
pub use self::tally::{Curve, Level, Missed, Score, WrongDecode};
