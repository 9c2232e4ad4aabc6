//! Sound bursts in awkward places, from the generator to the analyzer.

use std::process::Command;

const FGB: &str = "FFFE2F8E3E12345631401FB07DF58521EDA3";

/// Makes a file, analyzes it briefly, and returns the exit status, the lines and the warnings.
fn heard(generate: &str, analyze: &str) -> (i32, Vec<String>, String) {
    let folder = tempfile::tempdir().unwrap();
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples");
    let run = |line: &str| {
        let words = line.split(' ').map(|word| word.replace('@', examples));
        let mut command = Command::new(env!("CARGO_BIN_EXE_sar406"));
        command.args(words).current_dir(&folder).output().unwrap()
    };
    assert!(run(generate).status.success(), "{generate}");
    let output = run(&format!("analyze {analyze} --brief"));
    let [lines, said] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    let lines = lines.lines().map(String::from).collect();
    (output.status.code().unwrap(), lines, said)
}

#[test]
fn an_sgb_burst_two_chip_rates_from_the_centre_is_found_once() {
    for centre in ["", " --frequency 405.975M"] {
        let (status, lines, _) = heard(
            "generate @/plb.toml --rate 250k --offset 75k --cn0 60 -o a.cf32",
            &format!("a.cf32 --rate 250k{centre}"),
        );
        assert!(status == 0 && lines.len() == 1, "{lines:?}");
        assert!(lines[0].contains("+75000 Hz"), "{lines:?}");
    }
}

#[test]
fn an_sgb_burst_far_off_its_frequency_is_found_and_fails() {
    let (status, lines, _) = heard(
        "generate @/plb.toml --rate 250k --offset 25k --cn0 60 -o a.sigmf-data",
        "a.sigmf-data",
    );
    assert!(status == 1 && lines.len() == 1, "{lines:?}");
    assert!(lines[0].ends_with("FAIL carrier_offset_hz"), "{lines:?}");
}

#[test]
fn the_last_bit_of_a_short_message_is_read_from_clean_audio() {
    let (status, lines, _) = heard("generate @/fgb-epirb.toml --audio -o a.wav", "a.wav");
    assert!(status == 0 && lines[0].contains("0.101 s"), "{lines:?}");
}

#[test]
fn rounding_with_no_noise_to_scatter_it_is_not_blamed_on_the_beacon() {
    let (status, lines, said) = heard(
        &format!("generate {FGB} --rate 250k --offset 37k --level -26 -o a.cu8"),
        "a.cu8 --rate 250k",
    );
    assert!(
        status == 0 && said.contains("too coarse"),
        "{lines:?} {said}"
    );
}

#[test]
fn clipping_into_the_corners_is_seen_with_no_noise() {
    let (status, lines, said) = heard(
        &format!("generate {FGB} --rate 96k --offset 10k --level 20 -o a.ci16"),
        "a.ci16 --rate 96k",
    );
    assert!(status == 0 && said.contains("clipped"), "{lines:?} {said}");
}

#[test]
fn a_homer_is_not_taken_for_a_cut_burst() {
    let (status, lines, said) = heard(
        "homer --duration 3s --rate 48k --high 1119 --low 350 --depth 100 --duty 35 -o a.ci16",
        "a.ci16 --rate 48k",
    );
    assert!(status == 0 && !said.contains("FGB"), "{lines:?} {said}");
}
