//! First-generation bursts: C/S T.001 Issue 4 Rev. 12, section 2.

mod demodulate;
mod edges;
mod figures;
mod levels;
mod measure;
mod receive;
mod rows;
mod search;
pub mod standard;
pub mod sync;

pub use demodulate::{AudioBurst, Demodulated, LONGEST_S, demodulate};
pub use measure::from_audio;
pub use receive::{cut_burst, receive};
pub use search::{Candidate, search};
