//! The names of a recording's two files.

use std::path::{Path, PathBuf};

use crate::Error;
use crate::files::paths::extension;

/// The two files of a recording.
#[derive(Debug)]
pub struct Pair {
    pub data: PathBuf,
    pub meta: PathBuf,
}

impl Pair {
    /// The pair that `path` is one of, if it is.
    pub fn of(path: &Path) -> Option<Self> {
        let other = |extension| path.with_extension(extension);
        match extension(path).as_str() {
            "sigmf-data" => Some(Self {
                data: path.into(),
                meta: other("sigmf-meta"),
            }),
            "sigmf-meta" => Some(Self {
                data: other("sigmf-data"),
                meta: path.into(),
            }),
            _ => None,
        }
    }

    /// The same for a recording that is to be written, which cannot be an archive.
    pub fn to_write(path: &Path) -> Result<Option<Self>, Error> {
        if extension(path) == "sigmf" {
            return Err(Error::Setting(format!(
                "{} names a SigMF archive, which is a tar file: use a plain pair, such as {}",
                path.display(),
                path.with_extension("sigmf-data").display()
            )));
        }
        Ok(Self::of(path))
    }
}

/// The file that holds the samples, when `path` may name their metadata.
pub fn data_path(path: &Path) -> PathBuf {
    Pair::of(path).map_or_else(|| path.into(), |pair| pair.data)
}
