//! The header of a stereo WAV file.

use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::storage::{Number, Storage};
use crate::Error;

pub const HEADER_BYTES: usize = 44;
const SAMPLE_BYTES: u32 = 4;
/// What the RIFF chunk holds besides the samples.
const OVERHEAD_BYTES: u32 = HEADER_BYTES as u32 - 8;
/// The length that a stream gives before it knows its own.
const UNKNOWN_LENGTH: u32 = u32::MAX;
const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;

/// Refuses more samples than the header's 32-bit lengths can count.
pub fn check_length(sample_count: u64, sample_rate_hz: u32) -> Result<(), Error> {
    let most = (u32::MAX - OVERHEAD_BYTES) / SAMPLE_BYTES;
    if sample_count <= most.into() {
        return Ok(());
    }
    Err(Error::Setting(format!(
        "this WAV file would take {:.2} GB, and the format ends at 4 GB ({} s at this rate): \
         write SigMF or ci16 instead, or lower the rate or the length",
        sample_count as f64 * f64::from(SAMPLE_BYTES) / f64::from(1 << 30),
        most / sample_rate_hz,
    )))
}

/// The header for 16-bit samples, whose count has passed [`check_length`].
pub fn header(sample_rate_hz: u32, sample_count: Option<u64>) -> Vec<u8> {
    let data_bytes = sample_count.map_or(UNKNOWN_LENGTH, |count| count as u32 * SAMPLE_BYTES);
    let (format_bytes, channels, bits) = (16_u32, 2_u16, 16_u16);
    [
        b"RIFF".as_slice(),
        &data_bytes.saturating_add(OVERHEAD_BYTES).to_le_bytes(),
        b"WAVEfmt ",
        &format_bytes.to_le_bytes(),
        &PCM.to_le_bytes(),
        &channels.to_le_bytes(),
        &sample_rate_hz.to_le_bytes(),
        &sample_rate_hz.saturating_mul(SAMPLE_BYTES).to_le_bytes(),
        &(SAMPLE_BYTES as u16).to_le_bytes(),
        &bits.to_le_bytes(),
        b"data",
        &data_bytes.to_le_bytes(),
    ]
    .concat()
}

/// How many bytes [`has_signature`] needs.
pub const SIGNATURE_BYTES: usize = 12;

pub fn has_signature(start: &[u8]) -> bool {
    matches!(start.split_at_checked(4), Some((b"RIFF" | b"RF64", [_, _, _, _, kind @ ..])) if kind == b"WAVE")
}

/// What the chunks before the samples say.
#[derive(Debug)]
pub struct Layout {
    pub storage: Storage,
    pub sample_rate_hz: u32,
    pub header_bytes: u64,
    /// `None` if the writer did not know, and the samples run to the end.
    pub data_bytes: Option<u64>,
}

/// Reads from the signature up to the first sample, without seeking.
pub fn read_header(source: &mut impl Read, path: &Path) -> Result<Layout, Error> {
    let unreadable = |error: io::Error| match error.kind() {
        ErrorKind::UnexpectedEof => {
            Error::contents(path, "this WAV file is cut off before its first sample")
        }
        _ => Error::reading(path)(error),
    };
    if !has_signature(&read_bytes::<SIGNATURE_BYTES>(source).map_err(unreadable)?) {
        return Err(Error::contents(
            path,
            "this is not a WAV file: if it holds raw samples, give their format and rate",
        ));
    }
    let (mut format, mut long_data_bytes) = (None, None);
    let mut header_bytes = SIGNATURE_BYTES as u64;
    loop {
        let name = read_bytes::<4>(source).map_err(unreadable)?;
        let length = u32::from_le_bytes(read_bytes(source).map_err(unreadable)?);
        header_bytes += 8;
        if &name == b"data" {
            let (storage, sample_rate_hz) = format.ok_or_else(|| {
                Error::contents(path, "this WAV file has no format chunk before its samples")
            })?;
            let data_bytes = match length {
                UNKNOWN_LENGTH => long_data_bytes,
                // What other programs write into a pipe, or leave behind when they are stopped.
                0 | 0x7FFF_F000..=0x8000_0000 => None,
                length => Some(length.into()),
            };
            return Ok(Layout {
                storage,
                sample_rate_hz,
                header_bytes,
                data_bytes,
            });
        }
        // A chunk of odd length is followed by a spare byte.
        let padded = u64::from(length).next_multiple_of(2);
        let start = read_chunk_start(source, padded).map_err(unreadable)?;
        header_bytes += padded;
        match &name {
            b"fmt " => {
                format = Some(read_format(&start).map_err(|why| Error::contents(path, why))?)
            }
            b"ds64" => long_data_bytes = Some(u64::from_le_bytes(field(&start, 8))),
            _ => {}
        }
    }
}

/// The longest chunk that is understood: an extensible format.
type ChunkStart = [u8; 40];

/// Reads a chunk, and keeps its start, filled out with zeros.
fn read_chunk_start(source: &mut impl Read, length: u64) -> io::Result<ChunkStart> {
    let mut start = [0; size_of::<ChunkStart>()];
    let kept = length.min(start.len() as u64);
    source.read_exact(&mut start[..kept as usize])?;
    io::copy(&mut source.take(length - kept), &mut io::sink())?;
    Ok(start)
}

fn read_bytes<const N: usize>(source: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    source.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn field<const N: usize>(chunk: &ChunkStart, offset: usize) -> [u8; N] {
    std::array::from_fn(|place| chunk[offset + place])
}

fn read_format(chunk: &ChunkStart) -> Result<(Storage, u32), String> {
    let word = |offset| u16::from_le_bytes(field(chunk, offset));
    let (channels, frame_bytes, bits) = (word(2), word(12), word(14));
    let sample_rate_hz = u32::from_le_bytes(field(chunk, 4));
    let coding = if word(0) == EXTENSIBLE {
        word(24)
    } else {
        word(0)
    };
    match channels {
        2 => {}
        1 => {
            return Err(
                "this WAV file is mono, so it is audio, not IQ: record the receiver's \
                        baseband, with I and Q as two channels"
                    .into(),
            );
        }
        _ => {
            return Err(format!(
                "this WAV file has {channels} channels, and IQ needs exactly 2"
            ));
        }
    }
    // Narrow samples fill their container from the top, so its width gives the scale.
    let number = match (coding, frame_bytes) {
        (PCM, 2) => Number::U8,
        (PCM, 4) => Number::I16,
        (PCM, 6) => Number::I24,
        (PCM, 8) => Number::I32,
        (FLOAT, 8) => Number::F32,
        (FLOAT, 16) => Number::F64,
        _ => {
            return Err(format!(
                "this WAV file has coding {coding:#06x} with {frame_bytes} bytes a sample: save it \
                 as PCM of 8, 16, 24 or 32 bits, or as floats"
            ));
        }
    };
    if bits > 4 * frame_bytes {
        return Err(format!(
            "this WAV header contradicts itself: two values of {bits} bits do not fit in \
             {frame_bytes} bytes"
        ));
    }
    Ok((Storage::little_endian(number), sample_rate_hz))
}
