//! The dry bursts by which a board shows that it makes the model's samples.
//!
//! They are whole bursts, at close to a chip a sample so as to be brief. Between them they read every
//! entry of every table, and the two of each generation hold opposite bits wherever they are free to.

use sar406_beacon::{Frame, Generation, bch};
use sar406_golden::fgb::{LONG_FRAME_BITS, SHORT_FRAME_BITS};
use sar406_golden::{Calibration, Pulse, Settings, Signature, sgb};

use crate::layout::{
    EXPECTED_OFFSET, NORMAL_SYNC, OUTPUT_BYTES, SELF_TEST_SYNC, SETTINGS_BYTES, SLOT_BYTES,
    SLOT_STRIDE, slot_flag,
};
use crate::output::Output;
use crate::record::Slot;

/// One dry burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckBurst {
    /// What it covers, in a few words.
    pub name: &'static str,
    /// Its message, which is harmless, and its settings.
    pub slot: Slot,
    /// Its trims.
    pub calibration: Calibration,
}

/// The bursts of a board's power-up check, and of [`Host::check`](crate::Host::check).
pub fn check_bursts() -> Vec<CheckBurst> {
    use Generation::{Fgb, Sgb};
    let burst =
        |name, frame, pulse, [chip_step, carrier_step]: [u32; 2], invert_q, words| CheckBurst {
            name,
            slot: Slot {
                frame,
                settings: Settings {
                    pulse,
                    chip_step,
                    carrier_step,
                    invert_q,
                },
            },
            calibration: Calibration::from_words(words).expect("these words leave headroom"),
        };
    let sgb_bits = bch::SGB.parity.last;
    vec![
        burst(
            "SGB, half-sine, normal codes",
            // Bit 43 is the test protocol flag (C/S T.018 table 3.1).
            message(Sgb, sgb_bits, false, &[(43, 1, 1)]),
            Pulse::HalfSine,
            [0xFCA5_C3A7, 0x3C96_A55A],
            false,
            [-0x0556, -0x06AB, 0x0155, -0x02AB, 0x0155],
        ),
        burst(
            "SGB, RRC, self-test codes, Q inverted",
            // These 48 bits make its parity the opposite of the first one's too.
            message(
                Sgb,
                sgb_bits,
                true,
                &[(38, 24, 0x80_1E93), (62, 24, 0x10_43DC)],
            )
            .as_self_test(),
            Pulse::Rrc,
            [0xFB5A_3C58, 0xC369_5AA5],
            true,
            [-0x06AB, -0x0556, -0x0156, 0x02AA, -0x0156],
        ),
        burst(
            "FGB, long, self-test",
            // Bits 25 and 26 make it long, with a second code (C/S T.001 annex A).
            message(
                Fgb,
                LONG_FRAME_BITS,
                false,
                &[(1, 24, SELF_TEST_SYNC), (25, 2, 0b10), (37, 3, 0)],
            ),
            Pulse::HalfSine,
            [0xFDCA_57B6, 0x1234_5679],
            false,
            [-0x1A5B, -0x25A6, -0x0800, 0x0C00, -0x0A00],
        ),
        burst(
            "FGB, short, test protocol",
            message(
                Fgb,
                SHORT_FRAME_BITS,
                true,
                &[(1, 24, NORMAL_SYNC), (25, 2, 0b01), (37, 3, 0b111)],
            ),
            Pulse::HalfSine,
            // At four samples a chip, the power's rise reads the ramp's even entries and its fall the
            // odd ones. Each is read only once, so no trim may turn its last bit down.
            [1 << 30, 0],
            false,
            [0; 5],
        ),
    ]
}

/// Bits of a spreading code, or their opposites, but for each field of `(first bit, width, value)`.
fn message(
    generation: Generation,
    length: usize,
    opposite: bool,
    fields: &[(usize, usize, u32)],
) -> Frame {
    let code = sgb::prn(sgb::Rail::Q.seed(true));
    let mut bits: Vec<bool> = code.map(|chip| chip != opposite).take(length).collect();
    for &(first, width, value) in fields {
        for (bit, place) in bits[first - 1..].iter_mut().zip((0..width).rev()) {
            *bit = value >> place & 1 == 1;
        }
    }
    let frame = Frame::from_bits(generation, &bits, false);
    frame
        .expect("the length is the generation's")
        .with_valid_parity()
}

impl CheckBurst {
    /// What the model says that its signature is.
    pub fn signature(&self) -> Signature {
        self.slot.signature(&self.calibration)
    }

    /// Its slot, with zeros for parity, so that only the gateware's own can make it right.
    pub(crate) fn slot_record(&self) -> [u8; SLOT_BYTES] {
        let mut record = self.slot.to_bytes();
        record[0] |= slot_flag::FITTED;
        let parities = match self.slot.frame.generation() {
            Generation::Sgb => &[bch::SGB.parity][..],
            Generation::Fgb => &[bch::FGB_FIRST.parity, bch::FGB_SECOND.parity],
        };
        for index in parities
            .iter()
            .flat_map(|parity| parity.first - 1..parity.last)
        {
            record[SETTINGS_BYTES + index / 8] &= !(0x80 >> (index % 8));
        }
        record
    }

    pub(crate) fn output_record(&self) -> [u8; OUTPUT_BYTES] {
        let mut output = Output::default();
        output.calibration = self.calibration;
        output.to_bytes(true)
    }

    /// As the gateware's power-up check holds it: the slot, its output record and its signature.
    pub fn to_bytes(&self) -> [u8; SLOT_STRIDE] {
        let Signature {
            crc32,
            sample_count,
        } = self.signature();
        let mut bytes = [0; SLOT_STRIDE];
        bytes[..SLOT_BYTES].copy_from_slice(&self.slot_record());
        bytes[SLOT_BYTES..][..OUTPUT_BYTES].copy_from_slice(&self.output_record());
        bytes[EXPECTED_OFFSET..]
            .copy_from_slice([crc32, sample_count].map(u32::to_be_bytes).as_flattened());
        bytes
    }
}
