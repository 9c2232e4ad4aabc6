//! Runs the sar406 gateware's generated Verilog under Verilator, and holds it to the golden model.
//!
//! ```
//! use sar406_golden::{Burst, Config};
//! use sar406_testbench::{Comparison, Core};
//!
//! let frame = "FFFE2F8E390000000AE018A81700EDA84498".parse()?;
//! let burst = Burst::new(&frame, &Config { sample_rate_hz: 48_000, ..Config::default() })?;
//!
//! let mut core = Core::default();
//! let mut comparison = Comparison::new(&burst);
//! core.play(&frame, burst.settings()).for_each(|sample| comparison.push(sample));
//! assert_eq!(comparison.finish().first_mismatch, None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod board;
mod comparison;
mod model;
mod modulator;
pub mod sx1255;

pub use comparison::{Comparison, Mismatch, Tally};
pub use model::{Model, Port};
pub use modulator::{Core, Pins, record_vcd};
