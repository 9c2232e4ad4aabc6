//! The bytes of a file or a pipe, with a look ahead.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::files::paths::is_dash;

pub struct Source {
    pub path: PathBuf,
    /// `None` for standard input.
    file: Option<File>,
    /// The size, if this is a plain file.
    length: Option<u64>,
    /// How many bytes have been handed out or skipped.
    position: u64,
    /// Those that have only been looked at.
    ahead: Vec<u8>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let file = (!is_dash(path)).then(|| File::open(path));
        let file = file.transpose().map_err(Error::reading(path))?;
        let metadata = file.as_ref().map(File::metadata);
        let metadata = metadata.transpose().map_err(Error::reading(path))?;
        Ok(Self {
            path: path.into(),
            file,
            length: metadata.filter(|m| m.is_file()).map(|m| m.len()),
            position: 0,
            ahead: Vec::new(),
        })
    }

    /// How many bytes are still to come, unless this is a pipe.
    pub fn remaining(&self) -> Option<u64> {
        Some(self.length?.saturating_sub(self.position))
    }

    /// The next `count` bytes, or all that are left. They will still be read.
    pub fn peek(&mut self, count: usize) -> Result<&[u8], Error> {
        let wanted = count.saturating_sub(self.ahead.len()) as u64;
        match &self.file {
            Some(file) => file.take(wanted).read_to_end(&mut self.ahead),
            None => io::stdin().take(wanted).read_to_end(&mut self.ahead),
        }
        .map_err(Error::reading(&self.path))?;
        Ok(&self.ahead[..count.min(self.ahead.len())])
    }

    /// Passes over `count` bytes, or all that are left.
    pub fn skip(&mut self, count: u64) -> Result<(), Error> {
        let skipped = match self.remaining() {
            Some(remaining) => self.go_to(self.position + count.min(remaining)),
            None => io::copy(&mut self.take(count), &mut io::sink()).map(drop),
        };
        skipped.map_err(Error::reading(&self.path))
    }

    /// Some of the next `span` bytes, to judge them by: pieces from all over a file, or the start
    /// of a pipe. Each piece starts at a multiple of 16 bytes from here. They will still be read.
    pub fn excerpt(&mut self, span: Option<u64>) -> Result<Vec<u8>, Error> {
        const PIECE_BYTES: u64 = 4096;
        const MOST_PIECES: u64 = 64;
        let Some(span) = span.filter(|_| self.length.is_some()) else {
            let count = span.map_or(PIECE_BYTES, |span| span.min(PIECE_BYTES));
            return Ok(self.peek(count as usize)?.to_vec());
        };
        let (start, mut excerpt) = (self.position, Vec::new());
        let stride = (span / MOST_PIECES).max(PIECE_BYTES).next_multiple_of(16);
        let mut gather = || {
            for offset in (0..span.div_ceil(stride)).map(|piece| piece * stride) {
                self.go_to(start + offset)?;
                let count = PIECE_BYTES.min(span - offset);
                self.take(count).read_to_end(&mut excerpt)?;
            }
            self.go_to(start)
        };
        gather().map_err(Error::reading(&self.path))?;
        Ok(excerpt)
    }

    /// Only for a plain file.
    fn go_to(&mut self, position: u64) -> io::Result<()> {
        let file = self.file.as_mut().ok_or(io::ErrorKind::NotSeekable)?;
        self.position = file.seek(SeekFrom::Start(position))?;
        self.ahead.clear();
        Ok(())
    }

    pub fn fault(&self, problem: impl Into<String>) -> Error {
        Error::contents(&self.path, problem)
    }
}

impl Read for Source {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = if !self.ahead.is_empty() {
            let count = self.ahead.as_slice().read(bytes)?;
            self.ahead.drain(..count);
            count
        } else if let Some(file) = &mut self.file {
            file.read(bytes)?
        } else {
            io::stdin().read(bytes)?
        };
        self.position += count as u64;
        Ok(count)
    }
}

/// The `N` bytes at `offset` in a header, filled out with zeros where it is too short.
pub fn field<const N: usize>(header: &[u8], offset: usize) -> [u8; N] {
    std::array::from_fn(|place| header.get(offset + place).copied().unwrap_or(0))
}
