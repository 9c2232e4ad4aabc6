//! The same bits on every platform, and in every later version.

use sar406_golden::{Burst, Config, Pulse};

use crate::{FGB_LONG, FGB_SHORT, SGB, frame};

/// The lengths and FNV-1a hashes are a record of what the first release made. They show that no bit
/// has changed, not that the bits are right: the tests in `sgb.rs` and `fgb.rs` do that. The bytes
/// hashed are those of a ci16 file without padding.
#[test]
fn whole_bursts_keep_their_hashes() {
    #[rustfmt::skip]
    let cases = [
        (SGB, Pulse::HalfSine, 100_000, 0.0, 0.0, false, 100_002, 0xE731_3F24_3F86_0BB5),
        (SGB, Pulse::HalfSine, 250_000, -1_200.0, 15.0, true, 250_000, 0x4EA0_7C32_1B44_5044),
        (SGB, Pulse::Rrc, 192_000, 30_000.0, -100.0, false, 192_057, 0xEABD_94F3_0E83_1616),
        (FGB_LONG, Pulse::HalfSine, 250_000, -25_000.0, 0.0, false, 130_417, 0xD2B9_133F_94E5_7CEE),
        (FGB_SHORT, Pulse::HalfSine, 48_000, 0.0, 1_000.0, true, 21_179, 0x687A_FE6E_49EE_1F14),
    ];
    for (hex, pulse, sample_rate_hz, offset_hz, trim_ppm, invert_q, count, hash) in cases {
        let config = Config {
            sample_rate_hz,
            pulse,
            offset_hz,
            trim_ppm,
            invert_q,
        };
        let burst = Burst::new(&frame(hex), &config).unwrap();
        let bytes = burst
            .samples()
            .flat_map(|sample| [sample.re, sample.im])
            .flat_map(i16::to_le_bytes);
        let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        assert_eq!(
            (
                burst.sample_count(),
                bytes.fold(0xCBF2_9CE4_8422_2325, step)
            ),
            (count, hash),
            "{config:?}"
        );
    }
}
