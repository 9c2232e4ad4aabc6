//! Samples and their labels, into and out of files.

pub mod format;
mod header;
pub mod input;
pub mod output;
mod paths;
pub mod reader;
pub mod sigmf;
mod storage;
pub mod truth;
pub mod wav;
pub mod writer;

pub use self::paths::is_dash;
pub use self::sigmf::data_path;
