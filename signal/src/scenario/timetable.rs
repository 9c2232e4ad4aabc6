//! All the beacons' bursts in one order of time.
//!
//! A heap holds each beacon's next burst, so one that is silent costs nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sar406_beacon::Frame;

use super::timing::Bursts;
use crate::Error;
use crate::channel::random::Dice;
use crate::recording::emission::Emission;
use crate::recording::link::Link;

pub struct Timetable {
    rate_hz: f64,
    timeline_samples: u64,
    seed: u64,
    stations: Vec<Station>,
    /// The first sample of each station's `next_frame`, and the station's number.
    due: BinaryHeap<Reverse<(u64, usize)>>,
}

struct Station {
    link: Link,
    bursts: Bursts,
    next_frame: Option<Frame>,
    bursts_sent: u64,
}

impl Timetable {
    pub fn new(rate_hz: u32, timeline_samples: u64, seed: u64) -> Self {
        let (stations, due) = Default::default();
        Self {
            rate_hz: rate_hz.into(),
            timeline_samples,
            seed,
            stations,
            due,
        }
    }

    /// Adds a beacon, and says whether it has a burst in the recording.
    pub fn add(&mut self, link: Link, bursts: Bursts) -> Result<bool, Error> {
        self.stations.push(Station {
            link,
            bursts,
            next_frame: None,
            bursts_sent: 0,
        });
        self.queue_next(self.stations.len() - 1)
    }

    /// Queues the station's next burst, if it has one that ends within the recording.
    fn queue_next(&mut self, number: usize) -> Result<bool, Error> {
        let station = &mut self.stations[number];
        let Some((start_s, frame)) = station.bursts.next() else {
            return Ok(false);
        };
        let start = (start_s * self.rate_hz).round() as u64;
        let fits = start < self.timeline_samples
            && station.link.ends_by(&frame, start, self.timeline_samples)?;
        if fits {
            station.next_frame = Some(frame);
            self.due.push(Reverse((start, number)));
        }
        Ok(fits)
    }
}

impl Iterator for Timetable {
    type Item = Result<Emission, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Reverse((start, number)) = self.due.pop()?;
        let station = &mut self.stations[number];
        let dice = Dice {
            seed: self.seed,
            beacon: number as u64,
            burst: station.bursts_sent,
        };
        station.bursts_sent += 1;
        let emission = station.link.emit(&station.next_frame.take()?, start, dice);
        Some(self.queue_next(number).and(emission))
    }
}
