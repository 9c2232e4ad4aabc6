//! Reading the stream from a serial port or a capture.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::log::Log;
use super::report::Report;
use crate::Error;
use crate::files::is_dash;
use crate::limits;

/// How the decoder's serial port is set. The default is 19200 8N1, as the decoder's is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineSettings {
    /// From 1200 to 19200.
    pub baud: u32,
    /// The parity bit, if there is one.
    pub parity: Option<Parity>,
    /// Two stop bits, instead of one.
    pub two_stop_bits: bool,
}

impl Default for LineSettings {
    fn default() -> Self {
        Self {
            baud: 19_200,
            parity: None,
            two_stop_bits: false,
        }
    }
}

impl LineSettings {
    /// How long the line takes to carry so many bytes.
    pub(super) fn time_for(self, bytes: usize) -> Duration {
        // A start bit, eight of data and a stop bit, at the least.
        let bits = 10 + usize::from(self.parity.is_some()) + usize::from(self.two_stop_bits);
        Duration::from_secs_f64((bytes * bits) as f64 / f64::from(self.baud.max(1)))
    }
}

/// The sense of a parity bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// The ones are even in number.
    Even,
    /// The ones are odd in number.
    Odd,
}

/// Reads a stream into a [`Log`]. It never writes to the port.
pub struct Listener {
    path: PathBuf,
    /// `None` after the end.
    source: Option<Box<dyn Read>>,
    is_live: bool,
    log: Log,
}

impl Listener {
    /// Opens a serial port, a file, or `-` for standard input.
    pub fn open(path: impl AsRef<Path>, line: LineSettings) -> Result<Self, Error> {
        let path = path.as_ref();
        limits::BAUD.check(line.baud.into())?;
        let is_live = is_serial_port(path);
        let source: Box<dyn Read> = match path {
            _ if is_dash(path) => Box::new(io::stdin()),
            _ if is_live => Box::new(open_port(path, line).map_err(Error::reading(path))?),
            _ => Box::new(File::open(path).map_err(Error::reading(path))?),
        };
        Ok(Self {
            path: path.into(),
            source: Some(source),
            is_live,
            log: Log::default(),
        })
    }

    /// Whether this is a serial port, whose stream ends only if it is unplugged.
    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// Reads on, and gives the news, or `None` after the end. A silent port takes 0.1 s to give none.
    pub fn listen(&mut self) -> Result<Option<Vec<Report>>, Error> {
        let Some(source) = &mut self.source else {
            return Ok(None);
        };
        let mut bytes = [0; 4096];
        Ok(Some(match source.read(&mut bytes) {
            Ok(0) => self.stop(),
            Ok(count) => self.log.push(&bytes[..count]),
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Vec::new()
            }
            Err(_) if self.is_live => self.stop(),
            Err(error) => return Err(Error::reading(&self.path)(error)),
        }))
    }

    /// Ends the stream here, and gives the last news.
    pub fn stop(&mut self) -> Vec<Report> {
        self.source = None;
        self.log.finish()
    }

    /// All that has been read.
    pub fn log(&self) -> &Log {
        &self.log
    }
}

fn is_serial_port(path: &Path) -> bool {
    #[cfg(unix)]
    return fs::metadata(path)
        .is_ok_and(|found| std::os::unix::fs::FileTypeExt::is_char_device(&found.file_type()));
    #[cfg(not(unix))]
    return !fs::metadata(path).is_ok_and(|found| found.is_file())
        && path.to_string_lossy().to_ascii_uppercase().contains("COM");
}

#[cfg(not(feature = "serial"))]
fn open_port(_: &Path, _: LineSettings) -> io::Result<io::Empty> {
    Err(io::Error::other("this build lacks the feature `serial`"))
}

#[cfg(feature = "serial")]
fn open_port(path: &Path, line: LineSettings) -> io::Result<impl Read + use<>> {
    use serialport::StopBits;
    let port = serialport::new(path.to_string_lossy(), line.baud)
        .parity(match line.parity {
            None => serialport::Parity::None,
            Some(Parity::Even) => serialport::Parity::Even,
            Some(Parity::Odd) => serialport::Parity::Odd,
        })
        .stop_bits(if line.two_stop_bits {
            StopBits::Two
        } else {
            StopBits::One
        })
        .timeout(Duration::from_millis(100));
    Ok(port.open()?)
}
