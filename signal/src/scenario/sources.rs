//! The files that a scenario refers to, each read once however many beacons share it.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crc::{CRC_32_ISO_HDLC, Crc};
use sar406_beacon::file::{self, Entry, FileError};
use sar406_beacon::schedule::Script;
use sar406_beacon::{Beacon, Frame, Track, TrackError, nmea, text};
use serde_json::{Map, Value, json};

use crate::files::is_dash;

const MEGABYTE: u64 = 1_000_000;
const MAX_TRACK_MEGABYTES: u64 = 100;

/// A whole file, unless it is too large, which is found without reading it all.
pub fn read_limited(path: &Path, megabytes: u64) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if is_dash(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    source
        .take(megabytes * MEGABYTE + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > megabytes * MEGABYTE {
        let problem = format!("it is larger than {megabytes} MB, the limit for such a file");
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, problem));
    }
    Ok(bytes)
}

#[derive(Default)]
pub struct Sources {
    folder: PathBuf,
    beacons: HashMap<String, Beacon>,
    tracks: HashMap<String, Track>,
    /// For the metadata: each beacon file's text, and each track's length and checksum.
    pub record: Map<String, Value>,
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Sources {
    pub fn beside(scenario: &Path) -> Self {
        Self {
            folder: scenario.parent().unwrap_or(scenario).into(),
            ..Self::default()
        }
    }

    /// From hex, or from the name of a beacon file.
    pub fn beacon(&mut self, entry: &Entry) -> Result<Beacon, FileError> {
        let name = entry.text()?;
        if let Some(beacon) = self.beacons.get(name) {
            return Ok(*beacon);
        }
        let beacon = match name.parse::<Frame>() {
            Ok(frame) => {
                if !frame.has_valid_parity() {
                    self.warn(
                        entry,
                        "the message's BCH parity is wrong; it is sent as given",
                    );
                }
                frame.into()
            }
            Err(error) if !name.contains(['.', '/', '\\']) && !self.folder.join(name).is_file() => {
                return Err(entry.error(format_args!(
                    "that is neither a beacon file nor a message: {error}"
                )));
            }
            Err(_) => {
                let bytes = self.read(entry, file::MAX_BYTES as u64 / MEGABYTE)?;
                self.record.insert(name.into(), text::decode(&bytes).into());
                let (beacon, warnings) = Beacon::from_file_with_warnings(&bytes)
                    .map_err(|error| entry.error(format_args!("in that file: {error}")))?;
                for warning in warnings {
                    self.warn(entry, &format!("in that file: {warning}"));
                }
                beacon
            }
        };
        self.beacons.insert(name.into(), beacon);
        Ok(beacon)
    }

    /// From the name of an NMEA log. Only a cold start can do with one that has no fix.
    pub fn follow(&mut self, entry: &Entry, script: &mut Script) -> Result<(), FileError> {
        const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
        let name = entry.text()?;
        if let Some(track) = self.tracks.get(name) {
            script.track = Some(track.clone());
            return Ok(());
        }
        let bytes = self.read(entry, MAX_TRACK_MEGABYTES)?;
        let crc32 = format!("{:08x}", CRC.checksum(&bytes));
        self.record
            .insert(name.into(), json!({ "bytes": bytes.len(), "crc32": crc32 }));
        let log = nmea::Log::read(&bytes);
        for warning in log.warnings() {
            self.warn(entry, &format!("in that file: {warning}"));
        }
        let messages = log.messages.clone();
        let track = match log.into_track() {
            Err(TrackError::Empty) if script.setup.cold_start => {
                self.warn(
                    entry,
                    "that file has no valid fix, so the beacon never has a position",
                );
                script.messages = messages;
                return Ok(());
            }
            track => track.map_err(|error| entry.error(error))?,
        };
        self.tracks.insert(name.into(), track.clone());
        script.track = Some(track);
        Ok(())
    }

    fn read(&mut self, entry: &Entry, megabytes: u64) -> Result<Vec<u8>, FileError> {
        // A scenario written on Windows should work everywhere.
        let path = self.folder.join(entry.text()?.replace('\\', "/"));
        self.paths.push(path.clone());
        read_limited(&path, megabytes)
            .map_err(|error| entry.error(format_args!("{path:?} cannot be read: {error}")))
    }

    pub fn warn(&mut self, entry: &Entry, warning: &str) {
        self.warnings
            .push(FileError::new(Some(entry.line()), warning).to_string());
    }
}
