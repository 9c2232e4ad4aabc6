//! SigMF, as a pair of files or as an archive.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use crate::Error;
use crate::files::input::capture::known_centre_hz;
use crate::files::input::claims::{Claims, Hertz, Place};
use crate::files::input::opened::Opened;
use crate::files::input::plain::Span;
use crate::files::input::source::{Source, field};
use crate::files::paths::file_name;
use crate::files::sigmf::archive::Archive;
use crate::files::sigmf::{Meta, Pair, parse_json, read_metadata};

pub fn open_pair(pair: &Pair) -> Result<Opened, Error> {
    // SDRangel leaves the metadata empty until its first capture ends.
    let lost = match fs::metadata(&pair.meta) {
        Ok(file) => (file.is_file() && file.len() == 0).then_some("empty"),
        Err(error) => (error.kind() == ErrorKind::NotFound).then_some("missing"),
    };
    let (mut opened, data) = match lost.filter(|_| pair.data.exists()) {
        Some(state) => {
            let mut opened = Opened::of_iq(Span::rest(Source::open(&pair.data)?), None);
            let why = format!("{} is {state}", file_name(&pair.meta));
            let warning = format!("{why}, so the data is read as raw samples");
            opened.warnings.push(warning);
            opened.why_no_rate = Some(why);
            (opened, pair.data.clone())
        }
        None => {
            let (meta, path) = read_metadata::<Meta>(&pair.meta)?;
            let data = meta.data_path(pair);
            let source = Source::open(&data)?;
            let (length, name) = (source.remaining(), file_name(&path));
            (described(source, length, false, (meta, path), name)?, data)
        }
    };
    opened.files = vec![data, pair.meta.clone()];
    Ok(opened)
}

pub fn is_tar(start: &[u8]) -> bool {
    &field(start, 257) == b"ustar"
}

pub fn open_archive(mut source: Source) -> Result<Opened, Error> {
    if source.remaining().is_none() {
        return Err(source.fault("a SigMF archive cannot be read from a pipe: give its file"));
    }
    let path = source.path.clone();
    let archive = Archive::list(&path)?;
    let meta = parse_json(archive.open_meta(&path)?, &path)?;
    source.skip(archive.data.start)?;
    let (length, name) = (archive.data.end - archive.data.start, &archive.name);
    let torn = archive.unfinished;
    let mut opened = described(source, Some(length), torn, (meta, path), name.clone())?;
    if archive.unfinished {
        opened.warnings.push(format!(
            "the archive gives its data no length, as when a recorder is stopped, so all {length} \
             bytes are read"
        ));
    }
    if archive.recordings > 1 {
        opened.warnings.push(format!(
            "the archive holds {} recordings, and only {name} is read: unpack it for the others",
            archive.recordings
        ));
    }
    Ok(opened)
}

/// The dataset in the next `length` bytes of `source`, with its metadata, whose name is `name`.
fn described(
    mut source: Source,
    length: Option<u64>,
    may_be_torn: bool,
    (meta, path): (Meta, PathBuf),
    name: String,
) -> Result<Opened, Error> {
    let storage = meta.storage().map_err(|why| Error::contents(&path, why))?;
    let (header_bytes, trailing_bytes) = meta.margins();
    source.skip(header_bytes)?;
    let length = length.map(|all| all.saturating_sub(header_bytes.saturating_add(trailing_bytes)));
    let span = match length {
        Some(length) => Span::next(source, length),
        None => Span::rest(source),
    };
    let claims = Claims {
        storage: Some(storage),
        sample_rate: meta.sample_rate_hz().and_then(Hertz::known),
        centre: meta
            .segments()
            .iter()
            .find_map(known_centre_hz)
            .map(Hertz::exactly),
        ..Claims::of(Place::File(name.clone()))
    };
    let mut opened = Opened::of_iq(span.may_be_torn(may_be_torn), [claims]);
    opened.why_no_rate = Some(format!("{name} has no core:sample_rate"));
    opened.meta = Some((meta, path));
    Ok(opened)
}
