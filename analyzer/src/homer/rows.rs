//! What is asked of a homer. T.001 and T.018 give its timing alone, so every limit here is marked:
//! "second-hand" ones come from accounts of ICAO Annex 10, and "unconfirmed" ones from no source.

use crate::measurement::{Limit, Requirement as Row};

const ANNEX_10: &str = "ICAO Annex 10, second-hand";
const UNCONFIRMED: &str = "second-hand, unconfirmed";

pub const DISTRESS_HZ: [f64; 2] = [121.5e6, 243e6];

pub const CARRIER: Row = Row::new(
    ("carrier_offset_ppm", "Carrier offset"),
    ("ppm", 2),
    Limit::between(-50.0, 50.0),
    ANNEX_10,
);
pub const HIGH: Row = Row::new(
    ("sweep_high_hz", "Highest tone"),
    ("Hz", 0),
    Limit::at_most(1600.0),
    ANNEX_10,
);
pub const LOW: Row = Row::new(
    ("sweep_low_hz", "Lowest tone"),
    ("Hz", 0),
    Limit::at_least(300.0),
    ANNEX_10,
);
pub const RANGE: Row = Row::new(
    ("sweep_range_hz", "Sweep range"),
    ("Hz", 0),
    Limit::at_least(700.0),
    ANNEX_10,
);
pub const RATE: Row = Row::new(
    ("sweep_rate_hz", "Sweep rate"),
    ("Hz", 2),
    Limit::between(2.0, 4.0),
    ANNEX_10,
);
pub const DEPTH: Row = Row::new(
    ("depth_percent", "Modulation depth"),
    ("%", 1),
    Limit::at_least(85.0),
    UNCONFIRMED,
);
pub const DUTY: Row = Row::new(
    ("duty_percent", "Modulation duty"),
    ("%", 1),
    Limit::between(33.0, 55.0),
    UNCONFIRMED,
);
