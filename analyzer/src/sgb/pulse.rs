//! The shapes of a chip.

use std::f64::consts::PI;
use std::fmt;
use std::sync::LazyLock;

use serde::Serialize;

/// A shape is tabulated at this many points a chip, and joined by straight lines.
const PHASES: usize = 512;
/// T.018 2.3.3.
const ROLL_OFF: f64 = 0.8;
/// The edges of a rectangular chip are given this width, in chips, so that they have a slope.
const RECTANGLE_EDGE: f64 = 0.25;

/// No shape reaches further than this many chips from its own.
pub const MAX_REACH: usize = 8;

/// The shape that fits a burst's chips best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Pulse {
    /// One lobe of a sine for each chip.
    HalfSine,
    /// Root raised cosine with a roll-off of 0.8.
    Rrc,
    /// Unshaped, which T.018 does not provide for.
    Rectangular,
}

impl fmt::Display for Pulse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::HalfSine => "half-sine",
            Self::Rrc => "RRC",
            Self::Rectangular => "rectangular",
        })
    }
}

impl Pulse {
    pub(super) const ALL: [Self; 3] = [Self::HalfSine, Self::Rrc, Self::Rectangular];

    pub(super) fn shape(self) -> &'static Shape {
        static SHAPES: LazyLock<[Shape; 3]> = LazyLock::new(|| Pulse::ALL.map(Shape::new));
        &SHAPES[self as usize]
    }

    fn reach(self) -> usize {
        match self {
            Self::HalfSine => 0,
            Self::Rrc => MAX_REACH,
            Self::Rectangular => 1,
        }
    }

    /// The height at `x` chips from the middle.
    fn height(self, x: f64) -> f64 {
        match self {
            Self::HalfSine => (PI * x).cos(),
            Self::Rrc => {
                // A small step aside avoids the three points at which this is 0 / 0.
                let x = x.abs() + 1e-7;
                let bend = 4.0 * ROLL_OFF * x;
                ((PI * x * (1.0 - ROLL_OFF)).sin() + bend * (PI * x * (1.0 + ROLL_OFF)).cos())
                    / (PI * x * (1.0 - bend * bend))
            }
            Self::Rectangular => {
                0.5 - 0.5 * (PI * ((x.abs() - 0.5) / RECTANGLE_EDGE).clamp(-0.5, 0.5)).sin()
            }
        }
    }
}

/// A pulse in a form that is quick to sum over neighbouring chips.
pub struct Shape {
    reach: usize,
    /// For each phase, the height and the slope that each neighbour contributes.
    taps: Vec<[f32; 2]>,
}

impl Shape {
    fn new(pulse: Pulse) -> Self {
        let reach = pulse.reach();
        let mut taps = Vec::new();
        for phase in 0..PHASES {
            for neighbour in 0..=2 * reach {
                let x = |phase: usize| {
                    phase as f64 / PHASES as f64 - 0.5 + reach as f64 - neighbour as f64
                };
                let (here, next) = (pulse.height(x(phase)), pulse.height(x(phase + 1)));
                taps.push([here as f32, ((next - here) * PHASES as f64) as f32]);
            }
        }
        Self { reach, taps }
    }

    /// The level of a rail, and its slope per chip, at a position counted in `chips`.
    #[inline]
    pub fn at(&self, chips: &[f32], position: f64) -> (f32, f32) {
        let fine = position * PHASES as f64;
        let whole = fine as i32;
        let (chip, phase) = (whole as usize / PHASES, whole as usize % PHASES);
        let width = 2 * self.reach + 1;
        let Some(neighbours) = chips.get(chip.wrapping_sub(self.reach)..chip + self.reach + 1)
        else {
            return (0.0, 0.0);
        };
        let (mut level, mut slope) = (0.0, 0.0);
        for (chip, tap) in neighbours.iter().zip(&self.taps[phase * width..]) {
            level += chip * tap[0];
            slope += chip * tap[1];
        }
        let beyond = (fine - f64::from(whole)) as f32 / PHASES as f32;
        (level + slope * beyond, slope)
    }
}
