//! Decoded messages as JSON.

use std::fmt::Display;
use std::io::{self, Write};

use sar406_beacon::{
    BeaconType, Checksum, Frame, Generation, HexId, Message, Row, SecondField, country_name,
};
use serde::{Serialize, Serializer};

use super::decoded::Decoded;

/// Every key is always there, and null where it does not apply or cannot be trusted.
#[derive(Default, Serialize)]
struct Object {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
    generation: Option<&'static str>,
    hex: Option<AsText<Frame>>,
    hex_id: Option<AsText<HexId>>,
    checksum: Option<AsText<Checksum>>,
    moffset_min: Option<u8>,
    country: Option<u16>,
    country_name: Option<&'static str>,
    beacon_type: Option<AsText<BeaconType>>,
    protocol: Option<&'static str>,
    tac: Option<u32>,
    serial: Option<u32>,
    latitude_deg: Option<f64>,
    longitude_deg: Option<f64>,
    position_resolution_deg: Option<f64>,
    altitude_m: Option<f64>,
    rotating_field: Option<u8>,
    cancellation: Option<bool>,
    self_test: Option<bool>,
    test_protocol: Option<bool>,
    corrected_bits: Option<usize>,
    corrected_bit_numbers: Vec<usize>,
    second_field: Option<&'static str>,
    notes: Vec<String>,
    error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fields: Option<Vec<Field>>,
}

#[derive(Serialize)]
struct Field {
    first_bit: usize,
    last_bit: usize,
    name: &'static str,
    binary: String,
    meaning: String,
}

struct AsText<T>(T);

impl<T: Display> Serialize for AsText<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// Writes one object: indented if it stands alone, and on one line if it is a line of a log.
pub fn write(
    out: &mut impl Write,
    decoded: &Decoded,
    line: Option<u64>,
    with_fields: bool,
) -> io::Result<()> {
    let object = match decoded {
        Decoded::Message(message) => Object {
            fields: with_fields.then(|| fields(message.fields())),
            ..of_message(message)
        },
        Decoded::Id(id) => Object {
            fields: with_fields.then(|| fields(id.fields())),
            ..of_id(*id)
        },
        Decoded::Uncorrectable(frame, error) => Object {
            generation: Some(name_of(frame.generation())),
            error: Some(error.to_string()),
            ..Object::default()
        },
    };
    write_object(out, &Object { line, ..object })
}

pub fn write_unreadable(out: &mut impl Write, line: u64, reason: &str) -> io::Result<()> {
    write_object(
        out,
        &Object {
            line: Some(line),
            error: Some(reason.to_owned()),
            ..Object::default()
        },
    )
}

fn write_object(out: &mut impl Write, object: &Object) -> io::Result<()> {
    match object.line {
        Some(_) => serde_json::to_writer(&mut *out, object)?,
        None => serde_json::to_writer_pretty(&mut *out, object)?,
    }
    writeln!(out)
}

fn of_id(id: HexId) -> Object {
    Object {
        generation: Some(name_of(id.generation())),
        hex_id: Some(AsText(id)),
        checksum: Some(AsText(id.checksum())),
        moffset_min: Some(id.moffset_min()),
        country: Some(id.country()),
        country_name: country_name(id.country()),
        tac: id.tac(),
        serial: id.serial(),
        test_protocol: Some(id.is_test_coded()),
        ..Object::default()
    }
}

fn of_message(message: &Message) -> Object {
    let position = message.position();
    Object {
        hex: Some(AsText(message.frame())),
        beacon_type: message.beacon_type().map(AsText),
        protocol: message.protocol(),
        latitude_deg: position.map(|position| position.latitude_deg()),
        longitude_deg: position.map(|position| position.longitude_deg()),
        position_resolution_deg: message.position_resolution_deg(),
        altitude_m: message.altitude_m(),
        rotating_field: message.rotating_field(),
        cancellation: Some(message.is_cancellation()),
        self_test: Some(message.frame().is_self_test()),
        corrected_bits: Some(message.corrected_bits().len()),
        corrected_bit_numbers: message.corrected_bits().to_vec(),
        second_field: message.second_field().map(|state| match state {
            SecondField::Usable => "usable",
            SecondField::Missing => "missing",
            SecondField::Doubtful => "doubtful",
            _ => "uncorrectable",
        }),
        notes: message.notes(),
        ..of_id(message.hex_id())
    }
}

fn fields(rows: Vec<Row>) -> Vec<Field> {
    let field = |row: Row| Field {
        first_bit: row.bits.first,
        last_bit: row.bits.last,
        name: row.name,
        binary: row.binary(),
        meaning: row.meaning,
    };
    rows.into_iter().map(field).collect()
}

fn name_of(generation: Generation) -> &'static str {
    match generation {
        Generation::Sgb => "sgb",
        Generation::Fgb => "fgb",
    }
}
