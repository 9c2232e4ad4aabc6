//! WAV and RF64, of one channel or two.

use std::io::Read;

use super::auxi;
use crate::Error;
use crate::files::input::claims::{Claims, Hertz, Place};
use crate::files::input::opened::{Body, Opened};
use crate::files::input::plain::Span;
use crate::files::input::source::{Source, field};
use crate::files::storage::{Number, Storage};
use crate::files::wav::{PCM, UNKNOWN_LENGTH};

const SIGNATURE_BYTES: usize = 12;
/// A chunk's name and length.
const CHUNK_HEAD_BYTES: usize = 8;
/// How much of a chunk is looked at. The longest that matters is SDR Console's XML.
const MOST_CHUNK_BYTES: u64 = 1 << 16;
/// No writer puts more than a handful before the samples.
const MOST_CHUNKS: usize = 1000;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;
/// Where a 32-bit length starts again from zero.
const WRAP_BYTES: u64 = 1 << 32;

pub fn has_signature(start: &[u8]) -> bool {
    matches!(&field(start, 0), b"RIFF" | b"RF64" | b"BW64") && &field(start, 8) == b"WAVE"
}

/// Reads from the signature up to the first sample. A pipe will do.
pub fn open(mut source: Source) -> Result<Opened, Error> {
    if !has_signature(&read(&mut source, SIGNATURE_BYTES)?) {
        return Err(source
            .fault("this is not a WAV file: if it holds raw samples, give their format and rate"));
    }
    let (mut format, mut auxi, mut long_length) = (None, None, None);
    for _ in 0..MOST_CHUNKS {
        let head = read(&mut source, CHUNK_HEAD_BYTES)?;
        let (name, length) = (field(&head, 0), u32::from_le_bytes(field(&head, 4)));
        if &name == b"data" {
            let format = format.ok_or_else(|| {
                source.fault("this WAV file has no format chunk before its samples")
            })?;
            let promised = match length {
                UNKNOWN_LENGTH => long_length,
                // What other programs write into a pipe.
                0x7FFF_F000..=0x8000_0000 => None,
                length => Some(length.into()),
            };
            let mut opened = samples(source, promised)?;
            opened.claims.extend([format].into_iter().chain(auxi));
            opened.why_no_rate = Some("its recorder was stopped before it wrote the header".into());
            return Ok(opened);
        }
        let kept = u64::from(length).min(MOST_CHUNK_BYTES);
        let chunk = read(&mut source, kept as usize)?;
        // A chunk of odd length is followed by a spare byte.
        source.skip(u64::from(length).next_multiple_of(2) - kept)?;
        match &name {
            b"fmt " => format = Some(read_format(&chunk).map_err(|why| source.fault(why))?),
            b"auxi" => auxi = Some(auxi::claims(&chunk)),
            b"ds64" => long_length = Some(u64::from_le_bytes(field(&chunk, 8))),
            _ => {}
        }
    }
    Err(source.fault(format!(
        "this WAV file is damaged: none of its first {MOST_CHUNKS} chunks holds samples"
    )))
}

fn read(source: &mut Source, count: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = source.take(count as u64).read_to_end(&mut bytes);
    if read.map_err(Error::reading(&source.path))? < count {
        return Err(source.fault("this WAV file is cut off before its first sample"));
    }
    Ok(bytes)
}

/// Finds where the samples end. Recorders leave a length of 0 until they close the file, and past
/// 4 GiB they store only its low 32 bits.
fn samples(source: Source, promised: Option<u64>) -> Result<Opened, Error> {
    let mut warning = None;
    let span = match (promised, source.remaining()) {
        (Some(0), Some(present @ 1..)) => {
            warning = Some(format!(
                "the header gives no length, as when a recorder is stopped, so all {present} \
                 bytes are read"
            ));
            Span::rest(source).may_be_torn(true)
        }
        (None | Some(0), _) => Span::rest(source).may_be_torn(true),
        (Some(promised), Some(present)) if promised > present => {
            return Err(source.fault(format!(
                "it is cut off: its header promises {promised} bytes of samples, and {present} \
                 follow. To read those anyway, pipe the file in"
            )));
        }
        (Some(promised), present) => {
            let wraps = present.map_or(0, |present| (present - promised) / WRAP_BYTES);
            let length = promised + wraps * WRAP_BYTES;
            warning = (wraps > 0).then(|| {
                format!(
                    "the header's length has wrapped at 4 GiB, so {length} bytes are read and \
                     not {promised}"
                )
            });
            Span::next(source, length)
                .may_be_torn(true)
                .may_run_on(runs_on)
        }
    };
    let mut opened = Opened::new(Body::Plain(span), None);
    opened.warnings.extend(warning);
    Ok(opened)
}

/// Whether samples follow the promised length, and not a tag, a chunk or a little padding.
fn runs_on(source: &mut Source) -> Result<bool, Error> {
    const MOST_PADDING_BYTES: usize = 1024;
    let next = source.peek(MOST_PADDING_BYTES + 1)?;
    let is_name = |byte: &u8| byte.is_ascii_alphanumeric() || b" _".contains(byte);
    // No chunk after the samples has 16 MiB, so the top byte of its length is 0.
    let is_chunk = |head: &[u8]| head[..4].iter().all(is_name) && head[7] == 0;
    let is_trailer = |next: &[u8]| is_chunk(next) || next.starts_with(b"ID3");
    Ok(next.len() > MOST_PADDING_BYTES && !is_trailer(next) && !is_trailer(&next[1..]))
}

fn read_format(chunk: &[u8]) -> Result<Claims, String> {
    let word = |offset| u16::from_le_bytes(field(chunk, offset));
    // airspy_rx fills the chunk in as it closes.
    if chunk.len() >= 16 && chunk.iter().all(|byte| *byte == 0) {
        return Ok(Claims::of(Place::Header));
    }
    let (channels, frame_bytes, bits) = (word(2), word(12), word(14));
    let coding = word(if word(0) == EXTENSIBLE { 24 } else { 0 });
    if !(1..=2).contains(&channels) {
        return Err(format!(
            "this WAV file has {channels} channels: save the one of audio, or the two of IQ, on \
             their own"
        ));
    }
    // Narrow samples fill their container from the top, so its width gives the scale.
    let value_bytes = frame_bytes / channels;
    let number = match (coding, value_bytes) {
        (PCM, 1) => Number::U8,
        (PCM, 2) => Number::I16,
        (PCM, 3) => Number::I24,
        (PCM, 4) => Number::I32,
        (FLOAT, 4) => Number::F32,
        (FLOAT, 8) => Number::F64,
        _ => {
            return Err(format!(
                "this WAV file has coding {coding:#06x} with {frame_bytes} bytes a sample: save it \
                 as PCM of 8, 16, 24 or 32 bits, or as floats"
            ));
        }
    };
    if bits > 8 * value_bytes || frame_bytes != channels * value_bytes {
        return Err(format!(
            "this WAV header contradicts itself: {channels} channels of {bits} bits do not make \
             {frame_bytes} bytes"
        ));
    }
    Ok(Claims {
        storage: Some(Storage::little_endian(number, channels.into())),
        sample_rate: Hertz::known(u32::from_le_bytes(field(chunk, 4))),
        ..Claims::of(Place::Header)
    })
}
