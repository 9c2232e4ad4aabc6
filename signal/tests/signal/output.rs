//! Files appear whole or not at all.

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

use sar406_signal::OutputFile;

use crate::support::assert_refused;

fn mode(path: &Path) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o777
}

#[test]
fn an_abandoned_file_leaves_nothing_and_keeps_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let (old, new) = (folder.path().join("old"), folder.path().join("new"));
    fs::write(&old, "precious").unwrap();
    for path in [&old, &new] {
        OutputFile::create(path)
            .unwrap()
            .write_all(b"half")
            .unwrap();
    }
    assert_eq!(fs::read(&old).unwrap(), b"precious");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_new_file_has_ordinary_permissions_and_a_replaced_one_keeps_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let (ordinary, ours) = (folder.path().join("ordinary"), folder.path().join("ours"));
    fs::write(&ordinary, "").unwrap();
    OutputFile::create(&ours)
        .unwrap()
        .commit_with("a longer first text")
        .unwrap();
    assert_eq!(mode(&ours), mode(&ordinary));

    fs::set_permissions(&ours, Permissions::from_mode(0o640)).unwrap();
    OutputFile::create(&ours)
        .unwrap()
        .commit_with("second")
        .unwrap();
    assert_eq!(
        (mode(&ours), fs::read(&ours).unwrap()),
        (0o640, b"second".to_vec())
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_link_stays_a_link_even_if_it_dangles() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("far")).unwrap();
    let link = folder.path().join("link");
    symlink("far/target", &link).unwrap();
    for text in ["created", "replaced"] {
        OutputFile::create(&link)
            .unwrap()
            .commit_with(text)
            .unwrap();
        assert!(link.is_symlink());
        assert_eq!(
            fs::read_to_string(folder.path().join("far/target")).unwrap(),
            text
        );
    }
}

#[test]
fn a_named_pipe_is_written_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let fifo = folder.path().join("fifo");
    assert!(
        Command::new("mkfifo")
            .arg(&fifo)
            .status()
            .unwrap()
            .success()
    );
    std::thread::scope(|scope| {
        scope.spawn(|| {
            OutputFile::create(&fifo)
                .unwrap()
                .commit_with("through")
                .unwrap()
        });
        assert_eq!(fs::read(&fifo).unwrap(), b"through");
    });
    assert!(fs::metadata(&fifo).unwrap().file_type().is_fifo());
}

#[test]
fn unwritable_paths_are_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    symlink("loop", folder.path().join("loop")).unwrap();
    for name in ["missing/out", "missing/", ".", "loop"] {
        assert_refused(
            OutputFile::create(folder.path().join(name)),
            &["cannot write", name],
        );
    }
    assert_refused(OutputFile::create(""), &["cannot write"]);
}
