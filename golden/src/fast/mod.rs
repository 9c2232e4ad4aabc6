//! Faster ways to the same bits, for the steady middle of a burst.
//!
//! Every table here is filled by the plain model, and tests hold the results equal to it.

pub mod fgb;
mod rotator;
pub mod sgb;
