//! Feeds libFuzzer's inputs to the parser named by `PARSER`. `scripts/fuzz` runs it in an empty
//! folder. No input may panic or hang, and what is accepted must hold together.
#![no_main]

mod recordings;

use std::sync::LazyLock;
use std::time::Duration;
use std::{env, fs, io};

use sar406_beacon::schedule::{Schedule, Script, Timeline, parse_event, parse_time_of_day};
use sar406_beacon::{Beacon, Frame, HexError, HexId, Position, nmea};
use sar406_link::{self as link, Command, Deframer, Host, Port};
use sar406_signal::score::{Heard, Labels, Score};
use sar406_signal::{Scenario, SingleBurst, bd406};

/// `None` when the input is refused.
type Parser = fn(&[u8]) -> Option<()>;

static PARSER: LazyLock<Parser> = LazyLock::new(|| match env::var("PARSER").as_deref() {
    Ok("hex") => hex,
    Ok("position") => position,
    Ok("beacon-file") => beacon_file,
    Ok("scenario") => scenario,
    Ok("calibration") => calibration_file,
    Ok("events") => events,
    Ok("nmea") => nmea_log,
    Ok("wav") => |bytes| recordings::read("input.wav", bytes),
    Ok("sdriq") => |bytes| recordings::read("input.sdriq", bytes),
    Ok("raw") => |bytes| recordings::read("input-8k.bin", bytes),
    Ok("mp3") => |bytes| recordings::read("input.mp3", bytes),
    Ok("flac") => recordings::flac,
    Ok("ogg") => recordings::ogg,
    Ok("archive") => recordings::archive,
    Ok("portapack") => recordings::portapack,
    Ok("name") => recordings::name,
    Ok("heard") => heard,
    Ok("sigmf") => sigmf,
    Ok("host-link") => host_link,
    Ok("if3") => if3,
    other => panic!("PARSER is {other:?}: run scripts/fuzz"),
});

libfuzzer_sys::fuzz_target!(init: sar406_signal::input::hide_decoder_panics(), |bytes: &[u8]| {
    PARSER(bytes);
});

fn hex(bytes: &[u8]) -> Option<()> {
    let text = String::from_utf8_lossy(bytes);
    let _ = (text.parse::<HexId>(), Frame::find_all(&text));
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

fn elt_dt() -> Option<Beacon> {
    Beacon::from_file(include_bytes!("../../../examples/elt-dt.toml")).ok()
}

fn nmea_log(bytes: &[u8]) -> Option<()> {
    let track = nmea::Log::read(bytes).into_track().ok()?;
    let mut script = Script::default();
    (script.track, script.setup.cold_start) = (Some(track.clone()), true);
    live(&script);
    play(Schedule::new(&elt_dt()?, 0).with_track(track).ok()?)
}

/// One event or time of day a line.
fn events(bytes: &[u8]) -> Option<()> {
    let text = String::from_utf8_lossy(bytes);
    let mut script = Script::default();
    script.events = text
        .lines()
        .filter_map(|line| parse_event(line).ok())
        .collect();
    script.setup.utc = text.lines().find_map(|line| parse_time_of_day(line).ok());
    live(&script)
}

fn live(script: &Script) -> Option<()> {
    let bursts = Timeline::new(&elt_dt()?, script, 0).ok()?.bursts();
    assert!(bursts.take(20).is_sorted_by_key(|burst| burst.start));
    Some(())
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

fn calibration_file(bytes: &[u8]) -> Option<()> {
    fs::write("input.toml", bytes).expect("the folder is writable");
    sar406_signal::calibration::read("input.toml")
        .ok()
        .map(drop)
}

fn sigmf(bytes: &[u8]) -> Option<()> {
    write_confined("input.sigmf-meta", bytes)?;
    let _ = bd406::Expectation::read("input.sigmf-meta");
    if let Ok(labels) = Labels::read("input.sigmf-meta") {
        score(&labels, &format!("t=1 {FGB}\n{FGB}"));
    }
    recordings::read("input.sigmf-data", &[0; 256])
}

const FGB: &str = "FFFE2F8E390000000AE018A81700EDA84498";

fn heard(bytes: &[u8]) -> Option<()> {
    static LABELS: LazyLock<Labels> = LazyLock::new(|| {
        let burst = SingleBurst::new(FGB.parse().unwrap(), Default::default());
        let truth = [0, 1, 50].map(|start_s| {
            let mut truth = burst.truth().unwrap();
            truth.sample_start = 2_000_000 * start_s;
            truth
        });
        Labels::new(&truth, 2e6).unwrap()
    });
    score(&LABELS, &sar406_beacon::text::decode(bytes));
    Some(())
}

fn score(labels: &Labels, text: &str) {
    let score = Score::new(labels, &Heard::parse(text), None);
    let levels = score.generations.iter().flat_map(|curve| &curve.levels);
    assert_eq!(levels.map(|level| level.heard).sum::<usize>(), score.heard);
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
    let _ = (host.profile(), host.health());
    host.command(Command::Start(0)).ok()?;
    host.command(Command::Stop).ok().map(drop)
}
