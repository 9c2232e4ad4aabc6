//! `--audio`, against the phase that T.001 gives an FGB.

use std::f64::consts::TAU;

use crate::support::{FGB, Folder, OPERATIONAL_SGB, assert_says, stderr};

/// An RLS self-test, published by receiver projects.
const OTHER: &str = "FFFED090FD15E0059FEFFC28BEB861F0FABE";
/// From the modulator's start to bit 1.
const BIT_1_S: f64 = 0.160_72;

struct Audio {
    rate_hz: f64,
    levels: Vec<f64>,
}

impl Audio {
    /// Reads 16-bit mono PCM, whose header must tell its true length.
    fn read(bytes: &[u8]) -> Self {
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap());
        assert_eq!(
            (&bytes[..4], &bytes[20..24]),
            (&b"RIFF"[..], &[1, 0, 1, 0][..])
        );
        assert_eq!((bytes[34], word(40) as usize), (16, bytes.len() - 44));
        let values = bytes[44..].as_chunks().0.iter();
        Self {
            rate_hz: word(24).into(),
            levels: values
                .map(|it| f64::from(i16::from_le_bytes(*it)) / 32_768.0)
                .collect(),
        }
    }

    fn index(&self, time_s: f64) -> usize {
        (time_s * self.rate_hz).round() as usize
    }

    /// How far the carrier's phase advances, if full scale is 5 kHz.
    fn radians(&self, from_s: f64, to_s: f64) -> f64 {
        let sum: f64 = self.levels[self.index(from_s)..self.index(to_s)]
            .iter()
            .sum();
        TAU * 5e3 * sum / self.rate_hz
    }

    /// The message that starts at `start_s`. `fall` is given the middles of a bit's two halves.
    fn hex(&self, start_s: f64, fall: impl Fn(f64, f64) -> f64) -> String {
        let bit = |number: u32| {
            let bit_s = start_s + BIT_1_S + f64::from(number) / 400.0;
            u32::from(fall(bit_s + 0.000_625, bit_s + 0.001_875) > 0.0)
        };
        let digit = |place: u32| (0..4).fold(0, |digit, n| 2 * digit + bit(4 * place + n));
        (0..36).map(|place| format!("{:X}", digit(place))).collect()
    }

    fn discriminated_hex(&self, start_s: f64) -> String {
        self.hex(start_s, |first_s, second_s| {
            -self.radians(first_s, second_s)
        })
    }
}

#[test]
fn the_audio_is_the_frequency_of_the_burst_at_any_rate_and_channel() {
    let folder = Folder::new();
    for (words, rate_hz) in [
        ("", 48e3),
        ("--rate 8k --channel B", 8e3),
        ("--rate 44.1k --channel S --offset 700 --level -60", 44.1e3),
        ("--rate 96k --offset -300k", 96e3),
    ] {
        let output = folder.run(&format!("generate {FGB} --audio {words} -o -"), 0);
        let audio = Audio::read(&output.stdout);
        assert_eq!(audio.rate_hz, rate_hz);
        assert!((audio.levels.len() as f64 / rate_hz - 0.7217).abs() < 3e-4);
        // The padding and the plain carrier are silent: there is no click and no DC.
        let quiet = &audio.levels[..audio.index(0.25)];
        assert!(quiet.iter().all(|level| level.abs() < 0.02), "{words}");
        let hex = audio.hex(0.1, |first_s, second_s| {
            let fall = -audio.radians(first_s, second_s);
            // At 8 kS/s the audio filter is still ringing in the middle of a half bit.
            let tolerance = if rate_hz == 8e3 { 0.15 } else { 0.06 };
            assert!((fall.abs() - 2.2).abs() < tolerance, "{words}: {fall}");
            fall
        });
        assert_eq!(hex, FGB);
    }
}

#[test]
fn de_emphasis_leaves_the_phase_dying_away_in_750_us() {
    let output = Folder::new().run(&format!("generate {FGB} --audio --de-emphasis -o -"), 0);
    let audio = Audio::read(&output.stdout);
    let level = |time_s: f64| audio.levels[audio.index(time_s)];
    assert_eq!(
        audio.hex(0.1, |first_s, second_s| level(first_s) - level(second_s)),
        FGB
    );
    let bit_8_s = 0.1 + BIT_1_S + 7.0 / 400.0;
    let decay = level(bit_8_s + 0.000_9) / level(bit_8_s + 0.000_4);
    assert!((decay - (-500.0_f64 / 750.0).exp()).abs() < 0.03, "{decay}");
}

#[test]
fn a_carrier_quiets_the_noise_and_threads_change_no_byte() {
    let folder = Folder::new();
    let words = format!("generate {FGB} --audio --cn0 60 -o -");
    let bytes = folder.run(&format!("{words} --threads 1"), 0).stdout;
    assert!(bytes == folder.run(&format!("{words} --threads 3"), 0).stdout);
    let audio = Audio::read(&bytes);
    assert_eq!(audio.discriminated_hex(0.1), FGB);
    let rms = |from_s: f64| {
        let levels = &audio.levels[audio.index(from_s)..][..4_000];
        (levels.iter().map(|level| level * level).sum::<f64>() / 4e3).sqrt()
    };
    // Above threshold the deviation's variance is B^3 / (3 C/N0): 204 Hz RMS in 5 kHz.
    assert!(
        (rms(0.15) * 5e3 / 204.0 - 1.0).abs() < 0.15,
        "{}",
        rms(0.15)
    );
    assert!(rms(0.0) > 0.3, "{}", rms(0.0));
}

#[test]
fn in_a_scenario_the_receiver_follows_the_bursts_and_says_what_it_missed() {
    let folder = Folder::new();
    let beacon = |message: &str, place: &str, at_s: f64| {
        format!("[[beacon]]\nmessage = '{message}'\n{place}\nstart_s = {at_s}\nperiod_s = 50\n")
    };
    let scenario = [
        "duration_s = 4\nsample_rate_hz = 100000\n".into(),
        beacon(FGB, "channel = 'B'", 0.2),
        beacon(OTHER, "channel = 'S'", 1.0),
        beacon(FGB, "channel = 'C'", 1.2),
        beacon(OPERATIONAL_SGB, "", 2.5),
    ];
    folder.write("band.toml", scenario.concat());
    folder.refuses(
        "scenario band.toml --audio -o a.wav",
        &["rescue", "--operational"],
    );
    let output = folder.run(
        "scenario band.toml --audio --rate 22050 --operational -o a.wav",
        0,
    );
    assert_says(
        &stderr(&output),
        &["to another: 1", "cannot hear: 1", "written: 2"],
    );
    let audio = Audio::read(&folder.read("a.wav"));
    assert_eq!(audio.levels.len(), 88_200);
    assert_eq!(
        [0.2, 1.0].map(|start_s| audio.discriminated_hex(start_s)),
        [FGB, OTHER]
    );
}

#[test]
fn what_cannot_be_audio_is_refused() {
    let folder = Folder::new();
    for (words, phrases) in [
        (
            "FFFE2F56E6804002202009655250 -o a.wav",
            &["rescue", "--operational"][..],
        ),
        (
            &format!("{FGB} --drop 0.35:5000 -o a.wav"),
            &["slip", "--operational"],
        ),
        (
            &format!("{OPERATIONAL_SGB} --operational -o a.wav"),
            &["first-generation"],
        ),
        (
            &format!("{FGB} --rate 2M -o a.wav"),
            &["2000000", "8000 to 192000"],
        ),
        (&format!("{FGB} -o a.sigmf-data"), &["a.sigmf-data", ".wav"]),
        (&format!("{FGB} --format ci16 -o a.wav"), &["--format"]),
        (&format!("{FGB} --radio hackrf -o a.wav"), &["--radio"]),
        (&format!("{FGB} --pad 30000 -o a.wav"), &["WAV"]),
    ] {
        folder.refuses(&format!("generate --audio {words}"), phrases);
    }
}
