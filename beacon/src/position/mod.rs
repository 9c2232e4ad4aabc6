//! Positions, held exactly, so that each standard's rounding is applied to what the user wrote.

mod axis;
mod coding;
mod error;
mod parse;

use core::fmt;

pub(crate) use axis::{Axis, Offset};
pub(crate) use coding::PositionFormat;
pub use error::PositionError;

/// Units in a degree. Every boundary at which a standard rounds is a whole number of them, and so
/// is every decimal degree of up to nine places. Cutting off a finer input cannot cross a boundary.
const DEGREE: u64 = (1 << 16) * 9 * 5_u64.pow(9);
const MINUTE: u64 = DEGREE / 60;
const SECOND: u64 = MINUTE / 60;

/// A place on the Earth.
///
/// It parses from the ways that people write one:
///
/// ```
/// use sar406_beacon::Position;
///
/// let decimal: Position = "48.8,-5.2".parse()?;
/// for text in ["48.8N 5.2W", "48°48'0\"N 5°12'0\"W", "N48 48.0 W5 12.0", "4848.000,N,00512.000,W"] {
///     assert_eq!(text.parse::<Position>()?, decimal);
/// }
/// assert_eq!(decimal.to_string(), "48.80000N 5.20000W");
/// # Ok::<(), sar406_beacon::PositionError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    latitude: Angle,
    longitude: Angle,
}

/// Sign and magnitude, as the messages have it: a place just south of the equator is still south.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Angle {
    negative: bool,
    magnitude: u64,
}

/// Which of a position's two angles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coordinate {
    Latitude,
    Longitude,
}

impl Coordinate {
    const fn most_degrees(self) -> u64 {
        match self {
            Self::Latitude => 90,
            Self::Longitude => 180,
        }
    }

    fn holds(self, angle: Angle) -> bool {
        angle.magnitude <= self.most_degrees() * DEGREE
    }

    fn letter(self, angle: Angle) -> char {
        match (self, angle.negative) {
            (Self::Latitude, false) => 'N',
            (Self::Latitude, true) => 'S',
            (Self::Longitude, false) => 'E',
            (Self::Longitude, true) => 'W',
        }
    }
}

impl Angle {
    fn degrees(self) -> f64 {
        let degrees = self.magnitude as f64 / DEGREE as f64;
        // Subtracting from zero keeps the equator from reading as -0.
        if self.negative {
            0.0 - degrees
        } else {
            degrees
        }
    }

    /// The nearest whole number of steps, halves upward.
    fn steps(self, step: u64) -> u64 {
        (self.magnitude + step / 2) / step
    }

    /// The nearest whole degrees, minutes and seconds.
    fn sexagesimal(self) -> (u64, u64, u64) {
        let seconds = self.steps(SECOND);
        (seconds / 3600, seconds / 60 % 60, seconds % 60)
    }

    fn write_decimal(self, coordinate: Coordinate, f: &mut impl fmt::Write) -> fmt::Result {
        // Five places tell every SGB step from its neighbours.
        let steps = self.steps(DEGREE / 100_000);
        write!(
            f,
            "{}.{:05}{}",
            steps / 100_000,
            steps % 100_000,
            coordinate.letter(self)
        )
    }
}

impl Position {
    /// Makes a position from signed degrees, north and east positive.
    pub fn from_degrees(latitude_deg: f64, longitude_deg: f64) -> Result<Self, PositionError> {
        let angle = |degrees: f64| {
            // The nearest unit, because the float is itself only the nearest to what was meant.
            let magnitude = (degrees.abs() * DEGREE as f64 + 0.5) as u64;
            Angle {
                negative: degrees < 0.0,
                magnitude: if degrees.is_nan() {
                    u64::MAX
                } else {
                    magnitude
                },
            }
        };
        Self::new(angle(latitude_deg), angle(longitude_deg)).map_err(|problem| {
            PositionError::new(&alloc::format!("{latitude_deg},{longitude_deg}"), problem)
        })
    }

    fn new(latitude: Angle, longitude: Angle) -> Result<Self, &'static str> {
        if !Coordinate::Latitude.holds(latitude) {
            Err("the latitude, which comes first, must be within 90 degrees")
        } else if !Coordinate::Longitude.holds(longitude) {
            Err("the longitude must be within 180 degrees")
        } else {
            Ok(Self {
                latitude,
                longitude,
            })
        }
    }

    /// Degrees north; south is negative.
    pub fn latitude_deg(&self) -> f64 {
        self.latitude.degrees()
    }

    /// Degrees east; west is negative.
    pub fn longitude_deg(&self) -> f64 {
        self.longitude.degrees()
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.latitude.write_decimal(Coordinate::Latitude, f)?;
        f.write_str(" ")?;
        self.longitude.write_decimal(Coordinate::Longitude, f)
    }
}
