//! Where a file lives until it is complete.
//!
//! On Linux it has no name at all, so that it vanishes however the process ends. Elsewhere, and on
//! file systems that cannot do that, it has a hidden name, listed here for a Ctrl-C handler.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static HIDDEN_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn hidden_files() -> MutexGuard<'static, Vec<PathBuf>> {
    HIDDEN_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn abandon_all_and_exit(status: i32) -> ! {
    // The lock is held to the end, so that no other thread starts a file meanwhile.
    let hidden_files = hidden_files();
    for path in hidden_files.iter() {
        let _ = fs::remove_file(path);
    }
    std::process::exit(status)
}

#[derive(Debug)]
pub struct Draft {
    target: PathBuf,
    hidden: Option<PathBuf>,
}

impl Draft {
    pub fn create(target: PathBuf) -> io::Result<(File, Self)> {
        let last_byte = target.as_os_str().as_encoded_bytes().last();
        if target.file_name().is_none() || last_byte == Some(&b'/') {
            return Err(io::Error::new(
                ErrorKind::InvalidInput,
                "that is not the name of a file",
            ));
        }
        let draft = Self {
            target,
            hidden: None,
        };
        match unnamed::create(draft.folder()) {
            Ok(file) => Ok((file, draft)),
            Err(_) => draft.with_hidden_file(),
        }
    }

    pub fn publish(mut self, file: &File) -> io::Result<()> {
        if self.hidden.is_none() {
            // A link cannot replace a file, and a rename can.
            self.hide(|path| unnamed::link(file, path))?;
        }
        self.hidden
            .iter()
            .try_for_each(|hidden| fs::rename(hidden, &self.target))
    }

    fn with_hidden_file(mut self) -> io::Result<(File, Self)> {
        Ok((self.hide(|path| File::create_new(path))?, self))
    }

    /// Has `make` put a file at an unused hidden name beside the target.
    fn hide<T>(&mut self, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<T> {
        let mut hidden_files = hidden_files();
        let mut names = tempfile::Builder::new();
        names
            .prefix(".sar406-")
            .suffix(".partial")
            .disable_cleanup(true);
        let (made, path) = names.make_in(self.folder(), make)?.into_parts();
        hidden_files.push(path.to_path_buf());
        self.hidden = Some(path.to_path_buf());
        Ok(made)
    }

    fn folder(&self) -> &Path {
        let parent = self
            .target
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty());
        parent.unwrap_or(Path::new("."))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(hidden) = &self.hidden {
            let _ = fs::remove_file(hidden);
            hidden_files().retain(|path| path != hidden);
        }
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, fs, io};

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into();
        // Without /proc the file could never be given a name.
        fs::metadata(descriptor_path(&file))?;
        Ok(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            descriptor_path(file),
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }

    fn descriptor_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{ErrorKind, File, Path, io};

    pub fn create(_folder: &Path) -> io::Result<File> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_hidden_draft_is_listed_until_it_is_dropped_or_published() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        let start = || {
            Draft {
                target: target.clone(),
                hidden: None,
            }
            .with_hidden_file()
            .unwrap()
        };
        let listed = || {
            hidden_files()
                .iter()
                .filter(|p| p.starts_with(&folder))
                .count()
        };
        let on_disk = || fs::read_dir(&folder).unwrap().count();

        let abandoned = start();
        assert_eq!((listed(), on_disk(), target.exists()), (1, 1, false));
        drop(abandoned);
        assert_eq!((listed(), on_disk()), (0, 0));

        let (mut file, draft) = start();
        file.write_all(b"whole").unwrap();
        draft.publish(&file).unwrap();
        assert_eq!((listed(), on_disk()), (0, 1));
        assert_eq!(fs::read(&target).unwrap(), b"whole");
    }
}
