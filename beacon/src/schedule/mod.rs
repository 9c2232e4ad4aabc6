//! A beacon over time: when it transmits, and what.
//!
//! | Type | What it is |
//! |---|---|
//! | [`Controller`] | The beacon's behaviour: [`Input`]s go in as they happen, and [`Output`]s come out |
//! | [`Timeline`] | A controller run through a [`Script`] of events |
//! | [`Schedule`] | The short way to the bursts of a beacon that is activated once |
//! | [`Cycle`] | Those as a finite list that loops |
//!
//! ```
//! use core::time::Duration;
//! use sar406_beacon::schedule::{Event, Schedule};
//! use sar406_beacon::{Beacon, Frame};
//!
//! let elt_dt = Beacon::from("FFFE2F8E390000000AE018A81700EDA84498".parse::<Frame>()?);
//! let bursts = Schedule::new(&elt_dt, 1).with_events([(Duration::from_secs(60), Event::Cancel)])?;
//! let last = bursts.last().unwrap();
//! assert_eq!(last.frame.to_string(), "FFFE2F8E390000003F5FD2B4ED8F1E0F01EE");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alerts;
mod controller;
mod cycle;
mod dialogue;
mod duration;
mod homer;
mod input;
mod intervals;
mod listening;
mod output;
mod receiver;
mod replay;
mod simple;
mod timeline;
mod timing;
mod transmitter;

pub use controller::{Controller, Setup};
pub use cycle::{Cycle, Step};
pub use duration::{DurationError, TimeOfDayError, parse_duration, parse_time_of_day};
pub use input::{EventError, Input, parse_event};
pub use output::{HomerState, Output, Transmission, Unheard};
pub use simple::{Event, Schedule};
pub use timeline::{Happening, Script, ScriptError, Timeline};
pub use timing::{Phase, Spread, Timing};

pub use crate::beacon::Trigger;
