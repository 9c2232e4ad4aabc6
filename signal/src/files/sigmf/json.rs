//! Reading metadata as JSON, wherever it lies.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use super::archive::Archive;
use super::pair::Pair;
use crate::Error;
use crate::files::paths::extension;

/// Reads the metadata of the archive `path`, or of the pair that it is one of, or else `path`
/// itself. Gives the file that held it too.
pub fn read_metadata<T: DeserializeOwned>(path: &Path) -> Result<(T, PathBuf), Error> {
    let path = Pair::of(path).map_or_else(|| path.into(), |pair| pair.meta);
    let parsed = if extension(&path) == "sigmf" {
        parse_json(Archive::list(&path)?.open_meta(&path)?, &path)?
    } else {
        parse_json(File::open(&path).map_err(Error::reading(&path))?, &path)?
    };
    Ok((parsed, path))
}

/// Parses JSON as it goes, so that what `T` leaves out takes no memory. `path` is for errors.
pub fn parse_json<T: DeserializeOwned>(text: impl Read, path: &Path) -> Result<T, Error> {
    const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
    let mut text = BufReader::new(text);
    match text.fill_buf().map_err(Error::reading(path))? {
        start if start.starts_with(BYTE_ORDER_MARK) => text.consume(BYTE_ORDER_MARK.len()),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
            return Err(Error::contents(
                path,
                "this is UTF-16, and SigMF must be saved as UTF-8",
            ));
        }
        _ => {}
    }
    serde_json::from_reader(text).map_err(|error| {
        let state = if error.is_eof() {
            "cut off, or empty"
        } else {
            "not SigMF metadata"
        };
        Error::contents(path, format!("this is {state}: {error}"))
    })
}
