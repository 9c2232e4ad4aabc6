//! The gateware's parity and interlock, against the `beacon` crate's.

use rand::Rng;
use sar406_beacon::{Frame, Generation};
use sar406_bsp::Slot;
use sar406_bsp::link::Withheld;
use sar406_golden::Config;
use sar406_testbench::Model;

use crate::bench::{FGB_OPERATIONAL, FGB_TEST, SGB_OPERATIONAL, seeded};

const HOST_PARITY: u8 = 1 << 5;

/// The loader, with a slot behind it and the core's message memory in front.
struct Loader(Model);

impl Loader {
    fn new() -> Self {
        Self(Model::new("loader"))
    }

    /// The frame that the core would send, and whether the interlock calls it harmless.
    fn load(&mut self, record: &[u8]) -> (Frame, bool) {
        let model = &mut self.0;
        let [load, free, busy, address, data] =
            ["load", "memory_free", "busy", "read_address", "read_data"]
                .map(|name| model.port(name));
        let [write, place, value] =
            ["message_write", "message_address", "message_bit"].map(|name| model.port(name));
        let mut bits = [false; 256];
        model.set(free, true);
        model.set(load, true);
        loop {
            let asked = model.get(address) as usize % 64;
            model.tick();
            model.set(load, false);
            model.set(data, record.get(asked).copied().unwrap_or(0));
            if model.get(write) == 1 {
                bits[model.get(place) as usize] = model.get(value) == 1;
            }
            if model.get(busy) == 0 {
                break;
            }
        }
        let [first_generation, long, self_test, harmless] =
            ["first_generation", "long_frame", "self_test", "harmless"].map(|name| {
                let port = model.port(name);
                model.get(port) == 1
            });
        let (generation, length) = match (first_generation, long) {
            (false, _) => (Generation::Sgb, 250),
            (true, true) => (Generation::Fgb, 144),
            (true, false) => (Generation::Fgb, 112),
        };
        (
            Frame::from_bits(generation, &bits[..length], self_test).unwrap(),
            harmless,
        )
    }

    /// With the board's own parity, it must send what `beacon` would code, and judge it alike.
    fn check(&mut self, frame: Frame) -> bool {
        let mut record = record(frame);
        record[0] &= !HOST_PARITY;
        let coded = frame.with_valid_parity();
        assert_eq!(
            self.load(&record),
            (coded, coded.is_harmless()),
            "from {frame}"
        );
        coded.is_harmless()
    }
}

fn record(frame: Frame) -> Vec<u8> {
    Slot::new(frame, &Config::default())
        .unwrap()
        .to_bytes()
        .to_vec()
}

/// Random bits after a normal sync, but for each field of `(first bit, width, value)`.
fn fgb(random: &mut impl Rng, length: usize, fields: &[(usize, usize, u32)]) -> Frame {
    let mut bits: Vec<bool> = (0..length).map(|_| random.random()).collect();
    for &(first, width, value) in [(1, 24, 0xFF_FE2F)].iter().chain(fields) {
        for place in 0..width {
            bits[first - 1 + place] = value >> (width - 1 - place) & 1 == 1;
        }
    }
    Frame::from_bits(Generation::Fgb, &bits, false).unwrap()
}

#[test]
fn the_parity_of_published_messages_is_made_from_nothing() {
    let mut loader = Loader::new();
    for (hex, parity) in [
        (SGB_OPERATIONAL, vec![(203, 250)]),
        (FGB_OPERATIONAL, vec![(86, 106)]),
        (FGB_TEST, vec![(86, 106), (133, 144)]),
        // Orbitography, whose last bits are not parity.
        ("FFFE2FCE3000000000000DBD0E4022417500", vec![(86, 106)]),
    ] {
        let frame: Frame = hex.parse().unwrap();
        let mut record = record(frame);
        for number in parity.into_iter().flat_map(|(first, last)| first..=last) {
            record[9 + (number - 1) / 8] &= !(0x80 >> ((number - 1) % 8));
        }
        assert_eq!(loader.load(&record).0, frame);
    }
}

#[test]
fn every_fgb_protocol_code_is_coded_and_judged_as_beacon_does() {
    let (mut loader, mut random) = (Loader::new(), seeded(1));
    let mut harmless = 0;
    // Both lengths with both format flags, both protocol flags, and all of bits 37 to 42.
    for (length, flags, code) in (0..512).map(|n| ([112, 144][n as usize & 1], n >> 1 & 3, n >> 3))
    {
        for identity in [0, 0xFF_FFFF, random.random_range(1..0xFF_FFFF)] {
            let fields = [(25, 2, flags), (37, 6, code), (43, 24, identity)];
            let frame = fgb(&mut random, length, &fields);
            harmless += u32::from(loader.check(frame));
            assert!(loader.check(frame.as_self_test()));
        }
    }
    // For each length and format flag: 16 test codes and 1 RLS code with any of the 3 identities,
    // and 4 ELT(DT) codes with 2 of them.
    assert_eq!(harmless, 4 * (17 * 3 + 4 * 2));
}

#[test]
fn one_wrong_bit_in_a_test_identity_or_a_self_test_sync_is_noticed() {
    let (mut loader, mut random) = (Loader::new(), seeded(2));
    for bit in 0..24 {
        for identity in [1 << bit, 0xFF_FFFF ^ 1 << bit] {
            let fields = [(25, 2, 0b10), (37, 4, 0b1001), (43, 24, identity)];
            assert!(!loader.check(fgb(&mut random, 144, &fields)));
        }
        let fields = [(1, 24, 0xFF_FED0 ^ 1 << bit), (37, 3, 0b001)];
        assert!(!loader.check(fgb(&mut random, 144, &fields)));
    }
}

#[test]
fn a_test_message_passes_only_with_its_sync_intact() {
    let mut loader = Loader::new();
    let sound: Frame = FGB_TEST.parse().unwrap();
    // An alert sent one bit early: its BCH-1 still holds, and bits 37 to 39 now read as a test.
    let slipped: Frame = "FFFC5E9C6F00134800001B9C51A0".parse().unwrap();
    let damaged = (1..=24).map(|number| sound.with_flipped_bit(number).unwrap());
    for frame in damaged.chain([slipped]) {
        assert!(frame.is_test_coded() && frame.has_valid_parity());
        assert_eq!(loader.load(&record(frame)), (frame, false));
        let slot = Slot::new(frame, &Config::default()).unwrap();
        assert_eq!(slot.needs_arming(), Some(Withheld::NotHarmless));
    }
}

#[test]
fn random_sgb_messages_are_coded_and_judged_as_beacon_does() {
    let (mut loader, mut random) = (Loader::new(), seeded(3));
    for _ in 0..500 {
        let bits: Vec<bool> = (0..250).map(|_| random.random()).collect();
        let self_test = random.random();
        let frame = Frame::from_bits(Generation::Sgb, &bits, self_test).unwrap();
        assert_eq!(loader.check(frame), self_test || bits[42]);
    }
}

#[test]
fn a_test_flag_that_a_receiver_would_correct_away_does_not_pass() {
    let disguised = SGB_OPERATIONAL
        .parse::<Frame>()
        .unwrap()
        .with_flipped_bit(43)
        .unwrap();
    assert!(disguised.is_test_coded() && !disguised.is_harmless());
    assert_eq!(Loader::new().load(&record(disguised)), (disguised, false));
}

/// Another host may write any bytes at all, flags that contradict the message among them.
#[test]
fn no_record_passes_unless_what_is_sent_is_harmless() {
    let (mut loader, mut random) = (Loader::new(), seeded(4));
    let mut passed = 0;
    for flags in (0..=u8::MAX).cycle().take(4096) {
        let mut record: [u8; 41] = random.random();
        record[0] = flags;
        match random.random_range(0..4) {
            0 => record[9..12].copy_from_slice(&[0xFF, 0xFE, 0xD0]),
            1 | 2 => record[9..12].copy_from_slice(&[0xFF, 0xFE, 0x2F]),
            _ => {}
        }
        let (sent, harmless) = loader.load(&record);
        if flags & HOST_PARITY == 0 {
            assert!(sent.has_valid_parity());
            assert_eq!(harmless, sent.is_harmless(), "{sent}");
        } else {
            let given = |index: usize| record[9 + index / 8] & 0x80 >> (index % 8) != 0;
            assert!(sent.bits().eq((0..sent.bit_count()).map(given)));
            assert_eq!(harmless, sent.is_self_test(), "{sent}");
        }
        passed += u32::from(harmless);
    }
    assert!((1000..3000).contains(&passed), "{passed}");
}
