//! SigMF archives. Reading one must leave no file behind, which `read` checks.

use serde_json::json;

use crate::support::*;

/// A member whose header gives `size`, with the first tar's header: no magic, as rtl_433 has it.
fn sized(name: &str, kind: u8, size: u64, body: &[u8]) -> Vec<u8> {
    let mut header = [0; 512];
    header[..name.len()].copy_from_slice(name.as_bytes());
    header[124..135].copy_from_slice(format!("{size:011o}").as_bytes());
    header[148..156].fill(b' ');
    header[156] = kind;
    let sum: u32 = header.iter().copied().map(u32::from).sum();
    header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    [
        &header,
        body,
        &vec![0; body.len().next_multiple_of(512) - body.len()],
    ]
    .concat()
}

fn member(name: &str, body: &[u8]) -> Vec<u8> {
    sized(name, b'0', body.len() as u64, body)
}

fn metadata(name: &str) -> Vec<u8> {
    let captures = json!([{ "core:sample_start": 0, "core:frequency": 406e6 }]);
    member(name, meta("ci16_le", captures).to_string().as_bytes())
}

fn read_tar(members: &[Vec<u8>]) -> Result<Read, sar406_signal::Error> {
    read("a.sigmf", &[members.concat(), vec![0; 1024]].concat())
}

#[test]
fn the_recording_is_found_under_any_names_in_any_order() {
    let other = member("b.sigmf-data", &[1; 8]);
    for members in [
        vec![
            sized("a/", b'5', 0, b""),
            member("a/a.sigmf-data", CI16),
            metadata("a/a.sigmf-meta"),
        ],
        vec![
            metadata("rtl433.sigmf-meta"),
            member("foobar.sigmf-data", CI16),
        ],
        vec![
            member("._a.sigmf-meta", b"x"),
            other,
            metadata("a.sigmf-meta"),
            member("a.sigmf-data", CI16),
        ],
    ] {
        let read = read_tar(&members).unwrap();
        assert_eq!(read.warns(&[]).samples, SAMPLES);
        assert_eq!(
            (read.input.centre_hz(), read.input.files().len()),
            (Some(406e6), 1)
        );
    }
}

#[test]
fn a_path_inside_is_never_written_or_followed() {
    let outside = tempfile::tempdir().unwrap();
    let name = |extension| format!("{}/a.{extension}", outside.path().display());
    let read = read_tar(&[
        metadata(&name("sigmf-meta")),
        member(&name("sigmf-data"), CI16),
    ]);
    assert_eq!(read.unwrap().samples, SAMPLES);
    assert_eq!(std::fs::read_dir(&outside).unwrap().count(), 0);

    let link = sized("a.sigmf-data", b'2', 0, b"");
    assert_refused(
        read_tar(&[metadata("a.sigmf-meta"), link]),
        &["no .sigmf-data"],
    );
}

#[test]
fn other_recordings_are_not_passed_over_in_silence() {
    let pair = |stem| {
        [
            metadata(&format!("{stem}.sigmf-meta")),
            member(&format!("{stem}.sigmf-data"), CI16),
        ]
    };
    read_tar(&[pair("a"), pair("b")].concat())
        .unwrap()
        .warns(&["2 recordings, and only a.sigmf-meta"]);
}

#[test]
fn the_data_of_a_stopped_rtl_433_runs_to_the_end() {
    for samples in [CI16.repeat(200), [vec![0; 1200], CI16.repeat(50)].concat()] {
        let file = [
            metadata("a.sigmf-meta"),
            member("foobar.sigmf-data", b""),
            samples,
        ]
        .concat();
        let read = read("a.sigmf", &file).unwrap();
        assert_eq!(read.warns(&["no length"]).samples[398..], SAMPLES);
    }
}

#[test]
fn a_size_that_lies_is_refused() {
    let huge = sized("a.sigmf-data", b'0', 8_000_000_000, CI16);
    assert_refused(
        read_tar(&[metadata("a.sigmf-meta"), huge]),
        &["cut off", "8000000000 bytes"],
    );
    assert_refused(
        read_tar(&[member("a.sigmf-data", CI16)]),
        &["no .sigmf-meta"],
    );
    assert_refused(read("a.sigmf", &[7; 2000]), &["not a tar file"]);
}
