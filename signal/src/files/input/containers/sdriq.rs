//! SDRangel's `.sdriq`: a short header, and then pairs of integers.
//!
//! | Offset | Holds |
//! |---|---|
//! | 0 | the sample rate (u32) |
//! | 4 | the centre frequency (u64) |
//! | 12 | the start (u64), in seconds since 1970, or from version 6.16.2 in milliseconds |
//! | 20 | 16 or 24, the bits of a value (u32); 24 are stored in 32 |
//! | 24 | from version 4.2.1, four zeros and a CRC-32 of all that is before it |

use crate::Error;
use crate::files::input::claims::{Claims, Hertz, Place};
use crate::files::input::opened::Opened;
use crate::files::input::plain::Span;
use crate::files::input::source::{Source, field};
use crate::files::input::time::StartTime;
use crate::files::storage::{Number, Storage};

const HEADER_BYTES: usize = 32;
const OLD_HEADER_BYTES: usize = 24;
const CRC_OFFSET: usize = 28;
/// As seconds this is the year 5138, and as milliseconds 1973.
const MOST_SECONDS: u64 = 100_000_000_000;

fn number(header: &[u8]) -> Option<Number> {
    match u32::from_le_bytes(field(header, 20)) {
        16 => Some(Number::I16),
        24 => Some(Number::I24In32),
        _ => None,
    }
}

pub fn has_signature(start: &[u8]) -> bool {
    static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    start.len() >= HEADER_BYTES
        && number(start).is_some()
        && CRC.checksum(&start[..CRC_OFFSET]).to_le_bytes() == field(start, CRC_OFFSET)
}

pub fn open(mut source: Source) -> Result<Opened, Error> {
    let header = source.peek(HEADER_BYTES)?.to_vec();
    if header.len() < HEADER_BYTES {
        return Err(source.fault("this .sdriq file is cut off before its first sample"));
    }
    let Some(number) = number(&header) else {
        return Err(source.fault(format!(
            "this is not an .sdriq file, or its header is damaged: it gives {} bits a value, not \
             16 or 24. If it holds raw samples, give their format and rate",
            u32::from_le_bytes(field(&header, 20))
        )));
    };
    let start = u64::from_le_bytes(field(&header, 12));
    let start_ms = start * if start < MOST_SECONDS { 1000 } else { 1 };
    let claims = Claims {
        storage: Some(Storage::complex(number)),
        sample_rate: Hertz::known(u32::from_le_bytes(field(&header, 0))),
        centre: Hertz::known(u64::from_le_bytes(field(&header, 4)) as f64),
        start_time: StartTime::of_unix_ms(start_ms),
        ..Claims::of(Place::Header)
    };

    // An old file has its first samples where a new one has zeros and then the CRC.
    let is_sound = has_signature(&header);
    let [filler, crc] = [OLD_HEADER_BYTES, CRC_OFFSET].map(|at| field(&header, at) != [0; 4]);
    let is_damaged = !is_sound && !filler && crc;
    let is_old = !is_sound && !is_damaged;
    source.skip(if is_old {
        OLD_HEADER_BYTES
    } else {
        HEADER_BYTES
    } as u64)?;
    let mut opened = Opened::of_iq(Span::rest(source).may_be_torn(true), [claims]);
    if is_damaged {
        let warning = "the header fails its CRC, so check the rate and the centre that it gives";
        opened.warnings.push(warning.into());
    }
    Ok(opened)
}
