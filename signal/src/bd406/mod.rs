//! The IF3 status stream of the Becker BD406, a first-generation beacon decoder.
//!
//! This follows the decoder's manual (DV16401.03 issue 04, section 2.10), and has not met the device.
//!
//! ```no_run
//! use sar406_signal::bd406::{Expectation, LineSettings, Listener};
//!
//! let expectation = Expectation::read("band.sigmf-meta")?;
//! let mut listener = Listener::open("capture.bin", LineSettings::default())?;
//! while listener.listen()?.is_some() {}
//! assert!(expectation.compare(listener.log()).passed);
//! # Ok::<(), sar406_signal::Error>(())
//! ```

mod expect;
mod listener;
mod log;
mod packet;
mod report;

pub use expect::{Comparison, Expectation, Miss};
pub use listener::{LineSettings, Listener, Parity};
pub use log::Log;
pub use report::{BeaconType, Protocol, Report};
