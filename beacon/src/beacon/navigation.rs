//! A beacon's position, and the fields that age with it.

use core::time::Duration;

use super::{Beacon, BeaconError, Mode, Turn};
use crate::field::{SECONDS_A_DAY, altitude_code};
use crate::fix::{DAY, Fix};
use crate::frame::{FGB_LONG_BITS, Generation};
use crate::kind::BeaconClass;
use crate::layout::{self, fgb_fields as fgb, sgb_fields as sgb};
use crate::position::{Position, PositionFormat};

/// How long an FGB beacon keeps a position that is not renewed (T.001 4.5.5.2).
const FGB_POSITION_LIFE: Duration = Duration::from_secs(4 * 3600);

/// The last fix that a beacon took.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeldFix {
    pub fix: Fix,
    pub taken: Duration,
    /// The receiver has since had none.
    pub is_lost: bool,
}

impl Beacon {
    /// Where the beacon says that it is.
    pub fn position(&self) -> Option<Position> {
        self.position_format()?.read(&self.status.bits)
    }

    /// The beacon with its latitude and longitude replaced, and no other field.
    ///
    /// A beacon [in self-test](Self::in_self_test) then sends a GNSS self-test, which has a position.
    pub fn with_position(&self, position: Position) -> Result<Self, BeaconError> {
        let mut beacon = self.movable()?;
        beacon.write_position(Some(position));
        // The self-test had no position, and so called it old.
        let had_none = self.mode == Mode::SelfTest || self.position().is_none();
        if had_none && self.is_plain_fgb_elt_dt_self_test() {
            fgb::FRESHNESS.set(&mut beacon.status.bits, fgb::CURRENT);
        }
        Ok(beacon)
    }

    /// The beacon with a new fix: its position, and as much of the rest as its messages carry.
    pub fn with_fix(&self, fix: &Fix) -> Result<Self, BeaconError> {
        let mut beacon = self.movable()?;
        beacon.write_fix(Some(fix));
        Ok(beacon)
    }

    /// The beacon made ready for a new position.
    fn movable(&self) -> Result<Self, BeaconError> {
        match (self.verbatim, self.position_format()) {
            (Some(_), _) => Err(BeaconError::Unchanging),
            (None, None) => Err(BeaconError::NoPositionField),
            (None, Some(_)) => {
                let mut beacon = if self.mode == Mode::SelfTest {
                    self.idle()
                } else {
                    *self
                };
                // A GNSS self-test has its position in both fields, not its operator (T.001 4.5.4).
                if self.is_plain_fgb_elt_dt_self_test() {
                    beacon.shown = Turn::Status;
                }
                Ok(beacon)
            }
        }
    }

    /// One that is known only by its hex shows it by carrying the operator.
    fn is_plain_fgb_elt_dt_self_test(&self) -> bool {
        self.is_fgb_elt_dt()
            && matches!(
                (self.mode, self.shown),
                (Mode::SelfTest, _) | (Mode::GnssSelfTest, Turn::Service(_))
            )
    }

    pub(crate) fn check_can_follow_fixes(&self) -> Result<(), BeaconError> {
        if self.is_unchanging() {
            return Err(BeaconError::Unchanging);
        }
        self.movable().map(drop)
    }

    /// The beacon as it is until a receiver gives it a position.
    pub fn without_position(&self) -> Result<Self, BeaconError> {
        self.check_can_follow_fixes()?;
        let mut beacon = *self;
        beacon.write_fix(None);
        Ok(beacon)
    }

    pub(crate) fn has_receiver(&self) -> bool {
        self.position_format()
            .is_some_and(|format| !format.says_no_receiver(&self.status.bits))
    }

    /// Whether an FGB message says that its position comes from outside the beacon.
    pub(crate) fn has_external_source(&self) -> bool {
        let mut is_external = false;
        layout::each_field(&self.status, |field| {
            is_external |= field.key == fgb::SOURCE.key && !field.is_set(&self.status.bits);
        });
        is_external
    }

    /// The beacon at `now`, with a fix or else with its own position, which was so at `activation`.
    pub(crate) fn later(
        &self,
        activation: Duration,
        now: Duration,
        held: Option<&HeldFix>,
        has_crashed: bool,
    ) -> Self {
        let mut beacon = *self;
        if self.is_unchanging() {
            return beacon;
        }
        let age = now - held.map_or(activation, |held| held.taken);
        if let Some(held) = held {
            beacon.write_fix(Some(&held.fix));
            if held.is_lost {
                beacon.write_loss_of_fix();
            }
        }
        let has_expired = match self.status.rotating_field() {
            // A message with no age in it can as well stand for a fix that is being renewed.
            None => age > FGB_POSITION_LIFE && (held.is_some() || self.is_fgb_elt_dt()),
            // T.018 4.5.5.3. Other SGB beacons keep their last position.
            Some(id) => id == sgb::IN_FLIGHT && age > DAY,
        };
        if has_expired && has_crashed && self.generation() == Generation::Sgb {
            // So does a crashed one (4.5.15.4), but not its time (Table 3.4).
            sgb::FIX_TIME.set(&mut beacon.status.bits, None);
        } else if has_expired && beacon.position().is_some() {
            beacon.write_fix(None);
        }
        beacon.age(now - activation, age);
        beacon
    }

    /// The position stays, but not its altitude or its status (T.018 4.5.5.2 and 4.5.5.3).
    fn write_loss_of_fix(&mut self) {
        if let Some(id) = self.status.rotating_field() {
            let status = if id == sgb::OBJECTIVE {
                sgb::GNSS_STATUS
            } else {
                sgb::FLIGHT_GNSS
            };
            status.set(&mut self.status.bits, sgb::NO_FIX);
            sgb::ALTITUDE.set(&mut self.status.bits, None);
        }
    }

    /// The beacon testing itself, without what it would learn once active.
    pub(super) fn idle(&self) -> Self {
        let mut idle = Self {
            mode: Mode::GnssSelfTest,
            shown: self.first_service(),
            ..*self
        };
        idle.write_fix(None);
        idle.clear_feedback();
        if self
            .position_format()
            .is_some_and(|format| format.says_no_receiver(&self.status.bits))
        {
            sgb::POSITION.write_no_receiver(&mut idle.status.bits);
        }
        idle.clear_hours();
        idle
    }

    fn position_format(&self) -> Option<PositionFormat> {
        layout::position_format(&self.status, true)
    }

    pub(super) fn is_fgb_elt_dt(&self) -> bool {
        self.generation() == Generation::Fgb
            && self.class() == BeaconClass::EltDt
            && self.status.bit_count() == FGB_LONG_BITS
    }

    fn write_position(&mut self, position: Option<Position>) {
        if let Some(format) = self.position_format() {
            format.write(&mut self.status.bits, position);
        }
    }

    fn write_fix(&mut self, fix: Option<&Fix>) {
        self.write_position(fix.map(|fix| fix.position));
        let altitude_m = fix.filter(|fix| fix.is_3d).and_then(|fix| fix.altitude_m);
        let status = fix.map_or(sgb::NO_FIX, |fix| {
            if fix.is_3d { sgb::FIX_3D } else { sgb::FIX_2D }
        });
        let (is_fgb_elt_dt, id) = (self.is_fgb_elt_dt(), self.status.rotating_field());
        let bits = &mut self.status.bits;
        match id {
            Some(sgb::OBJECTIVE) => {
                sgb::FIX_AGE.set(bits, fix.map(|_| 0));
                sgb::ALTITUDE.set(bits, altitude_m.map(altitude_code));
                sgb::HDOP.set(
                    bits,
                    fix.and_then(|fix| fix.hdop).map(|dop| sgb::DOP.code(dop)),
                );
                sgb::VDOP.set(
                    bits,
                    fix.and_then(|fix| fix.vdop).map(|dop| sgb::DOP.code(dop)),
                );
                sgb::GNSS_STATUS.set(bits, status);
            }
            Some(_) => {
                let nearest_second =
                    |time: Duration| time.saturating_add(Duration::from_millis(500)).as_secs();
                let time = fix.and_then(|fix| fix.time_of_day);
                sgb::FIX_TIME.set(bits, time.map(|time| nearest_second(time) % SECONDS_A_DAY));
                sgb::ALTITUDE.set(bits, altitude_m.map(altitude_code));
                sgb::FLIGHT_GNSS.set(bits, status);
            }
            None if is_fgb_elt_dt => {
                fgb::ALTITUDE.set(
                    bits,
                    altitude_m.map(|altitude_m| fgb::ALTITUDES.code(altitude_m)),
                );
                fgb::FRESHNESS.set(bits, fix.map_or(fgb::OLD, |_| fgb::CURRENT));
            }
            None => {}
        }
    }

    /// Adds to the time since activation, and to the age of the position.
    fn age(&mut self, elapsed: Duration, age: Duration) {
        let (is_fgb_elt_dt, id) = (self.is_fgb_elt_dt(), self.status.rotating_field());
        let bits = &mut self.status.bits;
        match id {
            // Both are truncated, not rounded (T.018 Table 3.3).
            Some(sgb::OBJECTIVE) => {
                let hours = sgb::ELAPSED.get(bits) + elapsed.as_secs() / 3600;
                sgb::ELAPSED.set(bits, hours.min(sgb::MOST_HOURS));
                let minutes = sgb::FIX_AGE
                    .known(bits)
                    .map(|minutes| minutes + age.as_secs() / 60);
                sgb::FIX_AGE.set(bits, minutes.map(|minutes| minutes.min(sgb::MOST_MINUTES)));
            }

            None if is_fgb_elt_dt => {
                let freshness = match age.as_millis() {
                    ..=2000 => fgb::CURRENT,
                    2001..=60_000 => fgb::RECENT,
                    _ => fgb::OLD,
                };
                fgb::FRESHNESS.set(bits, freshness.min(fgb::FRESHNESS.get(bits)));
            }
            _ => {}
        }
    }
}
