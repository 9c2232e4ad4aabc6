//! WAV headers whose lengths are wrong.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};

use sar406_signal::input::{Input, Overrides};

use crate::support::*;

/// Stereo whose header promises `length` bytes.
fn promising(length: u32, data: &[u8]) -> Vec<u8> {
    riff(&[
        &format(2, 16, 250_000),
        b"data",
        &length.to_le_bytes(),
        data,
    ])
}

#[test]
#[cfg(unix)]
fn a_length_that_has_wrapped_is_unwrapped_and_stops_before_the_tags() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sparse.wav");
    let mut file = File::create(&path).unwrap();
    file.write_all(&promising(8, CI16)).unwrap();
    file.seek(SeekFrom::Current(2 << 32)).unwrap();
    file.write_all(&chunk(b"LIST", b"INFO")).unwrap();
    let input = Input::open(&path, &Overrides::default()).unwrap();
    assert_eq!(input.sample_count(), Some((2 << 30) + 2));
    assert!(input.warnings()[0].contains("wrapped"));
}

#[test]
fn a_length_that_was_never_written_or_is_stale_reads_to_the_end() {
    let data = CI16.repeat(500);
    for (length, warning) in [(0, "gives no length"), (8, "go on after the 2")] {
        let whole = read("a.wav", &promising(length, &data)).unwrap();
        assert_eq!(whole.warns(&[warning]).samples, SAMPLES.repeat(500));
        assert_eq!(whole.input.sample_count(), Some(1000));
        let torn = read("a.wav", &promising(length, &data[..3999])).unwrap();
        assert_eq!(
            torn.warns(&[warning, "within sample 999"]).samples.len(),
            999
        );
    }
}

#[test]
fn what_follows_the_samples_of_a_sound_file_is_not_read() {
    let tags = [
        chunk(b"LIST", &[b'x'; 3000]),
        [b"ID3\x03", &[9; 3000][..]].concat(),
        vec![0; 500],
    ];
    for tag in tags {
        let stereo = read("a.wav", &[&wav(&[]), &tag[..]].concat()).unwrap();
        assert_eq!(stereo.warns(&[]).samples, SAMPLES);
        let odd = riff(&[&format(1, 8, 8000), &chunk(b"data", &[1, 2, 3]), &tag]);
        assert_eq!(read("a.wav", &odd).unwrap().warns(&[]).samples.len(), 3);
    }
}

#[test]
fn a_killed_hackrf_transfer_or_airspy_rx_needs_only_its_rate() {
    let hackrf = riff(&[&format(2, 8, 0), b"data\0\0\0\0", CU8]);
    assert_refused(read("a.wav", &hackrf), &["rate is unknown", "stopped"]);
    assert_eq!(
        read_with(&[("a.wav", &hackrf)], &at_rate(2e6))
            .unwrap()
            .samples,
        SAMPLES
    );

    let ramp: Vec<u8> = (-900_i16..900).flat_map(i16::to_le_bytes).collect();
    let airspy = riff(&[&chunk(b"fmt ", &[0; 16]), b"data\0\0\0\0", &ramp]);
    let read = read_with(&[("a.wav", &airspy)], &at_rate(2.5e6)).unwrap();
    assert_eq!(
        read.warns(&["no length", "read as ci16"]).samples[0].re,
        -900.0 / 32_768.0
    );
}

#[test]
fn a_header_that_promises_too_much_is_refused() {
    assert_refused(
        read("a.wav", &promising(4_000_000_000, CI16)),
        &["4000000000", "8 follow"],
    );
    let long = chunk(b"ds64", &[0, u64::MAX, 0].map(u64::to_le_bytes).concat());
    let rf64 = riff(&[&long, &format(2, 16, 8000), b"data\xFF\xFF\xFF\xFF", CI16]);
    assert_refused(read("a.wav", &rf64), &["cut off"]);
    assert_refused(read("a.wav", &wav(b"auxi\xFE\xFF\xFF\xFF")), &["cut off"]);
    assert_refused(read("a.wav", &riff(&[&[0; 9000]])), &["first 1000 chunks"]);
}

#[cfg(unix)]
fn named_pipe() -> (tempfile::TempDir, std::path::PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    let made = std::process::Command::new("mkfifo").arg(&pipe).status();
    assert!(made.unwrap().success());
    (folder, pipe)
}

#[test]
#[cfg(unix)]
fn a_pipe_that_is_cut_off_gives_what_came_and_a_warning() {
    let (_folder, pipe) = named_pipe();
    let piped = |bytes: &[u8]| {
        std::thread::scope(|scope| {
            scope.spawn(|| std::fs::write(&pipe, bytes).unwrap());
            read_path(&pipe, &at_rate(250e3))
        })
    };
    for (bytes, length, warnings) in [
        (
            &cf32()[..11],
            None,
            &["read as cf32", "within sample 1"][..],
        ),
        (&wav(&[])[..48], Some(2), &["after 1 of its 2"]),
    ] {
        let read = piped(bytes).unwrap();
        assert_eq!(read.warns(warnings).samples, SAMPLES[..1]);
        assert_eq!(read.input.sample_count(), length);
    }
    assert_refused(piped(&[]), &["empty"]);
}

#[test]
#[cfg(unix)]
fn a_pipe_gives_what_has_arrived_and_runs_on_past_its_length() {
    let (_folder, pipe) = named_pipe();
    let (heard, wait) = std::sync::mpsc::channel();
    let path = pipe.clone();
    let writer = std::thread::spawn(move || {
        let mut file = File::create(path).unwrap();
        file.write_all(&promising(800, &CI16.repeat(100))).unwrap();
        // The rest comes only once the first samples have been handed out.
        let was_heard = wait
            .recv_timeout(std::time::Duration::from_secs(60))
            .is_ok();
        file.write_all(&CI16.repeat(400)).unwrap();
        was_heard
    });
    let mut input = Input::open(&pipe, &Overrides::default()).unwrap();
    let mut count = 0;
    while let Some(block) = input.next_block().unwrap() {
        count += block.samples.len();
        if count == 200 {
            heard.send(()).unwrap();
        }
    }
    assert!(writer.join().unwrap() && input.is_live());
    assert_eq!(count, 1000);
}
