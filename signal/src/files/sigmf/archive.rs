//! Finding a recording inside a SigMF archive, which is a tar file.
//!
//! Members are read where they lie. Nothing is unpacked, so their paths are only ever compared.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::files::paths::{extension, file_name};

/// What listing may read: room for thousands of members, but not for a name of a gigabyte.
const MOST_HEADER_BYTES: u64 = 4 << 20;
/// Two blocks of zeros end an archive.
const END_BYTES: u64 = 1024;

/// Where the first recording of an archive lies, in bytes.
#[derive(Debug)]
pub struct Archive {
    meta: Range<u64>,
    pub data: Range<u64>,
    /// The name of its metadata, without folders.
    pub name: String,
    pub recordings: usize,
    /// The recorder was stopped before it wrote the data's length, so the data runs to the end.
    pub unfinished: bool,
}

struct Member {
    path: PathBuf,
    bytes: Range<u64>,
}

impl Archive {
    pub fn list(path: &Path) -> Result<Self, Error> {
        let fault = |problem: String| Error::contents(path, problem);
        let file = File::open(path).map_err(Error::reading(path))?;
        let file_bytes = file.metadata().map_err(Error::reading(path))?.len();
        let mut members = Vec::new();
        let listed = list_members(file, &mut members);
        if let Some(cut) = members.iter().find(|member| member.bytes.end > file_bytes) {
            return Err(fault(format!(
                "the archive is cut off: it promises {} bytes of {}, and {} follow",
                cut.bytes.end - cut.bytes.start,
                file_name(&cut.path),
                file_bytes.saturating_sub(cut.bytes.start),
            )));
        }
        // rtl_433 gives the data a length of 0 until it closes, and then ends it with a few zeros.
        let open_ended = members.last_mut().filter(|last| {
            let goes_on = listed.is_err() || file_bytes - last.bytes.end > END_BYTES;
            goes_on && last.bytes.is_empty() && extension(&last.path) == "sigmf-data"
        });
        let unfinished = open_ended.map(|last| last.bytes.end = file_bytes).is_some();
        if !unfinished && listed.is_err() {
            return Err(fault(
                "this is not a tar file, as a SigMF archive must be, or it is damaged".into(),
            ));
        }

        let of_kind = |kind| members.iter().filter(move |m| extension(&m.path) == kind);
        let lacks = |kind| fault(format!("the archive has no .{kind} file for its recording"));
        let meta = of_kind("sigmf-meta").next().ok_or(lacks("sigmf-meta"))?;
        let recordings = of_kind("sigmf-meta").count();
        let stem = meta.path.with_extension("");
        // rtl_433 gives the two members different names.
        let alone = recordings == 1 && of_kind("sigmf-data").count() == 1;
        let data = of_kind("sigmf-data")
            .find(|data| alone || data.path.with_extension("") == stem)
            .ok_or(lacks("sigmf-data"))?;
        Ok(Self {
            meta: meta.bytes.clone(),
            data: data.bytes.clone(),
            name: file_name(&meta.path),
            recordings,
            unfinished,
        })
    }

    /// The text of the metadata. `path` is the archive's.
    pub fn open_meta(&self, path: &Path) -> Result<impl Read + use<>, Error> {
        let mut file = File::open(path).map_err(Error::reading(path))?;
        file.seek(SeekFrom::Start(self.meta.start))
            .map_err(Error::reading(path))?;
        Ok(file.take(self.meta.end - self.meta.start))
    }
}

/// Adds the plain files to `members`, as far as the archive is sound.
fn list_members(file: File, members: &mut Vec<Member>) -> io::Result<()> {
    let mut archive = tar::Archive::new(Rationed(file.take(MOST_HEADER_BYTES)));
    for entry in archive.entries_with_seek()? {
        let entry = entry?;
        let path = entry.path()?.into_owned();
        // The tar of macOS adds a `._` twin to each file, for its attributes.
        if entry.header().entry_type().is_file() && !file_name(&path).starts_with("._") {
            let start = entry.raw_file_position();
            let bytes = start..start.saturating_add(entry.size());
            members.push(Member { path, bytes });
        }
    }
    Ok(())
}

/// A file of which only so much may be read, however far one seeks.
struct Rationed(io::Take<File>);

impl Read for Rationed {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.0.limit() {
            0 => Err(io::ErrorKind::FileTooLarge.into()),
            _ => self.0.read(bytes),
        }
    }
}

impl Seek for Rationed {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.get_mut().seek(place)
    }
}
