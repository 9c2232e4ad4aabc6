//! `generate`, `scenario`, `homer` and `bd406`, run as a user runs them.

#![cfg(unix)]

mod audio;
mod bd406;
mod examples;
mod generate;
mod homer;
mod scenario;
mod support;
