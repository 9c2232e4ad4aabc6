//! Cospas-Sarsat 406 MHz beacon messages: frames, fields, BCH, identities, positions and schedules.
//!
//! ```
//! use sar406_beacon::{Frame, Generation};
//!
//! let frame: Frame = "FFFE2F8E390000000AE018A81700EDA84498".parse()?;
//! assert_eq!(frame.generation(), Generation::Fgb);
//! assert!(frame.is_harmless());
//! assert_eq!(frame.with_flipped_bit(30)?.correct().frame(), frame);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![no_std]

extern crate alloc;

pub mod bch;
mod bits;
mod correction;
mod frame;
mod harmless;
mod hex;

pub use bits::BitRange;
pub use correction::{Correction, Parity};
pub use frame::{Frame, FrameError, Generation};
pub use harmless::Hazard;
pub use hex::HexError;
