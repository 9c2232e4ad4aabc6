//! `board` on a pseudo-terminal, with all sorts of things at the other end.

use std::io::{Read, Write};
use std::process::{Child, Output, Stdio};
use std::time::Duration;

use sar406_bsp::link;
use serialport::{SerialPort, TTYPort};

use crate::{Desk, SELF_TEST};

/// Runs `sar406 board` against `device`, which is given the bytes that it sends, a thousand times a
/// second at least, and returns those to send back, or `None` to hang up.
pub fn against(
    arguments: &str,
    mut device: impl FnMut(&[u8], &Child) -> Option<Vec<u8>>,
) -> Output {
    let (inheritable, terminal) = TTYPort::pair().unwrap();
    // The command must not inherit the far end, or that could never hang up.
    let mut far_end = inheritable.try_clone_native().unwrap();
    drop(inheritable);
    far_end.set_timeout(Duration::from_millis(1)).unwrap();
    let desk = Desk::new();
    let mut command = desk.command(&format!(
        "board --port {} {arguments}",
        terminal.name().unwrap()
    ));
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut bytes = [0; 256];
    while child.try_wait().unwrap().is_none() {
        let count = far_end.read(&mut bytes).unwrap_or(0);
        let Some(reply) = device(&bytes[..count], &child) else {
            break;
        };
        // The terminal fills up once the command has stopped reading.
        let _ = far_end.write_all(&reply);
    }
    drop(far_end);
    child.wait_with_output().unwrap()
}

#[track_caller]
fn assert_fails(output: &Output, words: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && said.contains(words),
        "{}: {said}",
        output.status
    );
}

#[test]
fn a_missing_device_or_an_ordinary_file_is_named() {
    let desk = Desk::new();
    desk.expect("board --port absent status", 2, "cannot open absent");
    std::fs::write(desk.path("notes.txt"), "keep").unwrap();
    desk.expect("board --port notes.txt stop", 2, "cannot open notes.txt");
    assert_eq!(std::fs::read(desk.path("notes.txt")).unwrap(), b"keep");
}

#[test]
fn a_silent_echoing_or_babbling_device_is_given_up_after_five_tries() {
    type Device = fn(&[u8]) -> Vec<u8>;
    let devices: [Device; 3] = [
        |_| Vec::new(),
        <[u8]>::to_vec,
        |_| b"$GPGGA,{no fix}\r\n".to_vec(),
    ];
    for device in devices {
        let mut requests = 0;
        let output = against("status", |sent, _| {
            requests += sent.iter().filter(|byte| **byte == b'}').count();
            Some(device(sent))
        });
        assert_fails(&output, "no sar406 board answered");
        assert_eq!(requests, 5);
    }
}

#[test]
fn a_board_of_another_version_is_told_apart() {
    let reply = link::frame(&[0x82, 0, 2, 0xAA]);
    let output = against(&format!("send {SELF_TEST}"), |sent, _| {
        Some(if sent.contains(&b'}') {
            reply.clone()
        } else {
            Vec::new()
        })
    });
    assert_fails(&output, "version 2 of the host link");
}

#[test]
fn a_device_that_vanishes_is_an_error() {
    let output = against("stop", |sent, _| sent.is_empty().then(Vec::new));
    assert_fails(&output, "still plugged in");
}
