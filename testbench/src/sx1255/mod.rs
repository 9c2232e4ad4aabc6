//! A model of the SX1255 transceiver's transmitter, as its pins show it.
//!
//! It is written from other people's work, and knows nothing of our gateware. Each fact in these
//! files names its source, and one that no source confirms is marked "Unconfirmed".
//!
//! | Name | Source |
//! |---|---|
//! | sxxcvr | The driver and device tree in `tejeez/sxxcvr` |
//! | libsx1255 | The driver `M17-Project/libsx1255` |
//! | Perens | The notes on the registers in `BrucePerens/sx1255` |
//! | SX1257 | The sister chip's data sheet, revision 1.2. The SX1255's own was not to hand |
//!
//! The model keeps the [rules](Rule) of SPI, I2S and start-up, and lists each one that is broken.
//! It leaves out the receiver, the interpolating and analogue filters, noise and distortion.
//!
//! ```
//! use sar406_testbench::sx1255::{Inputs, Rule, Setup, Sx1255};
//!
//! // Reset is released after 1 us, where the chip needs 100.
//! let mut chip = Sx1255::new(Setup::default());
//! chip.run_until(1_000_000, |_| Inputs::default());
//! chip.drive(Inputs { reset: false, ..Inputs::default() });
//! assert_eq!(chip.violations()[0].rule, Rule::ResetPulse);
//! ```

mod chip;
mod connector;
mod i2s;
mod pins;
mod registers;
mod rules;
mod setup;
mod spi;

pub use chip::Sx1255;
pub use pins::{Inputs, Outputs};
pub use rules::{Rule, Violation};
pub use setup::{Fault, Setup};
