//! `sar406 generate`.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use sar406_golden::{Burst, Config, Pulse};
use serde_json::json;

use crate::support::*;

#[test]
fn every_waveform_option_reaches_the_model() {
    let folder = Folder::new();
    let options = "--rate 96k --pulse RRC --offset -1200 --trim-ppm -3.5 --invert-q --pad 0.5";
    let output = folder.run(
        &format!("generate {OPERATIONAL_SGB} --self-test {options} -o a.cs16"),
        0,
    );

    let frame = OPERATIONAL_SGB.replacen('0', "8", 1).parse().unwrap();
    let config = Config {
        sample_rate_hz: 96_000,
        pulse: Pulse::Rrc,
        offset_hz: -1200.0,
        trim_ppm: -3.5,
        invert_q: true,
    };
    let burst = Burst::new(&frame, &config).unwrap();
    let samples = burst
        .samples()
        .flat_map(|sample| [sample.re, sample.im])
        .flat_map(i16::to_le_bytes);
    let pad = vec![0; 4 * 48_000];
    assert!(folder.read("a.cs16") == [pad.clone(), samples.collect(), pad].concat());
    assert_says(&stderr(&output), &["writing 768.", "kB to a.cs16"]);
    assert!(output.stdout.is_empty());
}

#[test]
fn every_impairment_is_recorded_with_the_seed() {
    let folder = Folder::new();
    let options = "--rate 1e5 --channel g --offset 50 --level -20 --cn0 55 --drift -2 --flip 90,91 \
                   --random-flips 1 --phase-noise 4 --phase-noise-bandwidth 30 --iq-gain -0.5 \
                   --iq-phase -2 --dc -0.01,0.02 --drop 0.2:10,0.3:20 --seed 9";
    folder.run(
        &format!("generate {FGB} {options} -o a.sigmf-data --threads 1"),
        0,
    );
    let global = &folder.json("a.sigmf-meta")["global"];
    assert_eq!(global["sar406:seed"], 9);
    assert_eq!(global["sar406:settings"]["offset_hz"], -9950.0);
    let expected = json!({
        "level_dbfs": -20.0, "cn0_dbhz": 55.0, "drift_hz_per_s": -2.0,
        "phase_noise": { "rms_deg": 4.0, "bandwidth_hz": 30.0 },
        "bit_errors": { "chosen": [90, 91], "random": 1 },
        "receiver": {
            "iq_gain_db": -0.5, "iq_phase_deg": -2.0, "dc_i": -0.01, "dc_q": 0.02,
            "drops": [{ "at_s": 0.2, "samples": 10 }, { "at_s": 0.3, "samples": 20 }],
        },
    });
    assert_eq!(global["sar406:settings"]["channel"], expected);

    let piped = folder.run(&format!("generate {FGB} {options} -o - --threads 3"), 0);
    assert!(piped.stdout == folder.read("a.sigmf-data"));
}

#[test]
fn a_pipe_carries_what_the_file_would_hold() {
    let folder = Folder::new();
    for format in ["cf32", "ci16", "ci8", "cu8", "wav"] {
        folder.run(&format!("generate {FGB} --rate 48000 -o a.{format}"), 0);
        let piped = folder.run(
            &format!("generate {FGB} --rate 48000 --format {format} -o -"),
            0,
        );
        assert!(
            piped.stdout == folder.read(&format!("a.{format}")),
            "{format}"
        );
    }
}

#[test]
fn dev_stdout_adds_to_the_file_that_the_shell_opened() {
    let folder = Folder::new();
    folder.write("log", "first");
    folder.shell(&format!(
        "$0 generate {FGB} --rate 40k -o /dev/stdout >>log; $0 generate {FGB} --rate 40k -o a"
    ));
    assert!(folder.read("log") == [b"first".to_vec(), folder.read("a")].concat());
}

#[test]
fn a_radio_sets_type_and_rate_and_shows_its_command() {
    let folder = Folder::new();
    for (radio, datatype, rate_hz, command) in [
        (
            "hackrf",
            "ci8",
            2_000_000,
            "hackrf_transfer -t a.sigmf-data -f 406050000 -s 2000000",
        ),
        (
            "bladerf",
            "ci16_le",
            2_000_000,
            "bladeRF-cli -e 'set frequency tx 406050000;",
        ),
        ("pluto", "ci16_le", 2_500_000, "sampling_frequency 2500000"),
        (
            "usrp",
            "ci16_le",
            2_000_000,
            "--file a.sigmf-data --type short --rate 2000000",
        ),
    ] {
        let output = folder.run(
            &format!("generate {FGB} --radio {radio} --pad 0 -o a.sigmf-data"),
            0,
        );
        assert_says(&stderr(&output), &[command, "cable"]);
        let global = &folder.json("a.sigmf-meta")["global"];
        assert_eq!(
            (&global["core:datatype"], &global["core:sample_rate"]),
            (&json!(datatype), &json!(rate_hz))
        );
    }
}

#[test]
fn each_player_gets_what_it_needs_on_the_first_day() {
    let folder = Folder::new();
    let told =
        |words: &str| stderr(&folder.run(&format!("generate {FGB} {words} -o a.sigmf-data"), 0));
    assert_says(&told("--radio bladerf"), &["set gain tx1 17;"]);
    let player = "\n  /usr/libexec/uhd/examples/tx_samples_from_file --file";
    assert_says(&told("--radio usrp"), &[player, "--ref external"]);

    let pluto = told("--radio pluto");
    assert!(
        pluto.contains("iio_rwdev -w") && !pluto.contains("warning"),
        "{pluto}"
    );
    let label = &folder.json("a.sigmf-meta")["annotations"][0];
    assert_eq!(label["core:sample_start"], 625_000);
    assert_says(
        &told("--radio pluto --pad 0.1"),
        &["warning", "last 0.25 s"],
    );
}

#[test]
fn doubtful_requests_are_met_with_a_warning() {
    let folder = Folder::new();
    for (words, phrase) in [
        (
            format!("{} -o a.cf32", FGB.replace("4498", "4499")),
            "parity",
        ),
        (format!("{FGB} -o a.ci16 --level 0 --cn0 50"), "clip"),
        (format!("{FGB} -o a.ci8 --level -50"), "too faint for ci8"),
        (format!("{FGB} -o a.u8"), "names no format"),
        (format!("{FGB} -o a.cf32 --pulse rrc"), "does nothing"),
        (format!("{FGB} -o a.cf32 --format cu8"), "name says cf32"),
    ] {
        assert_says(
            &stderr(&folder.run(&format!("generate {words} --rate 48k"), 0)),
            &["warning", phrase],
        );
    }
    let quiet = folder.run(&format!("generate {FGB} -o a.ci8 --cn0 40 --rate 48k"), 0);
    assert!(!stderr(&quiet).contains("warning"));
}

#[test]
fn bad_input_is_refused_and_keeps_the_old_file() {
    let folder = Folder::new();
    folder.write("a.cf32", "precious");
    for (words, phrases) in [
        (format!("{FGB}0"), ["37"].as_slice()),
        (FGB.replace('A', "Z"), &["Z"]),
        (OPERATIONAL_SGB.into(), &["--operational"]),
        (
            format!("{FGB} --flip 50"),
            &["bits flipped", "--operational"],
        ),
        (format!("{FGB} --rate 39999"), &["39999", "40000"]),
        (format!("{FGB} --rate 61440001"), &["61440000"]),
        (format!("{FGB} --rate 48000.5"), &["whole number"]),
        (format!("{FGB} --rate -1"), &["whole number"]),
        (format!("{FGB} --offset -990000"), &["half the sample rate"]),
        (format!("{FGB} --offset nan"), &["nan", "number of hertz"]),
        (format!("{FGB} --pad -0.1"), &["padding"]),
        (format!("{FGB} --channel T"), &["A (406.022 MHz)"]),
        (
            format!("{OPERATIONAL_SGB} --self-test --channel B"),
            &["first-generation"],
        ),
        (format!("{FGB} --format mp3"), &["cf32, ci16"]),
        (format!("{FGB} --radio hackrf --rate 1M"), &["2000000"]),
        (
            format!("{FGB} --radio hackrf --format cf32"),
            &["hackrf plays ci8"],
        ),
        (format!("{FGB} --format wav --pad 300"), &["4 GB"]),
    ] {
        folder.refuses(&format!("generate {words} -o a.cf32"), phrases);
    }
    assert_eq!(folder.read("a.cf32"), b"precious");
    folder.refuses(
        &format!("generate {FGB} -o no/a.cf32"),
        &["cannot write no/a.cf32"],
    );
    folder.refuses(
        &format!("generate {FGB} -o a.sigmf-data --format wav"),
        &["raw samples"],
    );
    folder.run(
        &format!("generate {OPERATIONAL_SGB} --operational --rate 76800 -o a.cf32"),
        0,
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_too_large_for_its_disk_is_refused_before_it_is_begun() {
    let words = format!("generate {FGB} --rate 61.44M --pad 300000 -o a.sigmf-data");
    Folder::new().refuses(&words, &["needs 294.91 TB", "free"]);
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_pair() {
    let folder = Folder::new();
    folder.write("a.sigmf-data", "old data");
    folder.write("a.sigmf-meta", "old meta");
    // A limit on file size stands in for a full disk.
    let output = folder.shell(&format!(
        "trap '' XFSZ; ulimit -f 4000; $0 generate {FGB} -o a.sigmf-data"
    ));
    assert_eq!(output.status.code(), Some(2));
    assert_says(&stderr(&output), &["cannot write a.sigmf-data"]);
    assert_eq!(
        (folder.read("a.sigmf-data"), folder.read("a.sigmf-meta")),
        (b"old data".into(), b"old meta".into())
    );
    assert_eq!(folder.file_count(), 2);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Folder::new().command(&format!("generate {FGB} --pad 300000 --cn0 40 -o -"));
    let mut child = command
        .current_dir("/")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(stderr(&output).lines().count(), 1, "only the size is told");
}

#[test]
fn an_interrupted_run_leaves_only_the_old_file() {
    let folder = Folder::new();
    folder.write("a.sigmf-data", "precious");
    // Nobody reads this pipe, so the run cannot end by itself.
    assert!(folder.shell("mkfifo b.sigmf-data").status.success());
    let _pipe = std::fs::File::options()
        .read(true)
        .write(true)
        .open(folder.path("b.sigmf-data"))
        .unwrap();
    for name in ["a.sigmf-data --pad 100", "b.sigmf-data"] {
        let mut command =
            folder.command(&format!("generate {FGB} --cn0 40 --format ci8 -o {name}"));
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        // The size is told once the files have been started.
        BufReader::new(child.stderr.take().unwrap())
            .read_line(&mut String::new())
            .unwrap();
        let kill = format!("kill -TERM {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        assert!(!child.wait().unwrap().success());
        assert_eq!(
            (folder.read("a.sigmf-data"), folder.file_count()),
            (b"precious".into(), 2)
        );
    }
}
