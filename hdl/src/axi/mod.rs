//! `sar406_axi`: the modulator behind AXI4-Lite registers, with an AXI4-Stream of samples.
//!
//! ```text
//! AXI4-Lite -> bus port -> registers -> engine -> stream port -> AXI4-Stream
//!                              |    (BCH, interlock, core, trims,
//!                              |     signature, power-up check)
//!                    arm -> control -> irq
//! ```
//!
//! [`REGISTERS`] is the one definition of the register map. The gateware's decoder, the headers for
//! C and Verilog and the table in the documentation are all made from it.
//!
//! ```
//! use sar406_golden::{Calibration, Config};
//! use sar406_hdl::axi;
//! use sar406_link::Slot;
//!
//! let frame = "FFFE2F8E390000000AE018A81700EDA84498".parse()?;
//! let slot = Slot::new(frame, &Config::default())?;
//! let writes = axi::writes(&slot, &Calibration::default());
//! assert!(writes.contains(&(axi::CHIP_STEP, 82_463_372)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bus_port;
mod control;
mod listings;
mod map;
mod registers;
mod stream_port;
mod top;

pub use listings::{c_header, markdown_table, verilog_header};
pub use map::*;
pub(crate) use top::{AxiModulator, check_bursts_for};
