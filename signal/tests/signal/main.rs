//! The crate as its users see it.

mod channel;
mod formats;
#[cfg(unix)]
mod output;
mod reading;
mod support;
