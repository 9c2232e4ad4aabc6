//! The sentences of one instant, gathered into one fix.

use core::time::Duration;

use super::sentence::{Geometry, Kind, Place};
use crate::fix::{Fix, time_between};

/// An unfinished instant takes what it lacks from one that is no older than this.
const LONGEST_LOAN: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, Default)]
pub(super) struct Instant {
    pub time: Option<Duration>,
    fix: Option<Fix>,
    /// A sentence with room for an altitude has come.
    has_height: bool,
    /// The fix of the instant before, held back until it is known whether it was then lost.
    previous: Option<Fix>,
    // GSA has no time, so it may belong to the instant in which it comes, or to the next.
    /// The first since this instant's first sentence.
    after: Option<Geometry>,
    /// The last before that sentence.
    before: Option<Geometry>,
    /// The last since that sentence, and whether nothing but GSA has followed it.
    latest: Option<(Geometry, bool)>,
    /// Whether this receiver sends GSA ahead of its fix, as far as the log has shown.
    geometry_leads: Option<bool>,
}

impl Instant {
    pub fn add_place(&mut self, place: Place, each: &mut impl FnMut(Fix)) {
        self.geometry_leads.get_or_insert(false);
        let has_moved =
            (self.fix.zip(place.fix)).is_some_and(|(old, new)| old.position != new.position);
        if place.time != self.time || (place.time.is_none() && has_moved) {
            self.end(each);
            self.time = place.time;
        }
        self.latest = self.latest.map(|(geometry, _)| (geometry, false));
        self.has_height |= matches!(place.kind, Kind::Gga | Kind::Gns);
        if let Some(new) = place.fix {
            let old = self.fix.unwrap_or(new);
            self.fix = Some(Fix {
                altitude_m: new.altitude_m.or(old.altitude_m),
                hdop: new.hdop.or(old.hdop),
                time_of_day: place.time,
                ..new
            });
        }
    }

    pub fn add_geometry(&mut self, new: Geometry) {
        self.geometry_leads.get_or_insert(true);
        // One GSA comes for each constellation, and an unused one may say "no fix".
        let stands = |old: &Geometry| old.dimensions >= 2;
        self.after = self.after.filter(stands).or(Some(new));
        let run = self.latest.filter(|(old, is_open)| *is_open && stands(old));
        self.latest = run.or(Some((new, true)));
    }

    /// The fix of an instant that may be unfinished, as at the end of a log. If its altitude is
    /// still to come, it has that of the instant before.
    pub fn fix_so_far(&self) -> Option<Fix> {
        let mut fix = self.fix?;
        let is_recent = |previous: &Fix| {
            let times = previous.time_of_day.zip(self.time);
            times.is_some_and(|(then, now)| time_between(then, now) <= LONGEST_LOAN)
        };
        if let Some(previous) = self
            .previous
            .filter(|old| !self.has_height && is_recent(old))
        {
            fix.altitude_m = previous.altitude_m;
        }
        Some(self.with_geometry(fix))
    }

    /// Passes on the fixes that are still held.
    pub fn finish(mut self, each: &mut impl FnMut(Fix)) {
        let last = self.fix_so_far();
        self.end(each);
        last.into_iter().for_each(each);
    }

    fn end(&mut self, each: &mut impl FnMut(Fix)) {
        if let Some(mut previous) = self.previous.take() {
            let times = previous
                .time_of_day
                .zip(self.time)
                .filter(|_| self.fix.is_none());
            previous.lost_after = times.map(|(had, lost)| time_between(had, lost));
            each(previous);
        }
        self.geometry_leads = self.order_by_hdop().or(self.geometry_leads);
        self.previous = self.fix.map(|fix| self.with_geometry(fix));
        self.before = self.latest.take().map(|(geometry, _)| geometry);
        (self.fix, self.after, self.has_height) = (None, None, false);
    }

    fn with_geometry(&self, fix: Fix) -> Fix {
        let geometry = if self.order_by_hdop().or(self.geometry_leads) == Some(true) {
            self.before.or(self.after)
        } else {
            // The GSA of the instant before is out of date if the altitude has since gone.
            let has_flattened = self.has_height && fix.altitude_m.is_none();
            let holds = |old: &Geometry| !(has_flattened && old.dimensions == 3);
            self.after.or(self.before.filter(holds))
        };
        let geometry = geometry.filter(|geometry| geometry.dimensions >= 2);
        let is_3d = geometry.map_or(fix.altitude_m.is_some(), |geometry| {
            geometry.dimensions == 3
        });
        Fix {
            is_3d,
            altitude_m: fix.altitude_m.filter(|_| is_3d),
            hdop: fix.hdop.or(geometry.and_then(|geometry| geometry.hdop)),
            vdop: geometry.and_then(|geometry| geometry.vdop),
            ..fix
        }
    }

    /// Whether GSA leads. A log can begin anywhere, so its order is only a guess until the HDOP of
    /// one neighbour, and not of the other, matches the fix's.
    fn order_by_hdop(&self) -> Option<bool> {
        let hdop = self.fix?.hdop?;
        let [leads, follows] =
            [self.before?, self.after?].map(|geometry| geometry.hdop == Some(hdop));
        (leads != follows).then_some(leads)
    }
}
