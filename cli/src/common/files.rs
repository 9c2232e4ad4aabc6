//! The one place that keeps an output from replacing an input, or another output.
//!
//! A command claims each file that it [`reads`] or [`writes`], in any order, before its work. A
//! claim that clashes with an earlier one is refused. Files are compared, not names, so links,
//! the two files of a SigMF pair, and redirected standard input and output all count.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::bail;
use sar406_signal::OutputFile;

use super::print::reader_left;

static CLAIMS: Mutex<Vec<Claim>> = Mutex::new(Vec::new());

/// Claims an input, or standard input for `-`. `role` is such as "the recording".
pub fn reads(path: impl AsRef<Path>, role: &str) -> anyhow::Result<()> {
    claim(path.as_ref(), role, Use::Read)
}

/// Claims an output, or standard output for `-`. `option` is such as "--report".
pub fn writes(path: impl AsRef<Path>, option: &str) -> anyhow::Result<()> {
    claim(path.as_ref(), option, Use::Write)
}

/// Claims an output and starts it, so that a bad path is refused before the work.
pub fn create(path: impl AsRef<Path>, option: &str) -> anyhow::Result<Output> {
    writes(&path, option)?;
    Ok(Output(OutputFile::create(path)?))
}

/// Whether standard input is redirected from a file, and so is sure to end.
pub fn standard_input_is_a_file() -> bool {
    Identity::of_stream(Use::Read).is_some()
}

/// A file that appears whole or not at all.
pub struct Output(OutputFile);

impl Output {
    /// Writes the file and gives it its name. A pipe whose reader has left is no error.
    pub fn commit_with(self, contents: impl AsRef<[u8]>) -> anyhow::Result<()> {
        match self.0.commit_with(contents).map_err(anyhow::Error::from) {
            Err(error) if reader_left(&error) => Ok(()),
            result => result,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Read,
    Write,
}

#[derive(PartialEq, Eq)]
struct Claim {
    path: PathBuf,
    role: String,
    usage: Use,
    identity: Option<Identity>,
}

fn claim(path: &Path, role: &str, usage: Use) -> anyhow::Result<()> {
    let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
    for path in with_sidecar(path) {
        let new = Claim {
            identity: Identity::of(&path, usage),
            path,
            role: role.to_owned(),
            usage,
        };
        if !claims.contains(&new) {
            new.check_against_printing()?;
            claims.iter().try_for_each(|old| new.check_against(old))?;
            claims.push(new);
        }
    }
    Ok(())
}

/// Either file of a SigMF pair stands for both.
fn with_sidecar(path: &Path) -> Vec<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("sigmf-data") => vec![path.into(), path.with_extension("sigmf-meta")],
        Some("sigmf-meta") => vec![path.into(), path.with_extension("sigmf-data")],
        _ => vec![path.into()],
    }
}

impl Claim {
    fn check_against(&self, old: &Self) -> anyhow::Result<()> {
        let (first, second) = (&old.role, &self.role);
        if is_dash(&self.path) && is_dash(&old.path) && self.usage == old.usage {
            bail!("{first} and {second} cannot both be {}", self.name());
        }
        if self.identity.is_none() || self.identity != old.identity {
            return Ok(());
        }
        let (input, output) = match (old.usage, self.usage) {
            (Use::Read, Use::Read) => return Ok(()),
            (Use::Read, Use::Write) => (old, self),
            (Use::Write, Use::Read) => (self, old),
            (Use::Write, Use::Write) => bail!(
                "{first} and {second} would both write {}; give each a file of its own",
                self.name()
            ),
        };
        let alias = if input.path == output.path {
            String::new()
        } else {
            format!(" ({})", input.name())
        };
        bail!(
            "{} is {}{alias}, which would be lost; give {} another name",
            output.name(),
            input.role,
            output.role
        )
    }

    /// Any command may print, so a file that standard output leads to is always taken.
    fn check_against_printing(&self) -> anyhow::Result<()> {
        let is_standard_output = is_dash(&self.path)
            || ["/dev/stdout", "/dev/fd", "/proc"]
                .iter()
                .any(|name| self.path.starts_with(name));
        if self.identity.is_none() || self.identity != Identity::of_stream(Use::Write) {
            return Ok(());
        }
        match self.usage {
            Use::Read => bail!(
                "standard output is redirected into {}, {}; redirect it to another file",
                self.role,
                self.name()
            ),
            Use::Write if is_standard_output => Ok(()),
            Use::Write => bail!(
                "{} and standard output would both write {}; give each a file of its own",
                self.role,
                self.name()
            ),
        }
    }

    fn name(&self) -> String {
        match self.usage {
            _ if !is_dash(&self.path) => self.path.display().to_string(),
            Use::Read => "standard input".to_owned(),
            Use::Write => "standard output".to_owned(),
        }
    }
}

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// What tells one file from another. Devices and pipes have none, as they hold nothing to lose.
#[derive(PartialEq, Eq)]
enum Identity {
    /// The numbers of the device and of the inode.
    #[cfg(unix)]
    Inode(u64, u64),
    /// The path with no links in it.
    Place(PathBuf),
}

impl Identity {
    fn of(path: &Path, usage: Use) -> Option<Self> {
        if is_dash(path) {
            return Self::of_stream(usage);
        }
        match fs::metadata(path) {
            #[cfg(unix)]
            Ok(metadata) => Self::of_inode(&metadata),
            #[cfg(not(unix))]
            Ok(metadata) if !metadata.is_file() => None,
            #[cfg(not(unix))]
            Ok(_) => path.canonicalize().ok().map(Self::Place),
            Err(_) if usage == Use::Write => Self::of_future_file(path),
            Err(_) => None,
        }
    }

    /// Where a file will be made, at the end of any links that lead nowhere yet.
    fn of_future_file(path: &Path) -> Option<Self> {
        /// Linux gives up after as many.
        const MOST_LINKS: usize = 40;
        let mut path = std::path::absolute(path).ok()?;
        for _ in 0..MOST_LINKS {
            let Ok(next) = fs::read_link(&path) else {
                break;
            };
            path.pop();
            path.push(next);
        }
        let folder = path.parent()?.canonicalize().ok()?;
        Some(Self::Place(folder.join(path.file_name()?)))
    }

    #[cfg(unix)]
    fn of_inode(metadata: &fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        metadata
            .is_file()
            .then(|| Self::Inode(metadata.dev(), metadata.ino()))
    }

    #[cfg(unix)]
    fn of_stream(usage: Use) -> Option<Self> {
        use std::os::fd::AsFd;
        let descriptor = match usage {
            Use::Read => std::io::stdin().as_fd().try_clone_to_owned(),
            Use::Write => std::io::stdout().as_fd().try_clone_to_owned(),
        };
        Self::of_inode(&fs::File::from(descriptor.ok()?).metadata().ok()?)
    }

    #[cfg(not(unix))]
    fn of_stream(_: Use) -> Option<Self> {
        None
    }
}
