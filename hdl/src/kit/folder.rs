//! Puts the kit in a folder, and never over anything of the user's.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::contents::KitFile;

/// Lists the files that were written, each with its CRC, so that a later kit can tell them from
/// files that have been added or edited.
const MANIFEST: &str = ".sar406-kit";
/// Where the kit's tools put what they make. It is left as it is.
const BUILD_FOLDER: &str = "build";

/// Why a kit was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum KitError {
    /// The folder holds something that is not part of an earlier kit, or has been edited since.
    #[error(
        "{} is not a file of the kit, or has been changed, so nothing was written: choose a new or \
         empty folder",
        .0.display()
    )]
    OtherFile(PathBuf),
    /// A file or folder could not be read or written.
    #[error("cannot write the kit at {}", path.display())]
    Io {
        /// Which.
        path: PathBuf,
        /// Why.
        source: io::Error,
    },
}

fn at<T>(path: &Path, result: io::Result<T>) -> Result<T, KitError> {
    result.map_err(|source| KitError::Io {
        path: path.to_owned(),
        source,
    })
}

fn manifest_line(path: &str, contents: &[u8]) -> String {
    format!("{:08x} {path}\n", crc32fast::hash(contents))
}

/// Writes `files` into `folder`, which must be new, or empty, or hold an earlier kit unchanged.
/// That kit is replaced, but only once every new file has been written beside it.
pub fn write(folder: &Path, files: &[KitFile]) -> Result<(), KitError> {
    let line = |file: &KitFile| manifest_line(&file.path, file.text.as_bytes());
    let manifest = KitFile {
        path: MANIFEST.into(),
        text: files.iter().map(line).collect(),
    };
    at(folder, fs::create_dir_all(folder))?;
    let earlier_manifest = fs::read_to_string(folder.join(MANIFEST)).unwrap_or_default();
    let earlier_files = earlier_files(folder, "", &earlier_manifest)?;

    let drafts = at(folder, tempfile::tempdir_in(folder))?;
    let draft = |number: usize| drafts.path().join(number.to_string());
    let numbered = || files.iter().chain([&manifest]).enumerate();
    for (number, file) in numbered() {
        at(
            &folder.join(&file.path),
            fs::write(draft(number), &file.text),
        )?;
    }
    for path in earlier_files {
        at(&path, fs::remove_file(&path))?;
    }
    for (number, file) in numbered() {
        let path = folder.join(&file.path);
        at(&path, fs::create_dir_all(path.parent().unwrap_or(folder)))?;
        at(&path, fs::rename(draft(number), &path))?;
    }
    Ok(())
}

/// Every file in `folder`, which the kit calls `prefix`, if all are as `manifest` lists them.
fn earlier_files(folder: &Path, prefix: &str, manifest: &str) -> Result<Vec<PathBuf>, KitError> {
    let mut found = Vec::new();
    for entry in at(folder, fs::read_dir(folder))? {
        let entry = at(folder, entry)?;
        let (path, name) = (
            entry.path(),
            format!("{prefix}{}", entry.file_name().display()),
        );
        let kind = at(&path, entry.file_type())?;
        let is_listed = |end| manifest.contains(&format!(" {name}{end}"));
        if !manifest.is_empty() && [MANIFEST, BUILD_FOLDER].contains(&&name[..]) {
            continue;
        } else if kind.is_dir() && is_listed('/') {
            found.extend(earlier_files(&path, &format!("{name}/"), manifest)?);
        } else if kind.is_file()
            && is_listed('\n')
            && manifest.contains(&manifest_line(&name, &at(&path, fs::read(&path))?))
        {
            found.push(path);
        } else {
            return Err(KitError::OtherFile(path));
        }
    }
    Ok(found)
}
