//! Judging a burst's figures by T.018.

use super::modulation::Timing;
use super::spectrum::MAX_OUT_OF_BAND_PERCENT;
use crate::estimate::{Estimate, Reading};
use crate::measurement::{Limit, Measurement, Requirement as Row};
use crate::options::{CARRIER_HZ, Options};

/// Past this the model is not the burst, as when samples were dropped, and nothing rests on it.
const LOST_EVM_PERCENT: f64 = 30.0;

const RATE_LIMIT: Limit = Limit::between(38_399.4, 38_400.6);
const VARIATION_LIMIT: Limit = Limit::between(-0.6, 0.6);

const DURATION: Row = Row::new(
    ("duration_ms", "Duration"),
    ("ms", 3),
    Limit::between(999.0, 1001.0),
    "T.018 2.2.2",
)
.in_clear_air();
const POWER_RISE: Row = Row::new(
    ("power_rise_ms", "Power rise"),
    ("ms", 3),
    Limit::at_most(0.5),
    "T.018 2.4.1",
)
.in_clear_air();
const POWER_FALL: Row = Row::new(
    ("power_fall_ms", "Power fall"),
    ("ms", 3),
    Limit::at_most(0.5),
    "T.018 2.4.1",
)
.in_clear_air();
const CHIP_RATE: Row = Row::new(
    ("chip_rate_hz", "Chip rate"),
    ("Hz", 3),
    RATE_LIMIT,
    "T.018 2.3.1.2",
)
.despite_distortion();
const VARIATION: Row = Row::new(
    ("chip_rate_variation_hz_per_s", "Chip rate variation"),
    ("Hz/s", 3),
    VARIATION_LIMIT,
    "T.018 2.3.1.2",
)
.despite_distortion();
const PREAMBLE_RATE: Row = Row::new(
    ("preamble_chip_rate_hz", "Preamble chip rate"),
    ("Hz", 3),
    RATE_LIMIT,
    "T.018 2.3.1.2",
)
.despite_distortion();
const PREAMBLE_VARIATION: Row = Row::new(
    (
        "preamble_chip_rate_variation_hz_per_s",
        "Preamble rate variation",
    ),
    ("Hz/s", 3),
    VARIATION_LIMIT,
    "T.018 2.3.1.2",
)
.despite_distortion();
const CARRIER_OFFSET: Row = Row::new(
    ("carrier_offset_hz", "Carrier offset"),
    ("Hz", 2),
    Limit::between(-1200.0, 1200.0),
    "T.018 2.3.1.1 a",
)
.despite_distortion();
const STABILITY: Row = Row::new(
    ("short_term_stability_ppb", "Short-term stability"),
    ("ppb", 2),
    Limit::at_most(7.4),
    "T.018 2.3.1.1 b",
);
const IQ_OFFSET: Row = Row::new(
    ("iq_offset_chips", "I/Q offset"),
    ("chips", 4),
    Limit::between(0.49, 0.51),
    "T.018 2.3.3",
);
const IQ_IMBALANCE: Row = Row::new(
    ("iq_imbalance_percent", "I/Q imbalance"),
    ("%", 2),
    Limit::at_most(15.0),
    "T.018 2.3.3",
);
const EVM: Row = Row::new(
    ("evm_percent", "EVM"),
    ("%", 3),
    Limit::at_most(2.5),
    "T.018 2.3.3",
)
.in_clear_air();
const MASK_MARGIN: Row = Row::new(
    ("mask_margin_db", "Mask margin"),
    ("dB", 2),
    Limit::at_least(0.0),
    "T.018 2.3.2",
)
.in_clear_air();
const OUT_OF_BAND: Row = Row::new(
    ("out_of_band_percent", "Out-of-band power"),
    ("%", 3),
    Limit::at_most(MAX_OUT_OF_BAND_PERCENT),
    "T.018 2.3.2",
)
.in_clear_air();
const POWER: Row = Row::new(
    ("power_dbm", "Power"),
    ("dBm", 2),
    Limit {
        min: None,
        max: None,
    },
    "T.018 2.4.2",
)
.in_clear_air();
const POWER_OUTSIDE: Row = Row::new(
    ("power_outside_dbm", "Power outside the burst"),
    ("dBm", 1),
    Limit::at_most(-10.0),
    "T.018 2.4.1",
)
.in_clear_air();

/// What was estimated of a burst, by the receiver's clock and on the scale of its samples.
pub struct Figures {
    pub duration_ms: Reading,
    pub power_rise_ms: Reading,
    pub power_fall_ms: Reading,
    pub timing: Timing,
    /// From the centre of the recording.
    pub offset_hz: Estimate,
    /// From one 166.7 ms to the next.
    pub change_hz: Estimate,
    pub imbalance_percent: Estimate,
    pub evm_percent: Estimate,
    pub margin_db: Reading,
    pub out_of_band_percent: Reading,
    pub power: Estimate,
    pub power_outside: Reading,
}

impl Figures {
    pub fn is_lost(&self) -> bool {
        self.evm_percent.low > LOST_EVM_PERCENT
    }
}

/// `content` holds the rows on the message.
pub fn judge(figures: &Figures, content: [Measurement; 2], options: &Options) -> Vec<Measurement> {
    let time = |reading: Reading| reading.map(|time| time.times(1.0 / options.clock_scale()));
    let rate = |estimate: Estimate| Ok(estimate.times(options.clock_scale()));
    let timing = &figures.timing;
    let mut rows = vec![
        DURATION.judge(time(figures.duration_ms)),
        POWER_RISE.judge(time(figures.power_rise_ms)),
        POWER_FALL.judge(time(figures.power_fall_ms)),
        CHIP_RATE.judge(rate(timing.whole.rate_hz)),
        VARIATION.judge(Ok(timing.whole.variation_hz_per_s)),
        PREAMBLE_RATE.judge(rate(timing.preamble.rate_hz)),
        PREAMBLE_VARIATION.judge(Ok(timing.preamble.variation_hz_per_s)),
        IQ_OFFSET.judge(Ok(timing.iq_offset_chips)),
        carrier_offset(figures.offset_hz, options),
        STABILITY.judge(Ok(figures.change_hz.times(1e9 / CARRIER_HZ))),
        IQ_IMBALANCE.judge(Ok(figures.imbalance_percent)),
        EVM.judge(Ok(figures.evm_percent)),
        MASK_MARGIN.judge(figures.margin_db),
        OUT_OF_BAND.judge(figures.out_of_band_percent),
    ];
    rows.extend(content);
    if let Some(power_dbm) = options.in_dbm(Ok(figures.power)) {
        let mut power = POWER.judge(power_dbm);
        power.withhold("T.018 limits only the radiated power");
        rows.push(power);
    }
    rows.extend(
        options
            .in_dbm(figures.power_outside)
            .map(|dbm| POWER_OUTSIDE.judge(dbm)),
    );
    if figures.is_lost() {
        for row in rows.iter_mut().filter(|row| !EVM.is_for(row)) {
            row.erase("the chips could not be followed through the burst");
        }
    }
    rows
}

/// The carrier against 406.05 MHz. Where that cannot be judged, it is given from the centre.
fn carrier_offset(offset_hz: Estimate, options: &Options) -> Measurement {
    match options.radio_frequency_hz(offset_hz) {
        Ok(frequency_hz) => CARRIER_OFFSET.judge(Ok(frequency_hz.plus(-CARRIER_HZ))),
        Err(reason) => {
            let mut row = CARRIER_OFFSET.judge(Ok(offset_hz));
            row.withhold(reason);
            row
        }
    }
}
