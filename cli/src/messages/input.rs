//! Reading what users name on the command line: hex, beacon files and streams.

use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, bail};
use sar406_beacon::file::MAX_BYTES;
use sar406_beacon::nmea::{Log, Reader, Report};
use sar406_beacon::{Beacon, Fix, Frame, HexError};

use crate::common::{files, warn};

/// What a MESSAGE turned out to be.
pub enum Source {
    Hex(Frame),
    File(Beacon),
}

impl Source {
    /// Hex if it reads as a message, and otherwise the path of a beacon file.
    pub fn read(message: &str) -> anyhow::Result<Self> {
        match message.parse() {
            Ok(frame) => Ok(Self::Hex(frame)),
            Err(_) if names_a_file(message) => read_beacon_file(Path::new(message)).map(Self::File),
            Err(error @ HexError::Character { .. }) => {
                bail!("MESSAGE is neither hex nor the name of a beacon file: {error}")
            }
            Err(error) => Err(error.into()),
        }
    }

    pub fn beacon(&self) -> Beacon {
        match *self {
            Self::Hex(frame) => frame.into(),
            Self::File(beacon) => beacon,
        }
    }
}

/// Whether text that is not hex was meant as a path.
pub fn names_a_file(text: &str) -> bool {
    let has_words = text.contains(|c: char| c.is_alphabetic() && !c.is_ascii_hexdigit());
    (has_words && text.contains(['.', '/', '\\'])) || text == "-" || Path::new(text).exists()
}

/// Reads a beacon file, or standard input for `-`.
pub fn read_beacon_file(path: &Path) -> anyhow::Result<Beacon> {
    files::reads(path, "the beacon file")?;
    let mut bytes = Vec::new();
    // One byte past the limit is enough to refuse it, however large it is.
    open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read the beacon file {}", path.display()))?;
    let (beacon, warnings) =
        Beacon::from_file_with_warnings(&bytes).with_context(|| path.display().to_string())?;
    for warning in warnings {
        warn(format_args!("{}: {warning}", path.display()));
    }
    Ok(beacon)
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    })
}

/// Passes on a stream's bytes as they arrive, until it ends or `each` breaks off.
pub fn each_chunk(
    mut stream: impl Read,
    mut each: impl FnMut(&[u8]) -> io::Result<ControlFlow<()>>,
) -> io::Result<ControlFlow<()>> {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match stream.read(&mut buffer) {
            Ok(0) => return Ok(ControlFlow::Continue(())),
            Ok(count) => {
                if each(&buffer[..count])?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// Passes on each valid fix of an NMEA log, in constant memory.
pub fn read_nmea(path: &Path, mut each: impl FnMut(Fix)) -> anyhow::Result<()> {
    read_log(path, |log, report| match report {
        Report::Fix(fix) => each(fix),
        other => log.add(other),
    })
    .map(drop)
}

/// Reads a whole NMEA log, for a schedule to follow.
pub fn read_whole_log(path: &Path) -> anyhow::Result<Log> {
    read_log(path, Log::add)
}

/// Whether a path names a device that is read as it goes.
pub fn is_serial_port(path: &Path) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::FileTypeExt;
        let is_device = path
            .metadata()
            .is_ok_and(|file| file.file_type().is_char_device());
        is_device && !["/dev/null", "/dev/stdin"].map(Path::new).contains(&path)
    }
    #[cfg(not(unix))]
    {
        let name = path.to_string_lossy().to_ascii_uppercase();
        let number = name.trim_start_matches(r"\\.\").strip_prefix("COM");
        number.is_some_and(|number| number.parse::<u16>().is_ok())
    }
}

/// Warns of the lines that were skipped.
fn read_log(path: &Path, mut add: impl FnMut(&mut Log, Report)) -> anyhow::Result<Log> {
    if is_serial_port(path) {
        bail!(
            "{} is a serial port, which never ends: only `board run` follows a live receiver. \
             Save its sentences to a file first",
            path.display()
        );
    }
    files::reads(path, "the NMEA log")?;
    let (mut reader, mut log) = (Reader::default(), Log::default());
    let feed = |bytes: &[u8]| {
        reader.read(bytes, |report| add(&mut log, report));
        Ok(ControlFlow::Continue(()))
    };
    open(path)
        .and_then(|file| each_chunk(file, feed).map(drop))
        .with_context(|| format!("cannot read the NMEA log {}", path.display()))?;
    reader.end(|report| add(&mut log, report));
    for warning in log.warnings() {
        warn(format_args!("{}: {warning}", path.display()));
    }
    Ok(log)
}
