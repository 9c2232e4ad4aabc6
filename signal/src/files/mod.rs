//! Samples and their labels, into and out of files.

pub mod format;
pub mod input;
pub mod output;
pub mod reader;
pub mod sigmf;
mod storage;
pub mod truth;
mod wav;
pub mod writer;

use std::path::{Path, PathBuf};

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// The extension in lower case, or nothing.
fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// The file that holds the samples, when `path` may name their metadata.
pub fn data_path(path: &Path) -> PathBuf {
    sigmf::Pair::of(path)
        .ok()
        .flatten()
        .map_or_else(|| path.into(), |pair| pair.data)
}
