//! The integration kit: both tops, their headers, an example, and tests that need no Rust.

mod contents;
mod folder;

pub use contents::{KitFile, files};
pub use folder::{KitError, write};
