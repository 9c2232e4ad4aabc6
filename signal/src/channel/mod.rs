//! What happens to the bit-exact signal on its way into a receiver's file.
//!
//! Every random value is a function of the seed and of its own place in the recording, so the bytes
//! do not depend on how the work is cut up or shared out.

pub(crate) mod bit_errors;
pub(crate) mod doppler;
pub(crate) mod levels;
pub(crate) mod noise;
mod phase_noise;
pub(crate) mod phasor;
pub(crate) mod random;
mod receiver;

use serde::Serialize;

pub use self::bit_errors::BitErrors;
pub use self::phase_noise::PhaseNoise;
pub(crate) use self::phase_noise::PhaseWander;
pub(crate) use self::receiver::FrontEnd;
pub use self::receiver::{DroppedSamples, Receiver};

/// The impairments of a [`SingleBurst`](crate::SingleBurst). The default has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Channel {
    /// The burst's mean power against a tone at full scale. Without it, the burst keeps the model's
    /// level, or is lowered until nothing can clip.
    pub level_dbfs: Option<f64>,
    /// Adds white Gaussian noise at this carrier to noise density, to the padding too.
    pub cn0_dbhz: Option<f64>,
    /// How fast the carrier moves from where it starts.
    pub drift_hz_per_s: f64,
    /// Random wander of the carrier's phase.
    pub phase_noise: PhaseNoise,
    /// Message bits to invert.
    pub bit_errors: BitErrors,
    /// The faults of the receiver that makes the recording.
    pub receiver: Receiver,
}
