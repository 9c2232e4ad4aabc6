//! Positions in messages: C/S T.018 appendix C, and C/S T.001 A3.2 and A3.3.1.

use alloc::format;
use alloc::string::{String, ToString};

use super::axis::{Axis, OFFSET_STEP, Offset};
use super::{Angle, Coordinate, Position, SECOND};
use crate::bits::Bits;
use crate::field::{Coding, Field, field};

/// Where and how a protocol codes its position. Each pair is latitude, then longitude.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PositionFormat {
    axes: [Axis; 2],
    pub angles: [Field; 2],
    pub offsets: Option<[Field; 2]>,
    most_offset_minutes: u64,
}

impl PositionFormat {
    /// A latitude and a longitude in these ranges of bits, with these ends to their default patterns.
    pub const fn new(
        bits: [(usize, usize); 2],
        steps_a_degree: u64,
        default_steps: [u64; 2],
    ) -> Self {
        let latitude = Axis {
            coordinate: Coordinate::Latitude,
            steps_a_degree,
            default_steps: default_steps[0],
        };
        let longitude = Axis {
            coordinate: Coordinate::Longitude,
            steps_a_degree,
            default_steps: default_steps[1],
        };
        let angles = [
            field(
                bits[0].0,
                bits[0].1,
                "Latitude",
                "",
                Coding::Coordinate(latitude),
            ),
            field(
                bits[1].0,
                bits[1].1,
                "Longitude",
                "",
                Coding::Coordinate(longitude),
            ),
        ];
        Self {
            axes: [latitude, longitude],
            angles,
            offsets: None,
            most_offset_minutes: 0,
        }
    }

    /// The format with offsets in these ranges of bits.
    pub const fn with_offsets(self, bits: [(usize, usize); 2], most_minutes: u64) -> Self {
        let coding = Coding::Offset(most_minutes);
        let latitude = field(bits[0].0, bits[0].1, "Latitude offset", "", coding);
        let longitude = field(bits[1].0, bits[1].1, "Longitude offset", "", coding);
        let unknown = Offset::pack(latitude.bits.width(), true, 0, 0b1111);
        let offsets = Some([latitude.or_unknown(unknown), longitude.or_unknown(unknown)]);
        Self {
            offsets,
            most_offset_minutes: most_minutes,
            ..self
        }
    }

    /// The format for a message whose offset bits are absent, unusable or put to another use.
    pub const fn without_offsets(self) -> Self {
        Self {
            offsets: None,
            ..self
        }
    }

    /// Writes a position, or the default patterns.
    pub fn write(&self, bits: &mut Bits, position: Option<Position>) {
        let angles = [position.map(|p| p.latitude), position.map(|p| p.longitude)];
        for (index, (axis, angle)) in self.axes.into_iter().zip(angles).enumerate() {
            self.angles[index].set(
                bits,
                angle.map_or(axis.default_code(false), |angle| axis.encode(angle)),
            );
            if let Some(offset) = self.offsets.map(|offsets| offsets[index]) {
                offset.set(
                    bits,
                    angle.map(|angle| Offset::between(axis, angle).encode(offset.bits)),
                );
            }
        }
    }

    /// Writes the SGB pattern for a beacon that has no GNSS receiver.
    pub fn write_no_receiver(&self, bits: &mut Bits) {
        for (field, axis) in self.angles.iter().zip(self.axes) {
            field.set(bits, axis.default_code(true));
        }
    }

    pub fn is_sgb(&self) -> bool {
        self.axes[0].is_sgb()
    }

    pub fn says_no_receiver(&self, bits: &Bits) -> bool {
        self.is_sgb() && self.angles[0].get(bits) == self.axes[0].default_code(true)
    }

    /// Whether an angle has its default pattern, and its offset has a value all the same.
    pub fn has_offsets_alone(&self, bits: &Bits) -> bool {
        let is_default =
            |index: usize| self.angles[index].get(bits) == self.axes[index].default_code(false);
        let mut offsets = self.offsets.iter().flatten().enumerate();
        offsets.any(|(index, offset)| is_default(index) && offset.known(bits).is_some())
    }

    /// The position, refined by its offsets if they hold values.
    pub fn read(&self, bits: &Bits) -> Option<Position> {
        let [latitude, longitude] = self.read_angles(bits)?;
        match self.read_offsets(bits) {
            Some([north, east]) => Position::new(north.apply(latitude), east.apply(longitude)).ok(),
            None => Some(Position {
                latitude,
                longitude,
            }),
        }
    }

    /// The step of the position that [`read`](Self::read) gives.
    pub fn resolution_deg(&self, bits: &Bits) -> f64 {
        let magnitude = self
            .read_offsets(bits)
            .map_or(self.axes[0].step(), |_| OFFSET_STEP);
        Angle {
            negative: false,
            magnitude,
        }
        .degrees()
    }

    /// Text that [`write`](Self::write) turns into these bits again, if any text does.
    pub fn write_text(&self, bits: &Bits) -> Option<String> {
        let position = self.read(bits)?;
        if self.is_sgb() {
            return Some(position.to_string());
        }
        let coarse = self.read_angles(bits)?;
        let text = |index: usize, mut angle: Angle| {
            // A place just short of halfway between two coarse values can round to halfway. Written
            // as halfway it would take the upper coarse value, so write it a second short.
            if angle.magnitude == coarse[index].magnitude + self.axes[index].step() / 2 {
                angle.magnitude -= SECOND;
            }
            let (degrees, minutes, seconds) = angle.sexagesimal();
            format!(
                "{degrees} {minutes:02} {seconds:02} {}",
                self.axes[index].coordinate.letter(angle)
            )
        };
        Some(format!(
            "{}, {}",
            text(0, position.latitude),
            text(1, position.longitude)
        ))
    }

    fn read_angles(&self, bits: &Bits) -> Option<[Angle; 2]> {
        let read = |index: usize| self.axes[index].decode(self.angles[index].get(bits));
        Some([read(0)?, read(1)?])
    }

    fn read_offsets(&self, bits: &Bits) -> Option<[Offset; 2]> {
        let read =
            |field: Field| Offset::decode(field.bits, field.get(bits), self.most_offset_minutes);
        let [latitude, longitude] = self.offsets?;
        Some([read(latitude)?, read(longitude)?])
    }
}
