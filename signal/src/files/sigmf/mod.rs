//! SigMF 1.2: a file of raw samples, and beside it a JSON file that says what they are.

pub mod archive;
mod json;
mod meta;
mod pair;
mod write;

pub use self::json::{parse_json, read_metadata};
pub use self::meta::{Meta, Segment};
pub use self::pair::{Pair, data_path};
pub use self::write::MetaWriter;
