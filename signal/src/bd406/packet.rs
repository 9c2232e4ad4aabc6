//! Finding packets in a stream of bytes.

use crc::{CRC_16_UMTS, Crc};

use super::report::Report;

const START: [u8; 2] = [0xA5, 0x1C];
/// The start and the length byte.
const HEAD_BYTES: usize = 3;
const CRC_BYTES: usize = 2;
const LONGEST_FRAME: usize = 70;
const BEACON_FRAME_ID: u8 = 0;
/// Polynomial 0x8005, high bit first, starting from zero.
const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_UMTS);

/// Finds its way back to whole packets after damage.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    /// The start of what may become a packet.
    pending: Vec<u8>,
    pub packets: u64,
    pub skipped_bytes: u64,
}

impl Decoder {
    /// The beacon reports that `bytes` complete. Other frames, and empty reports, are only counted.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Report> {
        self.pending.extend_from_slice(bytes);
        self.scan(false)
    }

    /// The reports in what is pending, now that no more bytes will come.
    pub fn finish(&mut self) -> Vec<Report> {
        self.scan(true)
    }

    fn scan(&mut self, ended: bool) -> Vec<Report> {
        let mut reports = Vec::new();
        let mut rest = self.pending.as_slice();
        while !rest.is_empty() {
            match look_at(rest) {
                Found::TooShort if !ended => break,
                Found::Frame(frame) => {
                    if let [BEACON_FRAME_ID, values @ ..] = frame {
                        reports.extend(values.try_into().ok().and_then(Report::parse));
                    }
                    self.packets += 1;
                    rest = &rest[HEAD_BYTES + frame.len() + CRC_BYTES..];
                }
                // One byte only: the next packet may begin inside what seemed to be this one.
                Found::TooShort | Found::Damage => {
                    self.skipped_bytes += 1;
                    rest = &rest[1..];
                }
            }
        }
        self.pending.drain(..self.pending.len() - rest.len());
        reports
    }
}

enum Found<'a> {
    Frame(&'a [u8]),
    TooShort,
    Damage,
}

fn look_at(bytes: &[u8]) -> Found<'_> {
    if bytes
        .iter()
        .zip(START)
        .any(|(byte, expected)| *byte != expected)
    {
        return Found::Damage;
    }
    let Some(frame_bytes) = bytes.get(START.len()).map(|length| usize::from(*length)) else {
        return Found::TooShort;
    };
    if !(1..=LONGEST_FRAME).contains(&frame_bytes) {
        return Found::Damage;
    }
    let Some(packet) = bytes.get(..HEAD_BYTES + frame_bytes + CRC_BYTES) else {
        return Found::TooShort;
    };
    let (covered, crc) = packet.split_at(HEAD_BYTES + frame_bytes);
    let frame = &covered[HEAD_BYTES..];
    let fits_its_kind = frame[0] != BEACON_FRAME_ID || frame_bytes == 1 + Report::BYTES;
    if fits_its_kind && CRC.checksum(covered).to_be_bytes() == crc {
        Found::Frame(frame)
    } else {
        Found::Damage
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crc_gives_the_manuals_check_values() {
        assert_eq!(CRC.checksum(&[0x00, 0x01]), 0x8005);
        assert_eq!(CRC.checksum(&[0xFF, 0xFF]), 0x800D);
        assert_eq!(CRC.checksum(&[0xA5, 0x14, 0x01, 0x20]), 0x43E3);
    }
}
