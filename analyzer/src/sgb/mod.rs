//! Second-generation bursts: C/S T.018 Issue 1 Rev. 12, section 2.

mod band;
mod charts;
mod code;
mod demodulate;
mod differential;
mod figures;
mod measure;
mod model;
mod modulation;
pub mod pulse;
mod receive;
mod rows;
mod scout;
mod search;
mod sieve;
mod spectrum;
mod standard;
mod tracking;

pub use {demodulate::Demodulated, model::Model, receive::demodulate_at, tracking::track};

pub use differential::SEARCH_HZ;
pub use pulse::Pulse;
pub use receive::receive_block;
pub use scout::{SCOUTED_DBHZ, scout};
pub use search::{BLOCK_S, MIN_RATE_HZ};
pub use standard::CHIP_RATE_HZ;
