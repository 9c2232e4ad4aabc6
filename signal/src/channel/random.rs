//! Independent random streams from one seed.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// What a stream is for. The numbers are part of every file's bytes.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Noise = 0,
    PhaseNoise = 1,
    BitErrors = 2,
    CarrierPhase = 3,
    InterfererPhase = 4,
}

/// Whose stream it is: one burst of one beacon, or the receiver's.
#[derive(Clone, Copy, Debug)]
pub struct Dice {
    pub seed: u64,
    pub beacon: u64,
    pub burst: u64,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            beacon: 0,
            burst: 0,
        }
    }

    pub fn stream(self, purpose: Purpose) -> ChaCha8Rng {
        let key = [self.seed, self.beacon, self.burst, purpose as u64].map(u64::to_le_bytes);
        ChaCha8Rng::from_seed(bytemuck::cast(key))
    }
}
