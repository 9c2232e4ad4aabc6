//! The crate's tests, in one binary.

mod codings;
mod correction;
mod decoding;
mod fgb;
mod files;
mod frames;
mod identities;
mod intervals;
mod life;
mod nmea;
mod positions;
mod round_trips;
mod schedules;
mod sgb;
mod support;
mod text;
mod vectors;
