//! First-generation bursts: C/S T.001 Issue 4 Rev. 12, section 2.

mod demodulate;
mod edges;
mod figures;
mod levels;
mod measure;
mod receive;
mod rows;
mod search;
mod standard;

pub use receive::receive;
pub use search::{Candidate, search};
