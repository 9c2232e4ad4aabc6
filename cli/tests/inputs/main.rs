//! What `analyze` says of the recording that it opens.

#[path = "../signals/support.rs"]
#[allow(dead_code, reason = "the other tests use the rest")]
mod support;

use support::*;

/// A folder with one burst as raw samples of this format, under each of these names.
fn folder_with(format: &str, names: &[&str]) -> Folder {
    let folder = Folder::new();
    let words = format!("generate {FGB} --rate 48k --offset 3k --cn0 60 --format {format} -o -");
    let samples = folder.run(&words, 0).stdout;
    names.iter().for_each(|name| folder.write(name, &samples));
    folder
}

/// Analyses a recording whose burst must be decoded, and gives what was said on standard error.
#[track_caller]
fn remarks(folder: &Folder, words: &str) -> String {
    let output = folder.run(&format!("analyze {words}"), 0);
    assert_says(&String::from_utf8_lossy(&output.stdout), &[FGB]);
    stderr(&output)
}

#[test]
fn it_says_what_came_from_where_and_what_an_option_overrides() {
    let folder = folder_with("ci16", &["a\x1B[2J.C16"]);
    folder.write(
        "a\x1B[2J.TXT",
        "sample_rate=48000\ncenter_frequency=406034000\n",
    );
    assert_says(
        &remarks(&folder, "a\x1B[2J.C16"),
        &[
            r"type ci16 from the name; sample rate 48000 S/s, centre 406.034 MHz from a\u001b[2J.TXT",
        ],
    );
    for (frequency, megahertz) in [
        ("406.022M", 406.022),
        ("433.65M", 433.65),
        ("1544.5M", 1544.5),
    ] {
        let said = remarks(&folder, &format!("a\x1B[2J.C16 --frequency {frequency}"));
        let used = format!("but {megahertz} MHz from the options is used");
        assert_says(&said, &["gives the centre as 406.034 MHz", &used]);
        assert!(!said.contains('\x1B'));
    }
    folder.refuses(
        "analyze a\x1B[2J.C16 --report a\x1B[2J.TXT",
        &["is the recording"],
    );
}

#[test]
fn an_unknown_extension_gets_a_guess_and_advice() {
    let folder = folder_with("cu8", &["a.bin", "a.sigmf-data", "a.ci8"]);
    folder.refuses("analyze a.bin", &["--rate", "--format cu8"]);
    folder.refuses(
        "analyze a.sigmf-data",
        &["a.sigmf-meta is missing", "--rate"],
    );
    folder.refuses("analyze a.bin --rate 48k --format cu9", &["\"cu9\"", "cu8"]);
    for name in ["a.bin", "a.sigmf-data"] {
        assert_says(
            &remarks(&folder, &format!("{name} --rate 48k")),
            &["read as cu8", "--format"],
        );
    }
    assert!(!remarks(&folder, "a.bin --rate 48k --format cu8").contains("format"));
    let misnamed = folder.command("analyze a.ci8 --rate 48k").output().unwrap();
    assert_says(&stderr(&misnamed), &["give --format cu8"]);
}

#[test]
fn a_file_that_its_decoder_gives_up_on_gets_one_line() {
    let folder = Folder::new();
    let damaged = include_bytes!("../../../signal/tests/recordings/encoded/bad-codebook.ogg");
    folder.write("a.ogg", damaged);
    let said = stderr(&folder.run("analyze a.ogg", 2));
    assert_eq!(
        said,
        "error: a.ogg: it is damaged, and its decoder gave up\n"
    );
}
