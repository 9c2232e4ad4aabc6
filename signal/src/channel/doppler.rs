//! How a carrier's frequency moves with time.

use std::ops::Range;

use crate::CENTRE_HZ;

const EARTH_RADIUS_KM: f64 = 6371.0;
/// The Earth's gravitational parameter, in km^3/s^2.
const EARTH_GM: f64 = 398_600.441_8;
const WAVELENGTH_KM: f64 = 299_792.458 / CENTRE_HZ;

/// A frequency shift as a function of time: a straight line, a satellite's pass, or their sum.
#[derive(Clone, Copy, Debug)]
pub struct Doppler {
    /// The shift at `origin_s`.
    shift_hz: f64,
    drift_hz_per_s: f64,
    origin_s: f64,
    pub pass: Option<Pass>,
}

impl Doppler {
    pub fn drifting(shift_hz: f64, drift_hz_per_s: f64, origin_s: f64) -> Self {
        Self {
            shift_hz,
            drift_hz_per_s,
            origin_s,
            pass: None,
        }
    }

    pub fn is_steady(&self) -> bool {
        self.drift_hz_per_s == 0.0 && self.pass.is_none()
    }

    pub fn hz(&self, time_s: f64) -> f64 {
        self.line_hz(time_s) + self.pass.map_or(0.0, |pass| pass.hz(time_s))
    }

    /// The phase that the shift adds, apart from a constant: the integral of [`hz`](Self::hz).
    pub fn turns(&self, time_s: f64) -> f64 {
        let line = (self.shift_hz + self.line_hz(time_s)) / 2.0 * (time_s - self.origin_s);
        line - self
            .pass
            .map_or(0.0, |pass| pass.distance_km(time_s) / WAVELENGTH_KM)
    }

    /// Two shifts between which it stays during `span_s`.
    pub fn bounds_hz(&self, span_s: Range<f64>) -> [f64; 2] {
        let (first, last) = (self.line_hz(span_s.start), self.line_hz(span_s.end));
        let swing = self.pass.map_or(0.0, |pass| pass.greatest_hz());
        [first.min(last) - swing, first.max(last) + swing]
    }

    fn line_hz(&self, time_s: f64) -> f64 {
        self.shift_hz + self.drift_hz_per_s * (time_s - self.origin_s)
    }
}

/// A satellite in a circular orbit, seen from a spherical Earth that does not turn.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    closest_s: f64,
    orbit_radius_km: f64,
    radians_per_s: f64,
    /// The beacon's distance from the Earth's centre, projected onto the orbit's plane.
    in_plane_km: f64,
}

impl Pass {
    pub fn new(closest_s: f64, max_elevation_deg: f64, altitude_km: f64) -> Self {
        let (orbit_radius_km, elevation) = (
            EARTH_RADIUS_KM + altitude_km,
            max_elevation_deg.to_radians(),
        );
        // Seen from the Earth's centre, this is the angle between beacon and satellite at closest.
        let off_plane = (EARTH_RADIUS_KM / orbit_radius_km * elevation.cos()).acos() - elevation;
        Self {
            closest_s,
            orbit_radius_km,
            radians_per_s: (EARTH_GM / orbit_radius_km.powi(3)).sqrt(),
            in_plane_km: EARTH_RADIUS_KM * off_plane.cos(),
        }
    }

    fn angle(&self, time_s: f64) -> f64 {
        self.radians_per_s * (time_s - self.closest_s)
    }

    fn distance_km(&self, time_s: f64) -> f64 {
        let cross_term = 2.0 * self.orbit_radius_km * self.in_plane_km * self.angle(time_s).cos();
        (EARTH_RADIUS_KM.powi(2) + self.orbit_radius_km.powi(2) - cross_term).sqrt()
    }

    fn hz(&self, time_s: f64) -> f64 {
        let across_km = self.orbit_radius_km * self.angle(time_s).sin();
        -self.greatest_hz() * across_km / self.distance_km(time_s)
    }

    /// As the satellite sees it the beacon goes round, and can close no faster than it moves.
    fn greatest_hz(&self) -> f64 {
        self.radians_per_s * self.in_plane_km / WAVELENGTH_KM
    }
}
