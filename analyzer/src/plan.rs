//! Where in a recording to look for SGB carriers.

use crate::options::Options;
use crate::sgb::{MIN_RATE_HZ, SEARCH_HZ};

/// Where SGB bursts are most expected.
pub fn home_hz(options: &Options) -> f64 {
    options
        .sgb_centre_hz
        .or(options.nominal_hz())
        .unwrap_or(0.0)
}

/// The centres of the searches that together cover what was asked for.
pub fn sgb_centres_hz(options: &Options) -> Vec<f64> {
    if options.sample_rate_hz < MIN_RATE_HZ {
        return Vec::new();
    }
    let count = (options.sgb_search_hz / SEARCH_HZ).ceil();
    let steps = (0..count as usize).map(|n| (2.0 * n as f64 + 1.0 - count) * SEARCH_HZ);
    let mut centres_hz: Vec<_> = steps.map(|step_hz| home_hz(options) + step_hz).collect();
    if options.sgb_centre_hz.is_none() && home_hz(options).abs() > (count - 1.0) * SEARCH_HZ {
        centres_hz.push(0.0);
    }
    centres_hz.retain(|centre_hz| centre_hz.abs() < options.sample_rate_hz / 2.0 + SEARCH_HZ);
    centres_hz
}
