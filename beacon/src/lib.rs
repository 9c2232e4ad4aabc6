//! Cospas-Sarsat 406 MHz beacon messages: frames, fields, BCH, identities, positions and schedules.
//!
//! It covers the second generation (SGB, C/S T.018 Issue 1 Rev. 12) and the first (FGB, C/S T.001
//! Issue 4 Rev. 12), and needs only `core` and `alloc`.
//!
//! | Type | What it is |
//! |---|---|
//! | [`Frame`] | The bits of one burst, right or wrong; reads and prints hex |
//! | [`Message`] | A frame corrected and decoded |
//! | [`HexId`] | A beacon's identity |
//! | [`Beacon`] | All that a beacon sends, from a beacon file or from one frame |
//! | [`schedule::Schedule`] | Its bursts over time |
//! | [`schedule::Controller`] | Its whole life, event by event, as its firmware would run it |
//!
//! ```
//! use sar406_beacon::schedule::Schedule;
//! use sar406_beacon::{Beacon, Frame};
//!
//! let beacon = Beacon::from_file(b"
//!     generation = 'sgb'
//!     type = 'epirb'
//!     tac = 9999
//!     serial = 999
//!     country = 201
//!     mmsi = 201123456
//! ")?;
//! let beacon = beacon.with_position("48.75N 5.25W".parse()?)?;
//!
//! for burst in Schedule::new(&beacon, 1).take(3) {
//!     let received: Frame = burst.frame.to_string().parse()?;
//!     let message = received.with_flipped_bit(50)?.decode()?;
//!     assert!(message.frame().is_harmless());
//!     assert_eq!(message.corrected_bits(), [50]);
//!     assert_eq!(message.position().unwrap().longitude_deg(), -5.25);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![no_std]

extern crate alloc;

pub mod bch;
pub mod file;
pub mod nmea;
pub mod schedule;
pub mod text;

mod beacon;
mod bits;
mod correction;
mod country;
mod field;
mod fix;
mod frame;
mod harmless;
mod hex;
mod identity;
mod kind;
mod layout;
mod message;
mod position;
mod return_link;
mod row;

pub use beacon::{Beacon, BeaconError};
pub use bits::BitRange;
pub use correction::{Correction, Parity};
pub use country::country_name;
pub use fix::{Fix, Track, TrackError};
pub use frame::{Frame, FrameError, Generation};
pub use harmless::Hazard;
pub use hex::HexError;
pub use identity::{Checksum, HexId};
pub use kind::{BeaconClass, BeaconType, ProtocolFamily};
pub use message::{Message, SecondField, Uncorrectable};
pub use position::{Position, PositionError};
pub use return_link::ReturnLinkMessage;
pub use row::Row;
