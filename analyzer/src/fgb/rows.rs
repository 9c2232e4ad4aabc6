//! Judging a burst's figures by T.001: the limits of an ordinary, short one, and then what differs.

use sar406_beacon::{BeaconClass, BeaconType, Generation, Message};

use super::standard::{LONG_BITS, SYNC_BITS};
use crate::channel::Channel;
use crate::content::Received;
use crate::decoding::{Decoding, SoftBit};
use crate::emissions::Mask;
use crate::estimate::{Estimate, Reading};
use crate::measurement::{Limit, Measurement, Requirement as Row};
use crate::options::{CARRIER_HZ, Options};
use crate::trigger::Trigger;

/// T.001 Figure 2.4, out to the width of the band.
pub const MASK: Mask = Mask {
    corners: &[
        (3e3, -20.0),
        (7e3, -20.0),
        (7e3, -30.0),
        (12e3, -30.0),
        (12e3, -35.0),
        (24e3, -35.0),
        (24e3, -40.0),
        (100e3, -40.0),
    ],
    needed_hz: 30e3,
};

const POSITIVE: Row = Row::new(
    ("phase_positive_rad", "Positive deviation"),
    ("rad", 3),
    Limit::between(1.0, 1.2),
    "T.001 2.3.6",
);
const NEGATIVE: Row = Row::new(
    ("phase_negative_rad", "Negative deviation"),
    ("rad", 3),
    Limit::between(-1.2, -1.0),
    "T.001 2.3.6",
);
const RISE: Row = Row::new(
    ("rise_us", "Phase rise"),
    ("µs", 1),
    Limit::between(50.0, 250.0),
    "T.001 2.3.6",
)
.in_clear_air();
const FALL: Row = Row::new(
    ("fall_us", "Phase fall"),
    ("µs", 1),
    Limit::between(50.0, 250.0),
    "T.001 2.3.6",
)
.in_clear_air();
const SYMMETRY: Row = Row::new(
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
)
.despite_distortion();
const CARRIER: Row = Row::new(
    ("carrier_ms", "Unmodulated carrier"),
    ("ms", 2),
    Limit::between(158.4, 161.6),
    "T.001 2.2.3",
)
.in_clear_air();
const DURATION: Row = Row::new(
    ("duration_ms", "Duration"),
    ("ms", 2),
    Limit::between(435.6, 444.4),
    "T.001 2.2.2",
)
.in_clear_air();
const POWER_RISE: Row = Row::new(
    ("power_rise_ms", "Power rise"),
    ("ms", 3),
    Limit::at_most(5.0),
    "T.001 2.3.2",
)
.in_clear_air();
const SYNC: Row = Row::new(
    ("wrong_sync_bits", "Wrong sync bits"),
    ("bits", 0),
    Limit::at_most(0.0),
    "T.001 2.2.4.1-2",
)
.in_clear_air()
.despite_distortion();
const CARRIER_OFFSET: Row = Row::new(
    ("carrier_offset_hz", "Carrier offset"),
    ("Hz", 1),
    Limit::between(-5e3, 5e3),
    "T.001 2.3.1",
)
.despite_distortion();
const STABILITY: Row = Row::new(
    ("short_term_stability_ppb", "Short-term stability"),
    ("ppb", 2),
    Limit::at_most(2.0),
    "T.001 2.3.1",
)
.in_clear_air();
const MASK_MARGIN: Row = Row::new(
    ("mask_margin_db", "Mask margin"),
    ("dB", 2),
    Limit::at_least(0.0),
    "T.001 2.3.4",
)
.in_clear_air();
const POWER: Row = Row::new(
    ("power_dbm", "Power"),
    ("dBm", 2),
    Limit::between(35.0, 39.0),
    "T.001 2.3.2",
)
.in_clear_air();
const POWER_BEFORE: Row = Row::new(
    ("power_before_dbm", "Power before the burst"),
    ("dBm", 1),
    Limit::at_most(-10.0),
    "T.001 2.3.2",
)
.in_clear_air();

const LONG_DURATION: Limit = Limit::between(514.8, 525.2);
const RLS_AND_ELT_DT_BIT_RATE: Limit = Limit::between(399.6, 400.4);
const ELT_DT_EDGE: Limit = Limit::between(50.0, 150.0);
const ELT_DT_POWER_RISE: Limit = Limit::at_most(2.0);
const ELT_DT_POWER: Limit = Limit::between(36.0, 39.0);

/// What was estimated of a burst, by the receiver's clock and on the scale of its samples.
pub struct Figures {
    pub positive_rad: Reading,
    pub negative_rad: Reading,
    pub rise_us: Reading,
    pub fall_us: Reading,
    pub symmetry: Reading,
    pub bit_rate_hz: Estimate,
    pub carrier_ms: Reading,
    pub duration_ms: Reading,
    pub power_rise_ms: Reading,
    /// From the centre of the recording.
    pub offset_hz: Reading,
    /// From one 100 ms to the next.
    pub change_hz: Reading,
    pub margin_db: Reading,
    pub power: Reading,
    pub power_before: Reading,
}

/// What a burst carried.
pub struct Sent<'a> {
    pub bits: &'a [SoftBit],
    /// The first 24 as they came, each with the value that it should have.
    pub sync: &'a [(SoftBit, bool)],
    /// The numbers of the bits whose samples do not look like a bit's.
    pub hit: Vec<usize>,
    pub self_test: bool,
    pub decoding: &'a Decoding,
}

impl Figures {
    /// No figure but the bit rate, for this reason.
    pub fn but_for_bit_rate(bit_rate_hz: Estimate, reason: &'static str) -> Self {
        Self {
            positive_rad: Err(reason),
            negative_rad: Err(reason),
            rise_us: Err(reason),
            fall_us: Err(reason),
            symmetry: Err(reason),
            bit_rate_hz,
            carrier_ms: Err(reason),
            duration_ms: Err(reason),
            power_rise_ms: Err(reason),
            offset_hz: Err(reason),
            change_hz: Err(reason),
            margin_db: Err(reason),
            power: Err(reason),
            power_before: Err(reason),
        }
    }
}

pub fn judge(figures: &Figures, sent: Sent, options: &Options) -> Vec<Measurement> {
    let message = sent.decoding.message.as_ref();
    let class = message.map(Message::class);
    let is_elt_dt = class.map(|class| class == BeaconClass::EltDt);
    let is_precise = class.map(|class| class != BeaconClass::Ordinary);
    // A self-test, but for an ELT(DT)'s, may stop after the first field (T.001 4.5.4).
    let flagged = message.filter(|_| !sent.self_test || is_elt_dt == Some(true));
    let duration = match flagged.map_or(sent.bits.len() == LONG_BITS, |message| {
        message.frame().bit(SYNC_BITS + 1)
    }) {
        true => DURATION.with_limit(LONG_DURATION),
        false => DURATION,
    };
    let time = |reading: Reading| reading.map(|time| time.times(1.0 / options.clock_scale()));
    let bit_rate_hz = Ok(figures.bit_rate_hz.times(options.clock_scale()));
    let received = Received {
        generation: Generation::Fgb,
        bits: sent.bits,
        hit: sent.hit,
    };
    let sync = (1..).zip(sent.sync);
    let sync = sync.map(|(number, &(bit, expected))| (number, bit, bit.value != expected));

    let mut rows = vec![
        POSITIVE.judge(figures.positive_rad),
        NEGATIVE.judge(figures.negative_rad),
        by_class(RISE, ELT_DT_EDGE, is_elt_dt, time(figures.rise_us)),
        by_class(FALL, ELT_DT_EDGE, is_elt_dt, time(figures.fall_us)),
        SYMMETRY.judge(figures.symmetry),
        by_class(BIT_RATE, RLS_AND_ELT_DT_BIT_RATE, is_precise, bit_rate_hz),
        CARRIER.judge(time(figures.carrier_ms)),
        duration.judge(time(figures.duration_ms)),
        by_class(
            POWER_RISE,
            ELT_DT_POWER_RISE,
            is_elt_dt,
            time(figures.power_rise_ms),
        ),
        SYNC.judge(Ok(received.count_wrong(sync))),
    ];
    rows.extend(received.judge(sent.decoding));
    rows.extend([
        carrier_offset(figures.offset_hz, message, options),
        STABILITY.judge(
            figures
                .change_hz
                .map(|change| change.times(1e9 / CARRIER_HZ)),
        ),
        MASK_MARGIN.judge(figures.margin_db),
    ]);
    // After a crash an ELT(DT) may be acting as an automatic ELT, and be as weak (4.5.11.4 c).
    let has_crashed = message.and_then(Trigger::of) == Some(Trigger::Crash);
    let is_stronger = is_elt_dt.filter(|_| !has_crashed);
    let power_dbm = options.in_dbm(figures.power);
    rows.extend(power_dbm.map(|dbm| by_class(POWER, ELT_DT_POWER, is_stronger, dbm)));
    rows.extend(
        options
            .in_dbm(figures.power_before)
            .map(|dbm| POWER_BEFORE.judge(dbm)),
    );
    rows
}

/// Judges by the tighter limit if that applies. Where the class is unknown, both must agree.
fn by_class(row: Row, tighter: Limit, applies: Option<bool>, reading: Reading) -> Measurement {
    let (mut ordinary, tight) = (row.judge(reading), row.with_limit(tighter).judge(reading));
    if applies.is_none() && ordinary.verdict != tight.verdict {
        ordinary.withhold("the limit depends on the class of beacon, which is not known");
    }
    if applies == Some(true) {
        tight
    } else {
        ordinary
    }
}

/// The carrier against the channel that was named, or else against the nearest.
fn carrier_offset(offset_hz: Reading, message: Option<&Message>, options: &Options) -> Measurement {
    let frequency_hz = match offset_hz.and_then(|offset_hz| options.radio_frequency_hz(offset_hz)) {
        Ok(frequency_hz) => frequency_hz,
        Err(reason) => return CARRIER_OFFSET.judge(Err(reason)),
    };
    let channel = options
        .channel
        .unwrap_or_else(|| Channel::nearest(frequency_hz.value));
    let limit = match options.channel {
        Some(_) => channel.limit_when_new(),
        None => channel.limit_when_aged(),
    };
    let from_channel_hz = frequency_hz.plus(-channel.frequency_hz());
    let mut row = CARRIER_OFFSET.with_limit(limit).judge(Ok(from_channel_hz));
    row.detail = Some(format!("from channel {channel}"));
    row.datum = channel.frequency_hz();
    let is_system = message.and_then(Message::beacon_type) == Some(BeaconType::System);
    if is_system && options.channel.is_none() {
        row.withhold("T.001's channels do not bind a system beacon");
    }
    row
}
