//! What either kind of audio yields, before it is believed.

use crate::decoding::SoftBit;
use crate::dsp::mean;
use crate::fgb::Demodulated;
use crate::fgb::standard::{Clock, SHORT_BITS, SYNC_BITS};

/// The bits that follow a sync word.
pub struct Bits {
    pub clock: Clock,
    pub self_test: bool,
    /// As in [`Demodulated`].
    pub bits: Vec<SoftBit>,
    pub sync: Vec<(SoftBit, bool)>,
    /// The variance of the bits' levels, as a share of their power.
    pub noise: f64,
}

impl From<Demodulated> for Bits {
    fn from(demodulated: Demodulated) -> Self {
        // The mean of a Gaussian bit's log odds is twice its signal-to-noise ratio.
        let data = demodulated.bits[SYNC_BITS..SHORT_BITS].iter();
        let log_odds = data.map(|bit| (1.0 / bit.doubt.max(1e-100) - 1.0).ln());
        Self {
            noise: 2.0 / mean(log_odds),
            clock: demodulated.clock,
            self_test: demodulated.self_test,
            bits: demodulated.bits,
            sync: demodulated.sync,
        }
    }
}
