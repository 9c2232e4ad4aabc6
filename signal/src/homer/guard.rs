//! A homer has no test form, so only its frequency can make it harmless.

use crate::Error;

/// Aircraft and rescue services listen on these.
const DISTRESS_HZ: [f64; 2] = [121.5e6, 243e6];
/// Three channels of 25 kHz: clear of a listener's filter and of a radio's error, while the
/// training frequencies from 121.6 MHz up stay open.
const GUARD_HZ: f64 = 75e3;

/// Refuses a recording about `centre_hz` whose carrier moves between the offsets `carrier_hz`, if
/// the carrier, its image or the transmitter's leak at the centre comes near a distress frequency.
pub fn keep_off_distress(centre_hz: f64, [low, high]: [f64; 2]) -> Result<(), Error> {
    let is_near = |distress_hz: &f64| {
        let spans = [(low, high), (-high, -low), (0.0, 0.0)];
        spans.into_iter().any(|(from, to)| {
            (from - GUARD_HZ..=to + GUARD_HZ).contains(&(distress_hz - centre_hz))
        })
    };
    let nearby = DISTRESS_HZ.into_iter().find(is_near);
    nearby.map_or(Ok(()), |frequency_hz| {
        Err(Error::DistressFrequency {
            frequency_hz,
            guard_hz: GUARD_HZ,
        })
    })
}
