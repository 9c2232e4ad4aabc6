//! `generate`, `scenario` and `bd406`, run as a user runs them.

#![cfg(unix)]

mod bd406;
mod examples;
mod generate;
mod scenario;
mod support;
