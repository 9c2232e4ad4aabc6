//! The kit's files, as text.

use std::fmt::Write;

use sar406_beacon::Generation;
use sar406_golden::{Burst, Calibration};
use sar406_link::CheckBurst;

use crate::axi::{self, REGISTERS};
use crate::verilog::{self, AXI_MODULE, CORE_MODULE};

/// The word of a file of registers that follows the last register.
const LAST_WORD: usize = REGISTERS[REGISTERS.len() - 1].offset as usize / 4 + 1;

/// Files in which only words between `@` signs change.
const TEMPLATES: [(&str, &str); 7] = [
    ("Makefile", include_str!("files/Makefile")),
    ("README.md", include_str!("files/README.md")),
    ("sar406.core", include_str!("files/sar406.core")),
    (
        "sar406_cocotb_clock.v",
        include_str!("files/sar406_cocotb_clock.v"),
    ),
    ("sar406_example.v", include_str!("files/sar406_example.v")),
    ("sar406_tb.v", include_str!("files/sar406_tb.v")),
    (
        "test_sar406_axi.py",
        include_str!("files/test_sar406_axi.py"),
    ),
];

/// One file of the kit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KitFile {
    /// Its place in the kit's folder, with `/` between names.
    pub path: String,
    /// What it holds.
    pub text: String,
}

/// Every file of the kit, for `only` one generation if one is given.
pub fn files(only: Option<Generation>) -> Vec<KitFile> {
    let bursts = axi::check_bursts_for(only);
    let mut files: Vec<_> = bursts.iter().enumerate().flat_map(vectors).collect();
    let listed = |(path, _): &(String, _)| format!("      - {path}: {{copyto: {path}}}\n");
    let lengths = bursts.iter().map(|burst| model(burst).sample_count());
    let words = [
        ("@VERSION@", env!("CARGO_PKG_VERSION").to_owned()),
        ("@LICENSE@", env!("CARGO_PKG_LICENSE").to_owned()),
        ("@BURSTS@", bursts.len().to_string()),
        ("@MOST_SAMPLES@", lengths.max().unwrap_or(0).to_string()),
        ("@LAST_WORD@", LAST_WORD.to_string()),
        ("@VECTORS@", files.iter().map(listed).collect()),
    ];
    for (path, template) in TEMPLATES {
        let fill = |text: String, (word, value): &(&str, String)| text.replace(word, value);
        files.push((path.into(), words.iter().fold(template.into(), fill)));
    }
    files.extend([
        (format!("{CORE_MODULE}.v"), verilog::core_for(only)),
        (format!("{AXI_MODULE}.v"), verilog::axi(only)),
        (format!("{AXI_MODULE}.h"), axi::c_header()),
        (format!("{AXI_MODULE}.vh"), axi::verilog_header()),
    ]);
    let file = |(path, text)| KitFile { path, text };
    files.into_iter().map(file).collect()
}

fn model(burst: &CheckBurst) -> Burst {
    Burst::with_settings(&burst.slot.frame, burst.slot.settings)
}

/// The files of one burst, for `$readmemh`. The bare core has no trims, so its samples differ.
fn vectors((number, burst): (usize, &CheckBurst)) -> [(String, String); 3] {
    let samples = |calibration: Calibration| {
        let mut text = String::new();
        for sample in model(burst)
            .samples()
            .map(|sample| calibration.apply(sample))
        {
            writeln!(text, "{:04x}{:04x}", sample.im, sample.re).expect("a string takes any text");
        }
        text
    };
    let signature = burst.signature();
    let mut values = axi::writes(&burst.slot, &burst.calibration);
    values.extend([
        (axi::SIGNATURE, signature.crc32),
        (axi::SAMPLE_COUNT, signature.sample_count),
    ]);
    let mut registers = format!("// {}. Word n is the register at offset 4n.\n", burst.name);
    for offset in (0..4 * LAST_WORD as u32).step_by(4) {
        registers += &match values
            .iter()
            .find(|(register, _)| register.offset == offset)
        {
            Some((register, value)) => format!("{value:08x} // {}\n", register.name),
            None => "00000000\n".into(),
        };
    }
    let untrimmed = burst.slot.signature(&Calibration::default()).crc32;
    registers += &format!("{untrimmed:08x} // The signature of the bare core's samples\n");
    [
        ("registers", registers),
        ("modulator", samples(Calibration::default())),
        ("axi", samples(burst.calibration)),
    ]
    .map(|(kind, text)| (format!("vectors/{number}_{kind}.hex"), text))
}
