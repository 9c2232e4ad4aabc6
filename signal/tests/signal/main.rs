//! The crate as its users see it.

mod bd406;
mod channel;
mod formats;
#[cfg(unix)]
mod output;
mod reading;
mod scenario;
mod scenario_errors;
mod support;
