//! Frames on the wire: a body and its CRC between two marks, with those marks escaped inside.
//!
//! The two marks differ so that the start of one frame can never complete another that was cut off.

use crate::wire::{BEGIN, CRC, CRC_BYTES, END, ESCAPE, ESCAPE_MASK};

/// Far above any body of this version, so that a later one can still be told apart from noise.
const MAX_FRAME_BYTES: usize = 1024;

/// The bytes that carry `body`.
pub fn frame(body: &[u8]) -> Vec<u8> {
    let mut wire = vec![BEGIN];
    for &byte in body.iter().chain(&CRC.checksum(body).to_be_bytes()) {
        match byte {
            BEGIN | ESCAPE | END => wire.extend([ESCAPE, byte ^ ESCAPE_MASK]),
            _ => wire.push(byte),
        }
    }
    wire.push(END);
    wire
}

/// Finds the sound frames in a stream of bytes, in bounded memory.
#[derive(Clone, Debug, Default)]
pub struct Deframer {
    /// The unescaped bytes since the opening mark; `None` between frames.
    open: Option<Vec<u8>>,
    escaped: bool,
}

impl Deframer {
    /// Takes the next byte, and returns the body of the frame that it completes, if any.
    pub fn push(&mut self, byte: u8) -> Option<Vec<u8>> {
        let escaped = std::mem::replace(&mut self.escaped, byte == ESCAPE);
        match byte {
            BEGIN => self.open = Some(Vec::new()),
            END => {
                let mut body = self.open.take()?;
                let length = body.len().checked_sub(CRC_BYTES)?;
                let sound = !escaped && CRC.checksum(&body) == 0;
                body.truncate(length);
                return sound.then_some(body);
            }
            ESCAPE => {}
            _ => {
                self.open
                    .as_mut()?
                    .push(if escaped { byte ^ ESCAPE_MASK } else { byte });
                self.open.take_if(|bytes| bytes.len() > MAX_FRAME_BYTES);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::status::Status;

    fn bodies(wire: &[u8]) -> Vec<Vec<u8>> {
        let mut deframer = Deframer::default();
        wire.iter()
            .filter_map(|&byte| deframer.push(byte))
            .collect()
    }

    /// Bytes with the three marks far more often than chance would give them.
    fn bytes(longest: usize) -> impl Strategy<Value = Vec<u8>> {
        vec(prop_oneof![3 => any::<u8>(), 1 => BEGIN..=END], 0..longest)
    }

    #[test]
    fn the_crc_is_the_catalogues_mpeg_2() {
        assert_eq!(frame(b"123456789"), b"{123456789\x03\x76\xE6\xE7}");
    }

    #[test]
    fn an_endless_frame_is_dropped() {
        assert!(bodies(&frame(&[0; MAX_FRAME_BYTES])).is_empty());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(406),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_noise_panics_or_hides_the_next_frame(noise in bytes(2000), body in bytes(40)) {
            let found = bodies(&[noise, frame(&body)].concat());
            // The status parser must bear any body, too.
            let _ = Status::from_bytes(&body);
            prop_assert_eq!(found, [body]);
        }

        #[test]
        fn a_cut_frame_is_not_completed_by_the_next(body in bytes(40), cut: prop::sample::Index) {
            let wire = frame(&body);
            let found = bodies(&[&wire[..cut.index(wire.len())], &frame(b"next")].concat());
            prop_assert_eq!(found, [b"next"]);
        }

        #[test]
        fn one_wrong_bit_spoils_a_frame(body in bytes(40), place: prop::sample::Index) {
            let mut wire = frame(&body);
            let bit = place.index(8 * wire.len());
            wire[bit / 8] ^= 1 << (bit % 8);
            prop_assert!(bodies(&wire).is_empty());
        }
    }
}
