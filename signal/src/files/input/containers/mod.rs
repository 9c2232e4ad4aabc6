//! The kinds of file that hold samples. A new kind is a new file here, and a line in [`ALL`].

mod auxi;
mod compressed;
mod foreign;
mod portapack;
mod sdriq;
mod sigmf;
mod wav;

pub use self::compressed::hide_decoder_panics;

use std::path::Path;

use super::name::storage_named;
use super::opened::Opened;
use super::plain::Span;
use super::samples::EMPTY;
use super::source::Source;
use crate::Error;
use crate::files::paths::extension;
use crate::files::sigmf::Pair;

/// One kind of file.
#[derive(Debug)]
pub struct Container {
    /// Its extensions, in lower case.
    names: &'static [&'static str],
    /// Whether the first bytes of a file prove that it is of this kind, whatever its name.
    has_signature: fn(&[u8]) -> bool,
    /// Reads up to the first sample.
    open: fn(Source) -> Result<Opened, Error>,
}

const fn container(
    names: &'static [&'static str],
    has_signature: fn(&[u8]) -> bool,
    open: fn(Source) -> Result<Opened, Error>,
) -> Container {
    Container {
        names,
        has_signature,
        open,
    }
}

static ALL: [Container; 5] = [
    container(&["wav", "wave", "rf64"], wav::has_signature, wav::open),
    container(&["sdriq"], sdriq::has_signature, sdriq::open),
    container(&["sigmf"], sigmf::is_tar, sigmf::open_archive),
    container(
        &["flac", "mp3", "ogg", "oga"],
        compressed::has_signature,
        compressed::open,
    ),
    container(&["c16", "c8"], |_| false, portapack::open),
];

/// Enough for the signature of tar, which lies furthest in.
const SIGNATURE_BYTES: usize = 262;

pub fn named(name: &str) -> Option<&'static Container> {
    ALL.iter().find(|kind| kind.names.contains(&name))
}

/// Opens `path` as `kind`, or else as its first bytes or its extension say. With `is_typed`, the
/// caller knows the type of the samples, so only a signature makes the file more than samples.
pub fn open(path: &Path, kind: Option<&Container>, is_typed: bool) -> Result<Opened, Error> {
    if let Some(pair) = Pair::of(path) {
        return sigmf::open_pair(&pair);
    }
    let mut source = Source::open(path)?;
    let start = source.peek(SIGNATURE_BYTES)?.to_vec();
    if start.is_empty() {
        return Err(source.fault(EMPTY));
    }
    let extension = extension(path);
    let is_raw_name = storage_named(&extension).is_some();
    let signed = ALL.iter().find(|kind| (kind.has_signature)(&start));
    let by_name = named(&extension).filter(|_| !is_typed || is_raw_name);
    let kind = kind.or(signed);
    if let Some(problem) = foreign::problem(&start)
        && kind.is_none()
        && !(is_typed || is_raw_name)
    {
        return Err(source.fault(problem));
    }
    match kind.or(by_name) {
        Some(kind) => (kind.open)(source),
        None => Ok(Opened::of_iq(Span::rest(source), None)),
    }
}
