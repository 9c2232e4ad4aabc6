//! The board's models.

use crate::verilate::Library;

pub fn libraries() -> Vec<Library> {
    Vec::new()
}
