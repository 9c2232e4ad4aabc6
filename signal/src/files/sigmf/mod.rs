//! SigMF 1.2: a file of raw samples, and beside it a JSON file that says what they are.

mod read;
mod write;

use std::path::{Path, PathBuf};

pub use self::read::{Meta, read_json};
pub use self::write::MetaWriter;
use super::extension;
use crate::Error;

/// The two files of a recording.
#[derive(Debug)]
pub struct Pair {
    pub data: PathBuf,
    pub meta: PathBuf,
}

impl Pair {
    /// The pair that `path` is one of, if it is.
    pub fn of(path: &Path) -> Result<Option<Self>, Error> {
        let other = |extension| path.with_extension(extension);
        match extension(path).as_str() {
            "sigmf-data" => Ok(Some(Self {
                data: path.into(),
                meta: other("sigmf-meta"),
            })),
            "sigmf-meta" => Ok(Some(Self {
                data: other("sigmf-data"),
                meta: path.into(),
            })),
            "sigmf" => Err(Error::Setting(format!(
                "{} names a SigMF archive, which is a tar file: use a plain pair, such as {}",
                path.display(),
                other("sigmf-data").display()
            ))),
            _ => Ok(None),
        }
    }
}

/// The metadata of the pair that `path` is one of, or else `path` itself.
pub fn meta_path(path: &Path) -> Result<PathBuf, Error> {
    Ok(Pair::of(path)?.map_or_else(|| path.into(), |pair| pair.meta))
}
