//! Writing the header of a 16-bit WAV file.

use crate::Error;

pub const HEADER_BYTES: usize = 44;
const VALUE_BYTES: u16 = 2;
/// What the RIFF chunk holds besides the samples.
const OVERHEAD_BYTES: u32 = HEADER_BYTES as u32 - 8;
/// The length that a stream gives before it knows its own.
pub const UNKNOWN_LENGTH: u32 = u32::MAX;
/// The coding of integer samples.
pub const PCM: u16 = 1;

/// Refuses more stereo samples than the header's 32-bit lengths can count.
pub fn check_length(sample_count: u64, sample_rate_hz: u32) -> Result<(), Error> {
    let remedy = "write SigMF or ci16 instead, or lower the rate or the length";
    check_length_of(2, sample_count, sample_rate_hz, remedy)
}

/// The same for one channel.
pub fn check_mono_length(sample_count: u64, sample_rate_hz: u32) -> Result<(), Error> {
    let remedy = "lower the rate or the length";
    check_length_of(1, sample_count, sample_rate_hz, remedy)
}

fn check_length_of(
    channels: u16,
    sample_count: u64,
    sample_rate_hz: u32,
    remedy: &str,
) -> Result<(), Error> {
    let sample_bytes = u32::from(channels * VALUE_BYTES);
    let most = (u32::MAX - OVERHEAD_BYTES) / sample_bytes;
    if sample_count <= most.into() {
        return Ok(());
    }
    Err(Error::Setting(format!(
        "this WAV file would take {:.2} GB, and the format ends at 4 GB ({} s at this rate): {remedy}",
        sample_count as f64 * f64::from(sample_bytes) / f64::from(1 << 30),
        most / sample_rate_hz,
    )))
}

/// The header for stereo samples, whose count has passed [`check_length`].
pub fn header(sample_rate_hz: u32, sample_count: Option<u64>) -> Vec<u8> {
    header_of(2, sample_rate_hz, sample_count)
}

/// The header for one channel, whose count has passed [`check_mono_length`].
pub fn mono_header(sample_rate_hz: u32, sample_count: Option<u64>) -> Vec<u8> {
    header_of(1, sample_rate_hz, sample_count)
}

fn header_of(channels: u16, sample_rate_hz: u32, sample_count: Option<u64>) -> Vec<u8> {
    let sample_bytes = u32::from(channels * VALUE_BYTES);
    let data_bytes = sample_count.map_or(UNKNOWN_LENGTH, |count| count as u32 * sample_bytes);
    let format_bytes = 16_u32;
    [
        b"RIFF".as_slice(),
        &data_bytes.saturating_add(OVERHEAD_BYTES).to_le_bytes(),
        b"WAVEfmt ",
        &format_bytes.to_le_bytes(),
        &PCM.to_le_bytes(),
        &channels.to_le_bytes(),
        &sample_rate_hz.to_le_bytes(),
        &sample_rate_hz.saturating_mul(sample_bytes).to_le_bytes(),
        &(sample_bytes as u16).to_le_bytes(),
        &(8 * VALUE_BYTES).to_le_bytes(),
        b"data",
        &data_bytes.to_le_bytes(),
    ]
    .concat()
}
