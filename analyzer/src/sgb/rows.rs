//! What T.018 asks of a burst.

use crate::measurement::{Limit, Requirement as Row};

const RATE_LIMIT: Limit = Limit::between(38_399.4, 38_400.6);
const VARIATION_LIMIT: Limit = Limit::between(-0.6, 0.6);

pub const DURATION: Row = Row::new(
    ("duration_ms", "Duration"),
    ("ms", 3),
    Limit::between(999.0, 1001.0),
    "T.018 2.2.2",
)
.in_clear_air();
pub const POWER_RISE: Row = Row::new(
    ("power_rise_ms", "Power rise"),
    ("ms", 3),
    Limit::at_most(0.5),
    "T.018 2.4.1",
)
.in_clear_air();
pub const POWER_FALL: Row = Row::new(
    ("power_fall_ms", "Power fall"),
    ("ms", 3),
    Limit::at_most(0.5),
    "T.018 2.4.1",
)
.in_clear_air();
pub const CHIP_RATE: Row = Row::new(
    ("chip_rate_hz", "Chip rate"),
    ("Hz", 3),
    RATE_LIMIT,
    "T.018 2.3.1.2",
);
pub const VARIATION: Row = Row::new(
    ("chip_rate_variation_hz_per_s", "Chip rate variation"),
    ("Hz/s", 3),
    VARIATION_LIMIT,
    "T.018 2.3.1.2",
);
pub const PREAMBLE_RATE: Row = Row::new(
    ("preamble_chip_rate_hz", "Preamble chip rate"),
    ("Hz", 3),
    RATE_LIMIT,
    "T.018 2.3.1.2",
);
pub const PREAMBLE_VARIATION: Row = Row::new(
    (
        "preamble_chip_rate_variation_hz_per_s",
        "Preamble rate variation",
    ),
    ("Hz/s", 3),
    VARIATION_LIMIT,
    "T.018 2.3.1.2",
);
pub const CARRIER_OFFSET: Row = Row::new(
    ("carrier_offset_hz", "Carrier offset"),
    ("Hz", 2),
    Limit::between(-1200.0, 1200.0),
    "T.018 2.3.1.1 a",
);
pub const STABILITY: Row = Row::new(
    ("short_term_stability_ppb", "Short-term stability"),
    ("ppb", 2),
    Limit::at_most(7.4),
    "T.018 2.3.1.1 b",
);
pub const IQ_OFFSET: Row = Row::new(
    ("iq_offset_chips", "I/Q offset"),
    ("chips", 4),
    Limit::between(0.49, 0.51),
    "T.018 2.3.3",
);
pub const IQ_IMBALANCE: Row = Row::new(
    ("iq_imbalance_percent", "I/Q imbalance"),
    ("%", 2),
    Limit::at_most(15.0),
    "T.018 2.3.3",
);
pub const EVM: Row = Row::new(
    ("evm_percent", "EVM"),
    ("%", 3),
    Limit::at_most(2.5),
    "T.018 2.3.3",
)
.in_clear_air();
pub const MASK_MARGIN: Row = Row::new(
    ("mask_margin_db", "Mask margin"),
    ("dB", 2),
    Limit::at_least(0.0),
    "T.018 2.3.2",
)
.in_clear_air();
pub const OUT_OF_BAND: Row = Row::new(
    ("out_of_band_percent", "Out-of-band power"),
    ("%", 3),
    Limit::at_most(1.0),
    "T.018 2.3.2",
)
.in_clear_air();
