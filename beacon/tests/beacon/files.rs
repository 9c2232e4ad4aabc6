//! Beacon files, and the TOML reader under them.

use std::time::Duration;

use proptest::prelude::*;
use sar406_beacon::Beacon;
use sar406_beacon::file::{FileError, MAX_BYTES, Table};

use crate::support::*;
use crate::vectors::*;

#[test]
fn names_and_values_are_read_in_any_case() {
    let loose = "GENERATION = 'SGB'; Type = 'Elt_DT'; TAC = '9999'; Serial = 0x3E7; country = +201; \
                 Altitude-M = '1e3'; HOMING = 'True'; test = 'FALSE'; Operator = ' afr '; AircraftAddress = 'ab c1 23'";
    let tidy = "type = 'elt-dt'; altitude_m = 1_000.0; homing = true; test = false; operator = 'AFR'; aircraft_address = 0xABC123";
    assert_eq!(beacon(loose), sgb(tidy));
}

#[test]
fn no_break_spaces_are_spaces_except_in_a_sound_files_text() {
    assert_eq!(sgb("type\u{A0}=\u{202F}'plb'"), sgb("type = 'plb'"));
    let mut table = Table::parse("path = 'a\u{A0}b'").unwrap();
    assert_eq!(table.require("path").unwrap().text(), Ok("a\u{A0}b"));
}

#[test]
fn a_mistake_is_reported_with_its_line_and_what_is_allowed() {
    // The identity takes lines 1 to 4.
    for (keys, error) in [
        (
            "type = 'plb'; altitude = 5",
            "line 6: unknown key `altitude`; did you mean `altitude_m`? The keys allowed here are generation, tac,",
        ),
        (
            "type = 'plb'; zebra = 1; aardvark = 2",
            "line 6: unknown key `zebra`. The keys allowed",
        ),
        (
            "tpye = 'plb'",
            "line 5: unknown key `tpye`; did you mean `type`?",
        ),
        (
            "homing = true",
            "the key `type` is missing; it is one of elt, epirb, plb, elt-dt, system",
        ),
        (
            "type = 'pbl'",
            "line 5: `type` is `pbl`, but it must be one of elt, epirb, plb, elt-dt, system",
        ),
        ("type = 'plb'; TYPE = 'elt'", "is given twice; keep one"),
        (
            "type = 'plb'; mmsi = 1; call_sign = 'A'",
            "line 7: `call_sign` does not apply here: a beacon has one vessel ID",
        ),
        (
            "type = 'plb'; homing = 1",
            "line 6: `homing` is `1`, but it must be true or false",
        ),
        (
            "type = 'plb'; elapsed_h = 64",
            "line 6: `elapsed_h` is `64`, but it must be a whole number from 0 to 63",
        ),
        (
            "type = 'plb'; elapsed_h = -1",
            "`-1`, but it must be a whole number",
        ),
        (
            "type = 'plb'; elapsed_h = 1.5",
            "`1.5`, but it must be a whole number",
        ),
        (
            "type = 'plb'; elapsed_h = 'unknown'",
            "must be a whole number",
        ),
        (
            "type = 'plb'; elapsed_h = [1]",
            "`elapsed_h` is a list, but",
        ),
        ("type = 'plb'; [elapsed_h]", "`elapsed_h` is a table, but"),
        (
            "type = 'plb'; battery_percent = 101",
            "it must be a number from 0 to 100",
        ),
        (
            "type = 'plb'; altitude_m = nan",
            "it must be a number from -11000 to 100000",
        ),
        (
            "type = 'plb'; call_sign = 'ÅB'",
            "line 6: `call_sign` is `ÅB`, but it must be up to 7 of the Baudot characters: A-Z, 0-9, space, - and /",
        ),
        ("type = 'plb'; call_sign = 'ABCDEFGH'", "up to 7"),
        (
            "type = 'plb'; call_sign = true",
            "`call_sign` is `true`, but it must be text in quotes",
        ),
        (
            "type = 'elt'; operator = 'A1B'; operator_serial = 1",
            "three letters",
        ),
        (
            "type = 'elt'; operator = 'AB'; operator_serial = 1",
            "three letters",
        ),
        (
            "type = 'elt'; operator = 'AFR'",
            "`operator_serial` is missing; it is a whole number from 1 to 4095",
        ),
        (
            "type = 'elt'; aircraft_address = 10",
            "it must be hex, from 0x0 to 0xFFFFFF, written with its 0x",
        ),
        (
            "type = 'elt'; aircraft_address = 0x1000000",
            "`0x1000000`, but it must be hex",
        ),
        ("type = 'elt'; aircraft_address = ''", "it must be hex"),
        (
            "type = 'elt'; aircraft_address = '10000000000000000'",
            "it must be hex",
        ),
        (
            "type = 'plb'; position = '91,0'",
            "line 6: `position` is `91,0`, but the latitude",
        ),
        (
            "type = 'elt-dt'; fix_time_utc = '24:00:00'",
            "from 00:00:00 to 23:59:59",
        ),
        (
            "type = 'elt-dt'; fix_time_utc = '1:2:3:4'",
            "from 00:00:00 to 23:59:59",
        ),
        ("type = 'plb'; rotating_field = 16", "from 0 to 15"),
        (
            "type = 'plb'; rotating_field = 3",
            "`national_use` is missing; it sets bits 159-202 (National use)",
        ),
        (
            "type = 'plb'; mode = 'test'",
            "one of normal, self-test, gnss-self-test",
        ),
        ("type = plb", "line 5: `type = plb` is not TOML"),
        ("type = 'plb'; ; = 1", "line 7: `= 1` is not TOML"),
    ] {
        let found = refusal(&format!("{SGB}; {keys}"));
        assert!(found.contains(error), "{keys}: {found}");
    }
}

#[test]
fn forbidden_combinations_are_refused() {
    let rls = "protocol = 'rls'; type = 'plb'; tac = 1; serial = 1";
    for (identity, keys, error) in [
        (
            SGB,
            "rls = true; type = 'elt-dt'",
            "line 5: `rls` is `true`, but an ELT(DT) cannot have RLS",
        ),
        (
            SGB,
            "type = 'elt-dt'; rotating_field = 2",
            "line 6: `rotating_field` is `2`, but an ELT(DT) cannot",
        ),
        (
            SGB,
            "type = 'plb'; two_way = true",
            "line 6: `two_way` is `true`, but two-way communication is an RLS function",
        ),
        (
            SGB,
            "type = 'plb'; test = false; system_test_data = 0",
            "line 7: `system_test_data` is `0`, but the system testing ID needs",
        ),
        (
            SGB,
            "type = 'plb'; rls = true; accepts_type_1 = false",
            "line 7: `accepts_type_1` is `false`, but an RLS beacon must",
        ),
        (
            FGB,
            &format!("{rls}; accepts_type_1 = false"),
            "an RLS beacon must",
        ),
        (
            FGB,
            &format!("{rls}; test = true"),
            "line 7: `test` is `true`, but an FGB beacon is test-coded by its protocol",
        ),
        (
            FGB,
            "protocol = 'test-user'; data = 1; test = false",
            "test-coded by its protocol",
        ),
        (
            FGB,
            &format!("{rls}; position = 'no-receiver'"),
            "a latitude and a longitude",
        ),
        (
            FGB,
            "protocol = 'rls'; type = 'plb'; tac = 960; serial = 1",
            "from 1 to 959",
        ),
        (
            FGB,
            "protocol = 'ship-security'; mmsi = 1; homing = true",
            "line 5: `homing` is `true`, but a ship security beacon cannot",
        ),
        (
            FGB,
            "protocol = 'standard-mmsi'; mmsi = 258000001",
            "it must begin with the country code, 257",
        ),
        (
            FGB,
            "protocol = 'maritime-user'; call_sign = '123456'",
            "would be read as an MMSI",
        ),
        (
            FGB,
            "protocol = 'maritime-user'; mmsi = 1; beacon_number = '-'",
            "one of 0-9 and A-Z",
        ),
        (
            FGB,
            "protocol = 'call-sign-user'; call_sign = 'ABCDE'",
            "and then up to 3 digits",
        ),
        (
            FGB,
            "protocol = 'aviation-user'",
            "`registration` is missing; it is up to 7",
        ),
        (
            FGB,
            "protocol = 'national-user'; data = 1; position = '1,2'",
            "line 5: `position` cannot be combined with the other keys here",
        ),
        (
            FGB,
            "protocol = 'test-user'; data = 1; short_self_test = true",
            "`short_self_test` does not apply here: it is for location protocols",
        ),
        (
            FGB,
            "protocol = 'elt-dt'; tac = 1; serial = 1; short_self_test = true",
            "`short_self_test` does not apply here: it is for location protocols",
        ),
        (
            FGB,
            "protocol = 'elt-dt'; tac = 1; serial = 1; rotating_field = 'operator'",
            "`rotating_operator` is missing",
        ),
        (
            FGB,
            "protocol = 'national-plb'; serial = 1; g_switch = true",
            "`g_switch` does not apply here: it is for an ELT",
        ),
        (
            FGB,
            "protocol = 'user'",
            "it must be one of maritime-user, call-sign-user,",
        ),
        (
            FGB,
            "",
            "`protocol` is missing; it is one of maritime-user,",
        ),
        ("", "", "`generation` is missing; it is \"sgb\" or \"fgb\""),
        (
            "generation = 'fgb'",
            "protocol = 'rls'; country = 1000",
            "line 3: `country` is `1000`, but it must be a whole number from 0 to 999",
        ),
    ] {
        let found = refusal(&format!("{identity}; {keys}"));
        assert!(found.contains(error), "{keys}: {found}");
    }
}

#[test]
fn a_required_key_misspelt_past_guessing_still_gets_its_line() {
    let error = refusal(&format!("{SGB}; kind_of_beacon = 'plb'"));
    assert!(
        error.starts_with("line 5: unknown key `kind_of_beacon`. The keys allowed"),
        "{error}"
    );
    assert!(error.contains("Also, the key `type` is missing"), "{error}");
    // Without a generation or a protocol, nothing is known of the other keys.
    for keys in ["country = 201", FGB] {
        assert!(refusal(keys).starts_with("the key"), "{keys}");
    }
    assert!(refusal(&format!("{SGB}; type = 'x'; zebra = 1")).starts_with("line 5: `type`"));
}

#[test]
fn a_misplaced_or_misnamed_key_gets_the_real_remedy() {
    let (plb, epirb) = (
        format!("{SGB}; type = 'plb'"),
        format!("{FGB}; protocol = 'maritime-user'; mmsi = 1"),
    );
    for (identity, keys, remedy) in [
        (&*plb, "latitude = 1", "did you mean `position`, as in"),
        (&plb, "Longitude_deg = 1", "did you mean `position`"),
        (&plb, "height = 1", "did you mean `altitude_m`?"),
        (&plb, "altitude_ft = 1", "did you mean `altitude_m`?"),
        (&plb, "self_test = true", "did you mean `mode`?"),
        (&plb, "rls_provider = 'bds'", "it needs `rls = true`"),
        (&plb, "protocol = 'rls'", "it is for `generation = \"fgb\"`"),
        (&epirb, "lat = 1", "did you mean `position`"),
        (&epirb, "homing = true", "has `homing_device"),
        (&epirb, "hdop = 1", "it is for `generation = \"sgb\"`"),
        (
            &epirb,
            "automatic_activation = true; position = '1,2'",
            "a `position` makes a message long",
        ),
        (
            &epirb,
            "emergency = 'fire'; position = '1,2'",
            "a `position` makes a message long",
        ),
        (SGB, "beacon_type = 'plb'", "did you mean `type`?"),
        (
            "[beacon]",
            &plb,
            "line 2: `generation` is in the table `beacon`",
        ),
    ] {
        let found = refusal(&format!("{identity}; {keys}"));
        assert!(found.contains(remedy), "{keys}: {found}");
    }
}

#[test]
fn a_key_on_the_wrong_side_of_a_header_is_told_where_to_go() -> Result<(), FileError> {
    let mut top = Table::parse("power = 1\n[[beacon]]\nseed = 2")?;
    let missing = top.require("seed").unwrap_err();
    assert!(missing.line() == Some(3) && missing.message().contains("at the top"));
    let inner = top.require("beacon")?.into_list().remove(0).into_table()?;
    assert!(
        inner
            .finish()
            .unwrap_err()
            .message()
            .contains("move it above")
    );
    assert!(
        top.finish()
            .unwrap_err()
            .message()
            .contains("below a [[beacon]]")
    );
    Ok(())
}

#[test]
fn a_position_that_a_self_test_drops_is_warned_of() {
    let warnings = |keys: String| {
        Beacon::from_file_with_warnings(keys.replace("; ", "\n").as_bytes())
            .unwrap()
            .1
    };
    for identity in [
        format!("{SGB}; type = 'plb'"),
        format!("{FGB}; protocol = 'maritime-user'; mmsi = 1; long = true"),
    ] {
        let found = warnings(format!("{identity}; position = '1,2'; mode = 'self-test'"));
        assert!(found[0].line() == Some(6) && found[0].message().contains("gnss-self-test"));
        for keys in [
            "mode = 'self-test'",
            "position = '1,2'; mode = 'gnss-self-test'",
        ] {
            assert_eq!(warnings(format!("{identity}; {keys}")), []);
        }
    }
}

#[test]
fn only_a_key_in_hertz_takes_a_prefix() -> Result<(), FileError> {
    let mut table = Table::parse("offset_hz = '-1.5k'\ncn0_dbhz = '1k'\npad_s = '1k'")?;
    let mut read = |key| table.require(key)?.number(-1e6..=1e6);
    assert_eq!(read("offset_hz"), Ok(-1500.0));
    assert!(read("cn0_dbhz").is_err() && read("pad_s").is_err());
    Ok(())
}

#[test]
fn only_a_near_miss_gets_a_suggestion() {
    let suggests = |typed: &str, key| {
        let mut table = Table::parse(&format!("{typed} = 1")).unwrap();
        table.require(key).unwrap_err().line().is_some()
    };
    for typed in [
        "contry",
        "countryy",
        "cuontry",
        "kountri",
        "cuontyr",
        "count",
        "xxcountry",
        "xountr",
    ] {
        assert!(suggests(typed, "country"), "{typed}");
    }
    assert!(suggests("tca", "tac") && suggests("typ", "type") && suggests("sei", "seria"));
    for (typed, key) in [
        ("coun", "country"),
        ("kuontri", "country"),
        ("xxxcountry", "country"),
        ("test", "type"),
        ("ty", "type"),
        ("abc", "tac"),
    ] {
        assert!(!suggests(typed, key), "{typed}");
    }
}

#[test]
fn a_users_text_is_quoted_briefly_and_without_control_characters() {
    let error = refusal(&format!("generation = \"\\u001B{}\"", "é".repeat(100)));
    assert!(
        error.contains(&format!("`\u{FFFD}{}...`", "é".repeat(59))),
        "{error}"
    );
}

#[test]
fn a_file_over_a_megabyte_is_refused() {
    let mut file = format!("{SGB}; type = 'plb'; #")
        .replace("; ", "\n")
        .into_bytes();
    file.resize(MAX_BYTES, b'#');
    assert!(Beacon::from_file(&file).is_ok());
    file.push(b'#');
    assert!(
        Beacon::from_file(&file)
            .unwrap_err()
            .message()
            .contains("larger than 1 MB")
    );
}

#[test]
fn another_file_can_hold_beacons_among_its_own_keys() -> Result<(), FileError> {
    let text = format!(
        "wait = '2min'; ; [[beacon]]; {SGB}; type = 'plb'; power = 3; [[beacon]]; wait = 'soon'"
    )
    .replace("; ", "\n");
    let mut top = Table::parse(&text)?;
    let wait = top.require("wait")?;
    assert_eq!(
        (wait.duration()?, wait.line()),
        (Duration::from_secs(120), 1)
    );
    assert!(wait.clone().into_table().is_err() && wait.into_list().len() == 1);
    assert!(top.has("beacon") && top.finish().is_err());
    let [first, second] = top.require("beacon")?.into_list().try_into().unwrap();
    top.finish()?;

    let mut first = first.into_table()?;
    assert_eq!(Beacon::from_table(&mut first)?, sgb("type = 'plb'"));
    assert_eq!(first.finish().unwrap_err().line(), Some(9));

    let mut second = second.into_table()?;
    assert_eq!((top.line(), second.line()), (None, Some(10)));
    assert_eq!(
        Beacon::from_table(&mut second).unwrap_err().line(),
        Some(10)
    );
    let wait = second.require("wait")?;
    assert_eq!(
        (wait.line(), wait.duration().unwrap_err().line()),
        (11, Some(11))
    );
    // An error at the very end of a line belongs to that line.
    assert_eq!(
        Table::parse("a = 1\nb =\nc = 3").unwrap_err().line(),
        Some(2)
    );
    Ok(())
}

#[test]
fn a_written_file_is_short_and_plain() {
    assert_eq!(
        decode(ANNEX_A[9].0).to_toml().toml,
        r#"generation = "fgb"
protocol = "standard-mmsi"
country = 257
mmsi = 257506151
beacon_number = 2
position = "43 43 56 N, 0 11 12 E"
position_source = "external"
homing = true
"#
    );
    assert_eq!(
        sgb("type = 'plb'; hdop = 51")
            .self_test_frame()
            .decode()
            .unwrap()
            .to_toml()
            .toml,
        r#"generation = "sgb"
tac = 9999
serial = 999
country = 201
homing = false
rls = false
test = true
type = "plb"
elapsed_h = 0
activation = "manual"
gnss_fix = "none"
mode = "self-test"
"#
    );
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn no_bytes_make_the_reader_panic(
        noise in prop::collection::vec(any::<u8>(), 0..40),
        key in "tac|type|position|mmsi|call_sign|aircraft_address|hdop|rotating_field|fix_time_utc|[a-z_]{1,8}",
        value in "-?[0-9]{1,22}|0x[0-9A-F]{1,18}|'\\PC{0,9}'|[0-9.e:+-]{1,9}|[\\[\\]{}=,a1 ]{1,9}|inf",
    ) {
        prop_assert!(Beacon::from_file(&noise).is_err());
        for identity in [format!("{SGB}; type = 'elt-dt'"), format!("{FGB}; protocol = 'maritime-user'; mmsi = 1")] {
            let others = identity.split("; ").filter(|line| !line.starts_with(&key)).collect::<Vec<_>>().join("\n");
            match Beacon::from_file(format!("{others}\n{key} = {value}").as_bytes()) {
                Ok(beacon) => prop_assert!(beacon.frame().has_valid_parity()),
                Err(error) => prop_assert!(!error.message().is_empty()),
            }
        }
    }
}

#[test]
fn a_table_keeps_the_warning_that_a_self_test_drops_its_position() {
    let text = "generation = 'fgb'\ncountry = 227\nprotocol = 'standard-test'\ndata = 1\n\
                mode = 'self-test'\nposition = '48.8, -5.2'";
    let mut table = Table::parse(text).unwrap();
    Beacon::from_table(&mut table).unwrap();
    let [warning] = table.warnings() else {
        panic!("{:?}", table.warnings())
    };
    assert!(warning.to_string().contains("gnss-self-test"), "{warning}");
}
