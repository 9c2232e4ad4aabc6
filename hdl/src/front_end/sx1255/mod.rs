//! A front end for an SX1255 transceiver.
//!
//! The registers and their order follow the drivers in tejeez/sxxcvr and M17-Project/libsx1255. The
//! times of reset and SPI are from the data sheet of its sister chip, the SX1257.

mod front_end;
mod i2s;
mod setup;
mod spi;

pub use front_end::Sx1255FrontEnd;
