//! An output file that appears whole or not at all.

mod draft;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use self::draft::Draft;
use super::paths::is_dash;
use crate::Error;

/// A file that takes its name only at [`commit`](Self::commit). Dropped before that, it leaves
/// nothing behind, and a file that had the name keeps its contents.
///
/// A symbolic link is followed, and a replaced file's permissions are kept. What cannot be replaced
/// is written directly: a device, a named pipe, and `-` for standard output. Writes are not buffered.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    file: File,
    /// `None` when writing directly.
    draft: Option<Draft>,
}

impl OutputFile {
    /// Starts the file, and fails now if `path` cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let (file, draft) = open(path).map_err(Error::writing(path))?;
        // With the default 64 KiB, writer and reader mostly wait for each other. Only pipes agree.
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(&file, 1 << 20);
        Ok(Self {
            path: path.into(),
            file,
            draft,
        })
    }

    /// Writes `contents` after anything written so far, and commits.
    pub fn commit_with(mut self, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        self.append(contents.as_ref())?;
        self.commit()
    }

    /// Gives the finished file its name.
    pub fn commit(self) -> Result<(), Error> {
        match self.draft {
            Some(draft) => draft
                .publish(&self.file)
                .map_err(Error::writing(&self.path)),
            None => Ok(()),
        }
    }

    /// Removes what every unfinished file has on disk, and ends the process with `status`. This is
    /// for a Ctrl-C handler, since no destructor runs then.
    pub fn abandon_all_and_exit(status: i32) -> ! {
        draft::abandon_all_and_exit(status)
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file
            .write_all(bytes)
            .map_err(Error::writing(&self.path))
    }

    /// Appends `count` copies of `byte`. Zeros become a hole, where the file system has them.
    pub(crate) fn append_run(&mut self, byte: u8, count: u64) -> Result<(), Error> {
        let result = if byte == 0 && self.draft.is_some() {
            let end = self.file.seek(SeekFrom::Current(count as i64));
            end.and_then(|end| self.file.set_len(end))
        } else {
            let mut run = io::BufReader::with_capacity(1 << 18, io::repeat(byte).take(count));
            io::copy(&mut run, &mut self.file).map(drop)
        };
        result.map_err(Error::writing(&self.path))
    }

    /// Writes over the start of the file, unless those bytes have already left.
    pub(crate) fn rewrite_start(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.draft.is_none() {
            return Ok(());
        }
        self.file.rewind().map_err(Error::writing(&self.path))?;
        self.append(bytes)
    }

    /// The room left on the file's disk, where that is known.
    pub(crate) fn free_bytes(&self) -> Option<u64> {
        self.draft.as_ref()?;
        #[cfg(target_os = "linux")]
        if let Ok(disk) = rustix::fs::fstatvfs(&self.file) {
            // The draft is ours, so its owner tells whether the blocks kept for root are open to us.
            let is_root = rustix::fs::fstat(&self.file).is_ok_and(|draft| draft.st_uid == 0);
            let blocks = if is_root { disk.f_bfree } else { disk.f_bavail };
            // Some network and unlimited file systems report no size.
            return (disk.f_blocks > 0).then(|| blocks.saturating_mul(disk.f_frsize));
        }
        None
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    if is_dash(path) {
        return Ok((standard_output()?, None));
    }
    // Opening what is there, without emptying it, also proves the right to replace it.
    let existing = match File::options().append(true).open(path) {
        Ok(file) => Some((file.metadata()?, file)),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path);
    match existing {
        Some((metadata, file)) if !metadata.is_file() || names_a_descriptor(&target) => {
            Ok((file, None))
        }
        _ => {
            let (file, draft) = Draft::create(target)?;
            if let Some((metadata, _)) = existing {
                // Some file systems have no permissions to set.
                let _ = file.set_permissions(metadata.permissions());
            }
            Ok((file, Some(draft)))
        }
    }
}

/// Where `path` leads, whether or not anything is there yet. Opening it has ruled out a loop.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_path_buf();
    while !names_a_descriptor(&path)
        && let Ok(next) = fs::read_link(&path)
    {
        path.pop();
        path.push(next);
    }
    path
}

/// `/dev/stdout` and its kin lead here. Whoever opened the file behind it expects to keep it.
fn names_a_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

/// Standard output without the line buffer, which would search every sample for a line end.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
    Ok(handle.into())
}
