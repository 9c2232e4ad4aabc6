//! The crate's tests, in one binary.

mod frames;
mod vectors;
