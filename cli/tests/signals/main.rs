//! `generate`, `scenario` and `bd406`, run as a user runs them.

#![cfg(unix)]

mod generate;
mod support;
