//! The calibration file: four trims and a version, in TOML.

use std::path::Path;

use sar406_beacon::file::{FileError, Table};
use sar406_beacon::text;
use sar406_golden::calibration::{MAX_DC, MAX_GAIN_DB, MAX_PHASE_DEG};
use sar406_golden::{Calibration, Trims};

use crate::Error;
use crate::scenario::read_limited;

/// It changes when the meaning of a key does.
const VERSION: u64 = 1;
const MAX_MEGABYTES: u64 = 1;

/// Reads a calibration file. `-` is standard input.
pub fn read(path: impl AsRef<Path>) -> Result<Calibration, Error> {
    let path = path.as_ref();
    let bytes = read_limited(path, MAX_MEGABYTES).map_err(Error::reading(path))?;
    parse(&text::decode(&bytes)).map_err(|error| Error::contents(path, error.to_string()))
}

/// The text of the file that holds `trims`, to more places than the model's words have.
pub fn to_toml(trims: &Trims) -> String {
    let Trims {
        dc_i,
        dc_q,
        gain_db,
        phase_deg,
    } = trims;
    format!(
        "# Trims for one transmitter, at one frequency and gain, written by sar406.\n\
         version = {VERSION}\n\
         \n\
         # Added to I and to Q, as fractions of full scale.\n\
         dc_i = {dc_i:.6}\n\
         dc_q = {dc_q:.6}\n\
         # Q becomes gain x (Q cos phase + I sin phase).\n\
         gain_db = {gain_db:.5}\n\
         phase_deg = {phase_deg:.4}\n"
    )
}

fn parse(text: &str) -> Result<Calibration, FileError> {
    let mut table = Table::parse(text)?;
    let version = table.get("version").ok_or_else(|| {
        FileError::new(
            None,
            format_args!("this is not a calibration file, which has `version = {VERSION}`"),
        )
    })?;
    if version.integer(0..=u64::MAX)? != VERSION {
        return Err(version.error(format_args!(
            "this sar406 reads version {VERSION}: calibrate again, or use the sar406 that wrote it"
        )));
    }
    // A trim that is missing is more likely cut off than meant to be zero.
    let mut trim = |key: &'static str, limit: f64| table.require(key)?.number(-limit..=limit);
    let trims = Trims {
        dc_i: trim("dc_i", MAX_DC)?,
        dc_q: trim("dc_q", MAX_DC)?,
        gain_db: trim("gain_db", MAX_GAIN_DB)?,
        phase_deg: trim("phase_deg", MAX_PHASE_DEG)?,
    };
    table.finish()?;
    Calibration::new(&trims).map_err(|error| FileError::new(None, error))
}
