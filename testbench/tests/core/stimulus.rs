//! Seeded messages and settings, and a stand-in for the message RAM.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sar406_beacon::{Frame, Generation};
use sar406_golden::{Config, MAX_TRIM_PPM, Pulse, Settings, half_bandwidth_hz, min_sample_rate_hz};

use crate::bench::{Block, Design};

pub const FRAME_LENGTHS: [usize; 3] = [250, 144, 112];

/// Each frame length, and each pulse. FGB must ignore the pulse.
pub const WAVEFORMS: [(usize, Pulse); 4] = [
    (250, Pulse::HalfSine),
    (250, Pulse::Rrc),
    (144, Pulse::Rrc),
    (112, Pulse::HalfSine),
];

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Any bits at all: the core knows nothing of sync or parity.
pub fn random_frame(random: &mut impl Rng, bit_count: usize, self_test: bool) -> Frame {
    let bits: Vec<bool> = (0..bit_count).map(|_| random.random()).collect();
    let generation = if bit_count == 250 {
        Generation::Sgb
    } else {
        Generation::Fgb
    };
    let frame = Frame::from_bits(generation, &bits, false).unwrap();
    if self_test {
        frame.as_self_test()
    } else {
        frame
    }
}

/// A rate up to `oversampling` times the lowest, and any offset, trim, pulse and Q switch.
pub fn random_settings(random: &mut impl Rng, frame: &Frame, oversampling: f64) -> Settings {
    let generation = frame.generation();
    let rate_hz =
        f64::from(min_sample_rate_hz(generation)) * random.random_range(1.0..oversampling);
    let reach_hz = rate_hz.floor() / 2.0 - half_bandwidth_hz(generation);
    let config = Config {
        sample_rate_hz: rate_hz as u32,
        pulse: if random.random() {
            Pulse::Rrc
        } else {
            Pulse::HalfSine
        },
        offset_hz: random.random_range(-reach_hz..=reach_hz),
        trim_ppm: random.random_range(-MAX_TRIM_PPM..=MAX_TRIM_PPM),
        invert_q: random.random(),
    };
    Settings::new(&config, generation).unwrap()
}

/// Any kind of frame, with [`random_settings`].
pub fn random_burst(random: &mut impl Rng, oversampling: f64) -> (Frame, Settings) {
    let (bit_count, self_test) = (FRAME_LENGTHS[random.random_range(0..3)], random.random());
    let frame = random_frame(random, bit_count, self_test);
    (frame, random_settings(random, &frame, oversampling))
}

/// Raises `strobe` in the first of `clocks`, while acting as the block's message RAM.
pub fn run_with_message(block: &mut Block, frame: &Frame, strobe: &str, clocks: usize) {
    for clock in 0..clocks {
        let number = block.get("message_address") as usize + 1;
        block.set(strobe, clock == 0);
        block.run(1);
        block.set(
            "message_bit",
            number > frame.bit_count() || frame.bit(number),
        );
    }
}
