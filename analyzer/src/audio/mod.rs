//! First-generation bursts in a receiver's audio.
//!
//! [`Analyzer::for_content`](crate::Analyzer::for_content) takes audio, from an FM receiver or an
//! SSB one: mono as `(x, 0)`, and stereo as `(left, right)`.

mod bits;
mod content;
mod equaliser;
mod fm;
mod last_bit;
mod receive;
mod view;

pub use content::Content;
pub(crate) use content::is_one_channel;
pub(crate) use receive::{receive_fm, receive_ssb};
