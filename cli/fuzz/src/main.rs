//! Feeds libFuzzer's inputs to the parser named by `PARSER`. `scripts/fuzz` runs it in an empty
//! folder. No input may panic or hang, and what is accepted must hold together.
#![no_main]

use std::sync::LazyLock;
use std::time::Duration;
use std::{env, fs, io};

use sar406_beacon::schedule::Schedule;
use sar406_beacon::{Beacon, Frame, HexError, HexId, Position, Track, nmea};
use sar406_bsp::link::{self, Command, Deframer};
use sar406_bsp::{Host, Port};
use sar406_signal::{SampleReader, Scenario, bd406};

/// `None` when the input is refused.
type Parser = fn(&[u8]) -> Option<()>;

static PARSER: LazyLock<Parser> = LazyLock::new(|| match env::var("PARSER").as_deref() {
    Ok("hex") => hex,
    Ok("position") => position,
    Ok("beacon-file") => beacon_file,
    Ok("scenario") => scenario,
    Ok("nmea") => nmea_log,
    Ok("wav") => |bytes| read_samples("input.wav", bytes),
    Ok("sigmf") => sigmf,
    Ok("host-link") => host_link,
    Ok("if3") => if3,
    other => panic!("PARSER is {other:?}: run scripts/fuzz"),
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    PARSER(bytes);
});

fn hex(bytes: &[u8]) -> Option<()> {
    let text = String::from_utf8_lossy(bytes);
    let _ = text.parse::<HexId>();
    let frame: Frame = text.parse().ok()?;
    match frame.to_string().parse() {
        // With its spare bits wrong, a message can be another that is padded on the right.
        Err(HexError::PaddedOnTheRight(_)) => assert!(!frame.decode().unwrap().notes().is_empty()),
        again => assert_eq!(again, Ok(frame)),
    }
    frame.hazard();
    // The fuzzer would seldom find sound parity by itself.
    let frame = frame.with_valid_parity();
    let message = frame.decode().ok()?;
    let _ = (
        message.fields(),
        message.notes(),
        message.position(),
        message.to_toml(),
    );
    play(Schedule::new(&frame.into(), 0))
}

fn position(bytes: &[u8]) -> Option<()> {
    let position: Position = String::from_utf8_lossy(bytes).parse().ok()?;
    assert!(position.latitude_deg().abs() <= 90.0 && position.longitude_deg().abs() <= 180.0);
    Some(())
}

fn beacon_file(bytes: &[u8]) -> Option<()> {
    let beacon = Beacon::from_file(bytes).ok()?;
    assert!(beacon.frame().has_valid_parity() && beacon.self_test_frame().is_harmless());
    play(Schedule::new(&beacon, 0))
}

fn nmea_log(bytes: &[u8]) -> Option<()> {
    let track = Track::new(nmea::Log::read(bytes).fixes).ok()?;
    let beacon = Beacon::from_file(include_bytes!("../../../examples/elt-dt.toml")).ok()?;
    play(Schedule::new(&beacon, 0).with_track(track).ok()?)
}

fn play(schedule: Schedule) -> Option<()> {
    assert!(schedule.take(8).is_sorted_by_key(|burst| burst.start));
    Some(())
}

/// Scenarios and SigMF can name other files. With no slash or escape, those are in this folder.
fn write_confined(name: &str, bytes: &[u8]) -> Option<()> {
    let confined = !bytes.contains(&b'/') && !bytes.contains(&b'\\');
    confined.then(|| fs::write(name, bytes).expect("the folder is writable"))
}

fn scenario(bytes: &[u8]) -> Option<()> {
    write_confined("input.toml", bytes)?;
    Scenario::read("input.toml")
        .ok()?
        .recording()
        .ok()
        .map(drop)
}

fn sigmf(bytes: &[u8]) -> Option<()> {
    write_confined("input.sigmf-meta", bytes)?;
    let _ = bd406::Expectation::read("input.sigmf-meta");
    read_samples("input.sigmf-data", &[0; 256])
}

fn read_samples(name: &str, bytes: &[u8]) -> Option<()> {
    fs::write(name, bytes).expect("the folder is writable");
    let mut reader = SampleReader::open(name, None, None).ok()?;
    while let Some(block) = reader.next_block().ok()? {
        assert!(block.iter().all(|sample| sample.is_finite()));
    }
    Some(())
}

/// The input as it is, and then in pieces that each have a sound frame around them.
fn raw_then_framed(bytes: &[u8], frame: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let pieces = bytes.split(|byte| *byte == b'\n').flat_map(frame);
    bytes.iter().copied().chain(pieces).collect()
}

fn if3(bytes: &[u8]) -> Option<()> {
    let stream = raw_then_framed(bytes, |frame| {
        let packet = [&[0xA5, 0x1C, frame.len() as u8], frame].concat();
        let crc = crc::Crc::<u16>::new(&crc::CRC_16_UMTS).checksum(&packet);
        [&packet[..], &crc.to_be_bytes()].concat()
    });
    let reports = |piece_bytes: usize| {
        let mut log = bd406::Log::default();
        let pushed: usize = stream
            .chunks(piece_bytes)
            .map(|piece| log.push(piece).len())
            .sum();
        (
            pushed + log.finish().len(),
            log.packets(),
            log.skipped_bytes(),
        )
    };
    assert_eq!(reports(7), reports(usize::MAX));
    Some(())
}

/// A board that says what the fuzzer says.
struct Babbler(std::vec::IntoIter<u8>, Duration);

impl Port for Babbler {
    fn send(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        let byte = self.0.next();
        self.1 += if byte.is_some() {
            Duration::from_micros(10)
        } else {
            timeout
        };
        Ok(byte)
    }

    fn now(&self) -> Duration {
        self.1
    }
}

fn host_link(bytes: &[u8]) -> Option<()> {
    let mut deframer = Deframer::default();
    let sound = [bytes, &link::frame(b"after any damage")].concat();
    let last = sound
        .into_iter()
        .filter_map(|byte| deframer.push(byte))
        .last();
    assert_eq!(last.as_deref(), Some(&b"after any damage"[..]));

    let replies = raw_then_framed(bytes, link::frame);
    let mut host = Host::connect(Babbler(replies.into_iter(), Duration::ZERO)).ok()?;
    host.command(Command::Start(0)).ok()?;
    host.command(Command::Stop).ok().map(drop)
}
