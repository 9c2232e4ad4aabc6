//! Pairing reports with bursts, each burst once.
//!
//! The message decides which bursts a report can be of. Its time, if it has one, decides among
//! them, and shows up a burst that is reported twice.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::heard::Report;
use super::key::Key;
use super::labels::Sent;

/// How far before a burst's start or after its end a report's time may lie.
const TOLERANCE_S: f64 = 2.0;
/// The receiver's clock is tried against this many reports, and as many bursts for each of them.
const PROBES: (usize, usize) = (8, 64);

/// What was made of the times in a receiver's output.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case", tag = "use")]
#[non_exhaustive]
pub enum Times {
    /// It has none.
    Absent,
    /// They do not keep the pace of the recording, so messages alone decided.
    Ignored,
    /// They were used.
    Fitted {
        /// What the receiver's clock read at the recording's first sample.
        offset_s: f64,
    },
}

/// What became of one report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It is the first report of this burst.
    Heard(usize),
    /// Its message was sent, but every burst that it could be of has been reported already.
    Repeat,
    /// Its message was sent, but not near its time.
    Mistimed,
    /// Its message was never sent.
    Wrong,
}

/// The bursts that accept one key.
#[derive(Default)]
struct Group {
    by_time: Vec<usize>,
    /// Those that may still be free, with the likeliest to be heard last.
    by_strength: Vec<usize>,
}

struct Index<'a> {
    bursts: &'a [Sent],
    groups: Vec<Group>,
    /// For each report, the groups that its keys lead to.
    groups_of: Vec<Vec<usize>>,
}

pub fn pair(bursts: &[Sent], reports: &[Report]) -> (Vec<Fate>, Times) {
    let mut index = Index::new(bursts, reports);
    let known = |number: &usize| !index.groups_of[*number].is_empty();
    let stamped = (0..reports.len()).filter(known);
    let stamped: Vec<_> = stamped
        .filter_map(|n| Some((n, reports[n].stamp?)))
        .collect();
    // Where a program prints both kinds of time, they share no zero.
    let is_wall_clock = stamped.first().is_some_and(|(_, s)| s.is_wall_clock);
    let timed = stamped
        .iter()
        .filter(|(_, s)| s.is_wall_clock == is_wall_clock);
    let timed: Vec<_> = timed.map(|(number, s)| (*number, s.seconds)).collect();
    let times = index.fit_clock(&timed, is_wall_clock);

    let mut fates = vec![None; reports.len()];
    let mut is_heard = vec![false; bursts.len()];
    if let Times::Fitted { offset_s } = times {
        for (number, time_s) in timed {
            fates[number] = match index.nearest(number, time_s - offset_s) {
                Some((burst, _)) if is_heard[burst] => Some(Fate::Repeat),
                Some((burst, _)) => {
                    is_heard[burst] = true;
                    Some(Fate::Heard(burst))
                }
                // A computer that prints late has still heard the burst.
                None => (!is_wall_clock).then_some(Fate::Mistimed),
            };
        }
    }
    // Those that state their mode have less choice, so they choose first.
    let mut untimed: Vec<_> = (0..reports.len()).filter(|n| fates[*n].is_none()).collect();
    untimed.sort_by_key(|number| reports[*number].self_test.is_none());
    for number in untimed {
        fates[number] = Some(match index.strongest_free(number, &is_heard) {
            Some(burst) => {
                is_heard[burst] = true;
                Fate::Heard(burst)
            }
            None if index.groups_of[number].is_empty() => Fate::Wrong,
            None => Fate::Repeat,
        });
    }
    (fates.into_iter().flatten().collect(), times)
}

impl<'a> Index<'a> {
    fn new(bursts: &'a [Sent], reports: &[Report]) -> Self {
        let (mut numbers, mut groups) = (BTreeMap::new(), Vec::<Group>::new());
        for (burst, sent) in bursts.iter().enumerate() {
            for key in &sent.keys {
                let number = *numbers.entry(key).or_insert(groups.len());
                groups.resize_with(numbers.len(), Group::default);
                groups[number].by_time.push(burst);
            }
        }
        for group in &mut groups {
            group.by_strength = group.by_time.clone();
            group.by_strength.sort_by(|a, b| likelier(bursts, *a, *b));
        }
        let groups_of = |report: &Report| {
            let keys = Key::offered(&report.frame, report.self_test);
            keys.iter()
                .filter_map(|key| numbers.get(key).copied())
                .collect()
        };
        Self {
            bursts,
            groups,
            groups_of: reports.iter().map(groups_of).collect(),
        }
    }

    /// The bursts that a report could be of, as lists in order of time.
    fn candidates(&self, report: usize) -> impl Iterator<Item = &Vec<usize>> {
        let groups = self.groups_of[report].iter();
        groups.map(|group| &self.groups[*group].by_time)
    }

    /// The burst within the tolerance that is nearest to this time, and how far outside it that is.
    fn nearest(&self, report: usize, time_s: f64) -> Option<(usize, f64)> {
        let neighbours = self.candidates(report).flat_map(|list| {
            let next = list.partition_point(|burst| self.bursts[*burst].start_s <= time_s);
            &list[next.saturating_sub(1)..list.len().min(next + 1)]
        });
        let distances = neighbours.map(|burst| {
            let Sent {
                start_s, length_s, ..
            } = self.bursts[*burst];
            (
                *burst,
                (start_s - time_s).max(time_s - start_s - length_s).max(0.0),
            )
        });
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|(_, distance_s)| *distance_s <= TOLERANCE_S)
    }

    fn strongest_free(&mut self, report: usize, is_heard: &[bool]) -> Option<usize> {
        let free = self.groups_of[report].iter().filter_map(|group| {
            let list = &mut self.groups[*group].by_strength;
            while list.pop_if(|burst| is_heard[*burst]).is_some() {}
            list.last().copied()
        });
        free.max_by(|a, b| likelier(self.bursts, *a, *b))
    }

    /// Finds the offset at which the most bursts are heard, and whether the times bear it out.
    fn fit_clock(&self, timed: &[(usize, f64)], is_wall_clock: bool) -> Times {
        if timed.is_empty() {
            return Times::Absent;
        }
        let fit = |offset_s: f64| {
            let landed = timed
                .iter()
                .filter_map(|(n, time_s)| self.nearest(*n, time_s - offset_s));
            let (bursts, distances): (Vec<_>, Vec<_>) = landed.unzip();
            Fit {
                offset_s,
                landed: bursts.len(),
                bursts: BTreeSet::from_iter(bursts).len(),
                distance_s: distances.iter().sum(),
            }
        };
        let probes = timed.iter().take(PROBES.0).flat_map(|(report, time_s)| {
            let bursts = self.candidates(*report).flatten().take(PROBES.1);
            bursts.map(move |burst| time_s - self.bursts[*burst].start_s)
        });
        let best = probes.map(fit).reduce(Fit::better);
        let best = best.expect("a timed report has a burst");
        // Seconds most likely count from the first sample.
        let unshifted = Some(fit(0.0)).filter(|zero| !is_wall_clock && zero.bursts >= best.bursts);
        let best = unshifted.unwrap_or(best);

        // A program that reads a file faster than real time stamps many bursts at once.
        let is_borne_out = if is_wall_clock {
            let groups = timed
                .iter()
                .flat_map(|(report, _)| &self.groups_of[*report]);
            let groups = BTreeSet::from_iter(groups).into_iter();
            let bursts = BTreeSet::from_iter(groups.flat_map(|group| &self.groups[*group].by_time));
            2 * best.bursts > timed.len().min(bursts.len())
        } else {
            // Any one number fits some offset, so half are enough only if they need none.
            2 * best.landed + usize::from(best.offset_s == 0.0) > timed.len()
        };
        match best {
            Fit { offset_s, .. } if is_borne_out => Times::Fitted { offset_s },
            _ => Times::Ignored,
        }
    }
}

/// How well the reports' times suit the bursts at one offset of the clock.
struct Fit {
    offset_s: f64,
    /// The reports that lie near a burst.
    landed: usize,
    /// The bursts that they lie near.
    bursts: usize,
    distance_s: f64,
}

impl Fit {
    fn better(self, other: Self) -> Self {
        let merit = |fit: &Self| (fit.bursts, -fit.distance_s);
        if merit(&other) > merit(&self) {
            other
        } else {
            self
        }
    }
}

/// Orders two bursts by how likely each is to be heard: sound, then strong, then early.
fn likelier(bursts: &[Sent], a: usize, b: usize) -> std::cmp::Ordering {
    let cn0_dbhz = |burst: usize| bursts[burst].cn0_dbhz.unwrap_or(f64::INFINITY);
    (bursts[a].is_sound.cmp(&bursts[b].is_sound))
        .then(cn0_dbhz(a).total_cmp(&cn0_dbhz(b)))
        .then(b.cmp(&a))
}
