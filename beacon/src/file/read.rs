//! From a beacon file to a beacon.

use alloc::vec::Vec;

use super::{FileError, Table, misplaced};
use crate::beacon::{Beacon, Mode, Turn};
use crate::bits::Bits;
use crate::field::{Field, read_choice, words};
use crate::frame::{FGB_LONG_BITS, Frame, Generation, write_sync};
use crate::kind::{BeaconClass, BeaconType, ProtocolFamily};
use crate::layout::{self, Walker, fgb_fields as fgb, sgb_fields as sgb};
use crate::position::PositionFormat;

/// The size of the largest beacon file that is read.
pub const MAX_BYTES: usize = 1_000_000;

pub(super) const GENERATIONS: [(&str, Generation); 2] =
    [("sgb", Generation::Sgb), ("fgb", Generation::Fgb)];
pub(super) const MODES: [(&str, Mode); 3] = [
    ("normal", Mode::Normal),
    ("self-test", Mode::SelfTest),
    ("gnss-self-test", Mode::GnssSelfTest),
];
pub(super) const ELT_DT_MESSAGES: [(&str, Turn); 3] = [
    ("position", Turn::Status),
    ("operator", Turn::Service(0)),
    ("cancellation", Turn::Cancellation),
];

impl Beacon {
    /// Reads a beacon file, however it was saved.
    pub fn from_file(bytes: &[u8]) -> Result<Self, FileError> {
        Self::from_file_with_warnings(bytes).map(|(beacon, _)| beacon)
    }

    /// The same, with the lines that may not do what their writer meant.
    pub fn from_file_with_warnings(bytes: &[u8]) -> Result<(Self, Vec<FileError>), FileError> {
        if bytes.len() > MAX_BYTES {
            return Err(FileError::new(
                None,
                "it is larger than 1 MB, the limit for a beacon file",
            ));
        }
        let mut table = Table::parse(&crate::text::decode(bytes))?;
        match (Self::from_table(&mut table), table.finish()) {
            // A missing key has no line, but a key left over may be it, misspelt past guessing.
            // What is left over is known only if the walk began, and so asked for the country.
            (Err(missing), Err(extra))
                if missing.line().is_none() && table.allows(sgb::COUNTRY.key) =>
            {
                Err(FileError::new(
                    extra.line(),
                    format_args!("{}. Also, {missing}", extra.message()),
                ))
            }
            (beacon, leftovers) => {
                beacon.and_then(|beacon| leftovers.map(|()| (beacon, table.warnings)))
            }
        }
    }

    /// Reads a beacon's keys from a table, and leaves any others for the caller, who should pass on
    /// the table's [warnings](Table::warnings).
    pub fn from_table(table: &mut Table) -> Result<Self, FileError> {
        let generation = table.get("generation");
        let generation =
            generation.ok_or_else(|| table.missing("generation", "; it is \"sgb\" or \"fgb\""))?;
        let generation = generation.choice(&GENERATIONS)?;
        table.reasons = match generation {
            Generation::Sgb => misplaced::SGB,
            Generation::Fgb => misplaced::FGB,
        };
        let mut reader = Reader {
            table,
            bits: Bits::default(),
            error: None,
        };
        let beacon = match generation {
            Generation::Sgb => reader.sgb_file(),
            Generation::Fgb => reader.fgb_file(),
        };
        // The walk's first error comes before whatever followed from it.
        let mut beacon = reader.error.map_or(beacon, Err)?;
        if let Some(entry) = table.get("mode") {
            beacon.mode = entry.choice(&MODES)?;
        }
        if beacon.mode == Mode::SelfTest
            && beacon.position().is_some()
            && let Some(position) = table.get("position")
        {
            table.warnings.push(position.error(
                "a plain self-test carries no position; write `mode = \"gnss-self-test\"` to send it",
            ));
        }
        Ok(beacon)
    }
}

/// The beacon that sent a frame, with its other messages as an empty file would have them.
pub(crate) fn describe_again(frame: &Frame) -> Beacon {
    let mut reader = Reader {
        table: &mut Table::default(),
        bits: frame.bits,
        error: None,
    };
    let tail = frame.bits.get(Beacon::tail(frame.generation()));
    let mut beacon = match frame.rotating_field() {
        Some(id) => reader.sgb_messages(Some(id), false),
        None => {
            write_sync(&mut reader.bits, fgb::NORMAL_SYNC);
            plain(Frame::fgb(reader.bits, frame.bit_count() == FGB_LONG_BITS))
        }
    };
    if frame.carries_operator() {
        beacon.shown = Turn::Service(0);
    }
    match beacon.shown {
        Turn::Status => beacon
            .status
            .bits
            .set(Beacon::tail(frame.generation()), tail),
        Turn::Service(index) => beacon.services[index] = Some(tail),
        Turn::Cancellation => beacon.cancellation = tail,
    }
    beacon.cancel_as_triggered();
    let is_fgb = frame.generation() == Generation::Fgb;
    if is_fgb && frame.has_second_code() && (frame.is_cancellation() || frame.carries_operator()) {
        // Of the position message, only the coarse position is known, if that.
        let coarse = fgb::HALF_DEGREE_POSITION
            .without_offsets()
            .read(&frame.bits);
        fgb::HALF_DEGREE_POSITION.write(&mut beacon.status.bits, None);
        fgb::HALF_DEGREE_POSITION
            .without_offsets()
            .write(&mut beacon.status.bits, coarse);
        fgb::FRESHNESS.set(&mut beacon.status.bits, fgb::OLD);
        if frame.is_cancellation() {
            beacon.shown = Turn::Cancellation;
        }
    }
    beacon
}

/// A beacon that has one message.
fn plain(status: Frame) -> Beacon {
    Beacon {
        status,
        services: [None; 2],
        cancellation: 0,
        shown: Turn::Status,
        mode: Mode::Normal,
        short_self_test: false,
        g_switch: false,
        verbatim: None,
    }
}

/// Fills a message's bits from a table, and keeps the first error.
struct Reader<'a> {
    table: &'a mut Table,
    bits: Bits,
    error: Option<FileError>,
}

impl Reader<'_> {
    fn sgb_file(&mut self) -> Result<Beacon, FileError> {
        layout::sgb::main_field(self);
        let id = self
            .table
            .get("rotating_field")
            .map(|entry| entry.integer(0..=15))
            .transpose()?;
        let mut is_two_way = false;
        if let Some(entry) = self.table.get("two_way") {
            is_two_way = entry.boolean()?;
            if is_two_way && !sgb::RLS.is_set(&self.bits) {
                return Err(
                    entry.error("two-way communication is an RLS function: add `rls = true`")
                );
            }
        }
        if sgb::BEACON_TYPE.get(&self.bits) == sgb::ELT_DT
            && matches!(id, Some(sgb::RETURN_LINK | sgb::TWO_WAY))
        {
            self.forbidden("rotating_field", layout::sgb::NO_RLS_IN_FLIGHT);
        }
        let mut beacon = self.sgb_messages(id, is_two_way);
        if !self.table.has(sgb::DEACTIVATION.key) {
            beacon.cancel_as_triggered();
        }
        Ok(beacon)
    }

    /// Adds the rotating fields to a main field: those of T.018 Table 3.10, and `shown`.
    fn sgb_messages(&mut self, shown: Option<u64>, is_two_way: bool) -> Beacon {
        let is_elt_dt = sgb::BEACON_TYPE.get(&self.bits) == sgb::ELT_DT;
        let mut status = if is_elt_dt {
            sgb::IN_FLIGHT
        } else {
            sgb::OBJECTIVE
        };
        let mut services = [
            self.table
                .has(sgb::NATIONAL_USE.key)
                .then_some(sgb::NATIONAL),
            sgb::RLS.is_set(&self.bits).then_some(if is_two_way {
                sgb::TWO_WAY
            } else {
                sgb::RETURN_LINK
            }),
        ];
        let turn = shown.map(|id| match id {
            sgb::CANCELLATION => Turn::Cancellation,
            sgb::OBJECTIVE | sgb::IN_FLIGHT => {
                status = id;
                Turn::Status
            }
            _ => {
                let index = usize::from(matches!(id, sgb::RETURN_LINK | sgb::TWO_WAY));
                services[index] = Some(id);
                Turn::Service(index)
            }
        });
        let mut tail = |id| {
            layout::sgb::rotating_field(self, id);
            self.bits.get(Beacon::tail(Generation::Sgb))
        };
        let (services, cancellation) = (
            services.map(|id| id.map(&mut tail)),
            tail(sgb::CANCELLATION),
        );
        tail(status);
        let beacon = Beacon {
            services,
            cancellation,
            ..plain(Frame::sgb(self.bits, false))
        };
        Beacon {
            shown: turn.unwrap_or(beacon.first_service()),
            ..beacon
        }
    }

    fn fgb_file(&mut self) -> Result<Beacon, FileError> {
        self.fgb_protocol()?;
        layout::fgb::message(self);
        let mut beacon = plain(Frame::fgb(self.bits, fgb::LONG.is_set(&self.bits)));
        if beacon.class() == BeaconClass::EltDt {
            if let Some(entry) = self.table.get("rotating_field") {
                beacon.shown = entry.choice(&ELT_DT_MESSAGES)?;
            }
            if self.table.has(fgb::ROTATING_OPERATOR.key) || beacon.shown == Turn::Service(0) {
                layout::fgb::rotating_field(self);
                beacon.services[0] = Some(self.bits.get(Beacon::tail(Generation::Fgb)));
            }
        } else if ProtocolFamily::of(&self.bits) != ProtocolFamily::User {
            beacon.short_self_test = self
                .table
                .get("short_self_test")
                .map_or(Ok(false), |entry| entry.boolean())?;
        }
        if matches!(
            beacon.status.beacon_type(),
            Some(BeaconType::Elt | BeaconType::Test)
        ) {
            beacon.g_switch = self
                .table
                .get("g_switch")
                .map_or(Ok(false), |entry| entry.boolean())?;
        }
        match self.table.get(sgb::TEST.key) {
            Some(entry) if entry.boolean()? != beacon.status.is_test_coded() => Err(entry.error(
                "an FGB beacon is test-coded by its protocol, and this one says otherwise. The test \
                 protocols are test-user, standard-test, national-test, rls with `type = \"test\"`, \
                 and elt-dt with `test_identity = \"zeros\"`",
            )),
            _ => Ok(beacon),
        }
    }

    fn fgb_protocol(&mut self) -> Result<(), FileError> {
        let all = [fgb::USER_PROTOCOLS, fgb::LOCATION_PROTOCOLS].concat();
        let entry = self.table.get("protocol");
        let entry = entry.ok_or_else(|| {
            self.table.missing(
                "protocol",
                &alloc::format!("; it is one of {}", words(&all)),
            )
        })?;
        let code = read_choice(&entry, &all)?;
        let is_user = read_choice(&entry, fgb::USER_PROTOCOLS).is_ok();
        fgb::USER.set(&mut self.bits, u64::from(is_user));
        if is_user {
            fgb::USER_PROTOCOL
        } else {
            fgb::LOCATION_PROTOCOL
        }
        .set(&mut self.bits, code);
        Ok(())
    }

    fn fail(&mut self, error: FileError) {
        self.error.get_or_insert(error);
    }
}

impl Walker for Reader<'_> {
    fn bits(&self) -> &Bits {
        &self.bits
    }

    fn visit(&mut self, field: &Field) {
        let entry = if field.key.is_empty() {
            None
        } else {
            self.table.get(field.key)
        };
        match (
            entry.map(|entry| field.read(&entry, &self.bits)),
            field.default,
        ) {
            (Some(Ok(code)), _) | (None, Some(code)) => field.set(&mut self.bits, code),
            (Some(Err(error)), _) => self.fail(error),
            (None, None) if field.key.is_empty() => {}
            (None, None) => self.fail(self.table.missing(field.key, &field.advice())),
        }
    }

    fn position(&mut self, format: &PositionFormat) {
        format.write(&mut self.bits, None);
        match self.table.get("position") {
            Some(entry) if entry.is("no-receiver") && format.is_sgb() => {
                format.write_no_receiver(&mut self.bits)
            }
            Some(entry) if !entry.is("unknown") => match entry.position() {
                Ok(position) => format.write(&mut self.bits, Some(position)),
                Err(error) => self.fail(error),
            },
            _ => {}
        }
    }

    fn has(&mut self, key: &'static str, _in_message: bool) -> bool {
        !key.is_empty() && self.table.has(key)
    }

    fn forbidden(&mut self, key: &'static str, rule: &'static str) {
        let error = self.table.get(key).map(|entry| entry.error(rule));
        self.fail(error.unwrap_or(FileError::new(self.table.line(), rule)));
    }
}
