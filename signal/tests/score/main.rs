//! Scoring receivers against labels.

use sar406_beacon::Frame;
use sar406_golden::Config;
use sar406_signal::score::{Heard, Labels, Score, Times};
use sar406_signal::{SingleBurst, Truth};

/// A test-coded ELT(DT) message, published by receiver projects.
const LONG: &str = "FFFE2F8E390000000AE018A81700EDA84498";
/// The example of C/S T.001 Annex B, as a self-test.
const SHORT: &str = "FFFED056E6804002202009655250";
/// The example of C/S T.018 Appendix B, as a self-test.
const SGB: &str = "8039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

fn sent(hex: &str, start_s: f64, cn0_dbhz: f64) -> Truth {
    let config = Config {
        sample_rate_hz: 80_000,
        ..Config::default()
    };
    let mut truth = SingleBurst::new(hex.parse().unwrap(), config)
        .truth()
        .unwrap();
    (truth.sample_start, truth.cn0_dbhz) = ((80e3 * start_s) as u64, Some(cn0_dbhz));
    truth
}

fn score_above(truth: &[Truth], text: &str, above_dbhz: Option<f64>) -> Score {
    Score::new(
        &Labels::new(truth, 80e3).unwrap(),
        &Heard::parse(text),
        above_dbhz,
    )
}

fn score(truth: &[Truth], text: &str) -> Score {
    score_above(truth, text, None)
}

fn flipped(hex: &str, bits: &[usize]) -> Frame {
    let flip = |frame: Frame, bit: &usize| frame.with_flipped_bit(*bit).unwrap();
    bits.iter().fold(hex.parse().unwrap(), flip)
}

fn missed_s(score: &Score) -> Vec<f64> {
    score.missed.iter().map(|miss| miss.start_s).collect()
}

/// One beacon that sends every 50 s, ever more weakly.
fn fading() -> Vec<Truth> {
    [(10.0, 45.0), (60.0, 40.0), (110.0, 35.0), (160.0, 30.0)]
        .map(|(s, dbhz)| sent(LONG, s, dbhz))
        .into()
}

#[test]
fn a_message_is_found_in_every_form_among_other_text() {
    let bits = |hex: &str| -> String {
        hex.parse::<Frame>()
            .unwrap()
            .bits()
            .map(|bit| if bit { '1' } else { '0' })
            .collect()
    };
    let spaced = "8E 39 00 00 00 0A E0 18 A8 17 00 ED A8 44 98";
    for (hex, line) in [
        (
            LONG,
            format!("Hexadecimal content: {}", LONG.to_lowercase()),
        ),
        (LONG, format!("frame 3: {spaced} (CRC OK)")),
        (
            LONG,
            format!("\x1B[1;32m{LONG}\x1B[0m,406.025,raw=0x{}", &LONG[6..]),
        ),
        (LONG, bits(LONG)),
        (SHORT, format!("id ADCD00800440401 msg {}", &SHORT[6..])),
        (SHORT, format!("{SHORT}00000000")),
        (
            SGB,
            format!("{{\"a\": {{\"hex\": \"{SGB}\", \"again\": \"{SGB}\"}}}}"),
        ),
        (SGB, format!("data 0{}", &SGB[1..51])),
        (SGB, format!("bits: {}", bits(SGB))),
    ] {
        let text =
            format!("decoder 1.0\n2026 01 01 120000 40602500\n{line}\nhex ID 1C720000003FDFF\n");
        let score = score(&[sent(hex, 0.1, 40.0)], &text);
        assert_eq!(
            (score.heard, score.wrong, score.repeats),
            (1, 0, 0),
            "{line}"
        );
        assert!(score.passed);
    }
}

#[test]
fn each_burst_is_matched_once_and_without_times_the_strongest_first() {
    let mut truth = fading();
    truth[3].cn0_dbhz = Some(50.0);
    let twice = score(&truth, &format!("{LONG}\n").repeat(2));
    assert_eq!((twice.sent, twice.heard, twice.passed), (4, 2, false));
    assert_eq!(
        (missed_s(&twice), twice.times),
        (vec![60.0, 110.0], Times::Absent)
    );
    let often = score(&truth, &format!("{LONG}\n").repeat(6));
    assert_eq!(
        (often.heard, often.repeats, often.wrong, often.passed),
        (4, 2, 0, true)
    );
}

#[test]
fn times_in_any_usual_form_tell_which_bursts_were_heard() {
    let forms: [fn(u32) -> String; 9] = [
        |s| format!("{s}.4 {LONG}"),
        |s| format!("[ {s}.40] 406.025 MHz {LONG}"),
        |s| format!("snr=12.0 t={s} {LONG}"),
        |s| format!("{LONG} drift 0.3 Hz/s at {s}.0 s"),
        |s| format!("Burst: FGB at {s}.000712 s\n  Message    {LONG}"),
        |s| format!("{{\"hex\": \"{LONG}\", \"start_s\": {s}}}"),
        |s| {
            format!(
                "{{\n\"time\": \"2026-01-01T08:{:02}:{:02}Z\",\n\"a\": {{\"hex\": \"{LONG}\"}}\n}}",
                s / 60,
                s % 60
            )
        },
        |s| format!("{}.5,{LONG}", 1_767_268_800 + s),
        // Midnight falls at 100 s.
        |s| {
            let s = (s + 86_300) % 86_400;
            format!("{:02}:{:02}:{:02} {LONG}", s / 3600, s / 60 % 60, s % 60)
        },
    ];
    for form in forms {
        let text = [10, 110, 110, 160].map(form).join("\n");
        let score = score(&fading(), &text);
        assert_eq!((missed_s(&score), score.repeats), (vec![60.0], 1), "{text}");
    }
}

#[test]
fn one_line_of_json_may_hold_many_bursts() {
    let burst = |s| format!(r#"{{"start_s":{s},"hex":"{LONG}"}}"#);
    let text = format!(
        r#"{{"duration_s":200,"bursts":[{},{}]}}"#,
        burst(60),
        burst(160)
    );
    assert_eq!(missed_s(&score(&fading(), &text)), [10.0, 110.0]);
}

#[test]
fn seconds_count_from_the_first_sample_unless_another_zero_fits_better() {
    let at = |times: &[f64]| {
        let lines: Vec<_> = times.iter().map(|s| format!("{s:.1} {LONG}")).collect();
        score(&fading(), &lines.join("\n"))
    };
    assert_eq!(missed_s(&at(&[110.0, 160.0])), [10.0, 60.0]);
    let late = at(&[17.0, 67.0, 167.0]);
    assert_eq!(
        (missed_s(&late), late.times),
        (vec![110.0], Times::Fitted { offset_s: 7.0 })
    );
    let stray = at(&[10.0, 60.0, 85.0, 160.0]);
    assert_eq!(
        (missed_s(&stray), stray.mistimed, stray.wrong),
        (vec![110.0], 1, 0)
    );
}

#[test]
fn numbers_that_are_no_times_of_the_recording_cost_no_burst() {
    for (starts, times) in [
        (
            ["12:00:01", "12:00:01", "12:00:02", "12:00:02"],
            Times::Ignored,
        ),
        (["3.0", "14.0", "27.0", "38.0"], Times::Ignored),
        (["406.025 MHz"; 4], Times::Absent),
        (["1", "2", "3", "4"], Times::Absent),
    ] {
        let score = score(
            &fading(),
            &starts.map(|start| format!("{start} {LONG}")).join("\n"),
        );
        assert_eq!((score.heard, score.times), (4, times), "{starts:?}");
    }
    let pair = score(
        &fading()[..2],
        &format!("start 912345 {LONG}\nstart 4912345 {LONG}"),
    );
    assert_eq!((pair.heard, pair.times), (2, Times::Ignored));

    let same = Heard::parse(&format!("t=10 {LONG}\n").repeat(4));
    let labels = Labels::new(&fading(), 80e3).unwrap();
    assert_eq!(Score::new(&labels, &same, None).heard, 1);
    assert_eq!(Score::new(&labels, &same.without_times(), None).heard, 4);
}

#[test]
fn any_wrong_bit_or_mode_is_a_wrong_decode() {
    let truth = [sent(LONG, 0.0, 40.0), sent(SGB, 2.0, 40.0)];
    for (hex, reason) in [
        (
            flipped(LONG, &[144]).to_string(),
            "BCH would have corrected",
        ),
        (
            flipped(SGB, &[1, 250]).to_string(),
            "BCH would have corrected",
        ),
        (
            flipped(LONG, &[120]).with_valid_parity().to_string(),
            "passes BCH",
        ),
        (
            flipped(SGB, &[1, 9, 20, 33, 47, 90, 150, 201]).to_string(),
            "fails BCH",
        ),
        (
            format!("FFFED0{}", &LONG[6..]),
            "is reported as a self-test",
        ),
        (format!("0{}", &SGB[1..]), "was sent as a self-test"),
    ] {
        let score = score(&truth, &format!("{LONG}\n{SGB}\nand {hex}"));
        let [wrong] = &score.wrong_decodes[..] else {
            panic!("{hex}: {score:?}")
        };
        assert!(wrong.reason.contains(reason), "{wrong:?}");
        assert_eq!(
            (wrong.line, &wrong.hex, score.heard, score.passed),
            (3, &hex, 2, false)
        );
    }
}

#[test]
fn noise_passes_only_a_silent_receiver() {
    assert!(score(&[], "listening\n").passed);
    assert_eq!(score(&[], LONG).wrong, 1);
}

#[test]
fn only_what_a_receiver_could_repair_is_asked_of_it() {
    let with_flips = |bits: &[usize]| {
        let mut truth = sent(LONG, 0.0, 40.0);
        truth.flipped_bits = bits.into();
        [truth]
    };
    let repairable = with_flips(&[30, 40, 50, 110, 120]);
    assert!(score(&repairable, LONG).passed && !score(&repairable, "").passed);
    assert_eq!(
        score(&repairable, &flipped(LONG, &[110, 120]).to_string()).wrong,
        1
    );

    let second_field_lost = with_flips(&[110, 120, 130]);
    assert!(
        score(
            &second_field_lost,
            &flipped(LONG, &[110, 120, 130]).to_string()
        )
        .passed
    );
    assert!(!score(&second_field_lost, "").passed);

    for lost in [&[30, 40, 50, 60][..], &[20]] {
        let score = score(&with_flips(lost), "");
        assert!(score.passed && score.missed[0].damaged && score.generations.is_empty());
    }
}

#[test]
fn the_curve_has_each_level_and_the_threshold_is_where_it_first_falls() {
    let levels = [(45.0, 10), (40.0, 9), (35.0, 8), (30.0, 10)];
    let (mut truth, mut text) = (vec![sent(SGB, 0.0, 50.0)], format!("t=0 {SGB}\n"));
    for (step, (dbhz, heard)) in (0..).zip(levels) {
        for burst in 0..10 {
            let start_s = f64::from(100 * step + 10 * burst);
            truth.push(sent(LONG, start_s, dbhz));
            if burst < heard {
                text += &format!("t={start_s} {LONG}\n");
            }
        }
    }
    let score = score(&truth, &text);
    let [sgb, fgb] = &score.generations[..] else {
        panic!("{score:?}")
    };
    assert_eq!(
        (sgb.threshold_dbhz, fgb.threshold_dbhz),
        (Some(50.0), Some(40.0))
    );
    let shares: Vec<_> = fgb
        .levels
        .iter()
        .map(|l| (l.cn0_dbhz.unwrap(), l.share))
        .collect();
    assert_eq!(shares, [(45.0, 1.0), (40.0, 0.9), (35.0, 0.8), (30.0, 1.0)]);

    assert!(score_above(&truth, &text, Some(40.0)).passed);
    assert!(!score_above(&truth, &text, Some(39.9)).passed);
    truth[20].cn0_dbhz = None;
    assert!(
        !score_above(&truth, &text, Some(99.0)).passed,
        "no noise is above any level"
    );
}
