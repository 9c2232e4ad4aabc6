//! What T.001 asks of a burst: of an ordinary, short one first, and then what differs.

use crate::measurement::{Limit, Requirement as Row};

pub const POSITIVE: Row = Row::new(
    ("phase_positive_rad", "Positive deviation"),
    ("rad", 3),
    Limit::between(1.0, 1.2),
    "T.001 2.3.6",
);
pub const NEGATIVE: Row = Row::new(
    ("phase_negative_rad", "Negative deviation"),
    ("rad", 3),
    Limit::between(-1.2, -1.0),
    "T.001 2.3.6",
);
pub const RISE: Row = Row::new(
    ("rise_us", "Phase rise"),
    ("µs", 1),
    Limit::between(50.0, 250.0),
    "T.001 2.3.6",
)
.in_clear_air();
pub const FALL: Row = Row::new(
    ("fall_us", "Phase fall"),
    ("µs", 1),
    Limit::between(50.0, 250.0),
    "T.001 2.3.6",
)
.in_clear_air();
pub const SYMMETRY: Row = Row::new(
    ("symmetry", "Symmetry"),
    ("", 4),
    Limit::at_most(0.05),
    "T.001 2.3.6",
)
.in_clear_air();
pub const BIT_RATE: Row = Row::new(
    ("bit_rate_hz", "Bit rate"),
    ("bit/s", 3),
    Limit::between(396.0, 404.0),
    "T.001 2.2.4",
);
pub const CARRIER: Row = Row::new(
    ("carrier_ms", "Unmodulated carrier"),
    ("ms", 2),
    Limit::between(158.4, 161.6),
    "T.001 2.2.3",
)
.in_clear_air();
pub const DURATION: Row = Row::new(
    ("duration_ms", "Duration"),
    ("ms", 2),
    Limit::between(435.6, 444.4),
    "T.001 2.2.2",
)
.in_clear_air();
pub const POWER_RISE: Row = Row::new(
    ("power_rise_ms", "Power rise"),
    ("ms", 3),
    Limit::at_most(5.0),
    "T.001 2.3.2",
)
.in_clear_air();
pub const SYNC: Row = Row::new(
    ("wrong_sync_bits", "Wrong sync bits"),
    ("bits", 0),
    Limit::at_most(0.0),
    "T.001 2.2.4.1-2",
)
.in_clear_air();
pub const STABILITY: Row = Row::new(
    ("short_term_stability_ppb", "Short-term stability"),
    ("ppb", 2),
    Limit::at_most(2.0),
    "T.001 2.3.1",
)
.in_clear_air();
pub const MASK_MARGIN: Row = Row::new(
    ("mask_margin_db", "Mask margin"),
    ("dB", 2),
    Limit::at_least(0.0),
    "T.001 2.3.4",
)
.in_clear_air();

pub const LONG_DURATION: Limit = Limit::between(514.8, 525.2);
pub const RLS_AND_ELT_DT_BIT_RATE: Limit = Limit::between(399.6, 400.4);
pub const ELT_DT_EDGE: Limit = Limit::between(50.0, 150.0);
pub const ELT_DT_POWER_RISE: Limit = Limit::at_most(2.0);
