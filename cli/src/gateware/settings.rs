//! `sar406 settings`.

use std::io::Write;

use sar406_golden::{Calibration, Settings, Signature};
use sar406_hdl::SAMPLE_CLOCKS;
use sar406_hdl::axi::{self, Register};
use sar406_link::Slot;
use serde_json::{Value, json};

use crate::common::{Outcome, sample_rate, stdout};
use crate::messages::MessageArgs;
use crate::signals::{CalibrationArgs, ModulationArgs};

/// Print the values of the core's ports and of sar406_axi's registers for one burst
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 settings examples/plb.toml
  sar406 settings examples/fgb-plb.toml --rate 250k --channel S --json")]
pub struct Args {
    #[command(flatten)]
    message: MessageArgs,

    /// Samples a second, such as 2000000 or 2.4576M [default: 2M]
    #[arg(long, value_name = "HZ", value_parser = sample_rate, allow_hyphen_values = true)]
    rate: Option<u32>,

    #[command(flatten)]
    modulation: ModulationArgs,

    #[command(flatten)]
    calibration: CalibrationArgs,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let frame = self.message.frame()?;
        let mut config = self.modulation.config(frame.generation())?;
        config.sample_rate_hz = self.rate.unwrap_or(config.sample_rate_hz);
        let settings = Settings::new(&config, frame.generation())?;
        let slot = Slot { frame, settings };
        let values = Values::new(slot, &self.calibration.read()?, config.sample_rate_hz);
        let mut out = stdout();
        if self.json {
            writeln!(out, "{}", values.json())?;
        } else {
            values.print(&mut out)?;
        }
        out.flush()?;
        Ok(Outcome::Done)
    }
}

struct Values {
    slot: Slot,
    sample_rate_hz: u32,
    writes: Vec<(Register, u32)>,
    signature: Signature,
}

impl Values {
    fn new(slot: Slot, calibration: &Calibration, sample_rate_hz: u32) -> Self {
        Self {
            slot,
            sample_rate_hz,
            writes: axi::writes(&slot, calibration),
            signature: slot.signature(calibration),
        }
    }

    /// The core's one-bit ports, which have the names of the bits of `MODE`.
    fn flags(&self) -> [(String, bool); 5] {
        let is_mode =
            |(register, value): &(Register, u32)| (*register == axi::MODE).then_some(*value);
        let mode = self.writes.iter().find_map(is_mode).unwrap_or_default();
        [
            axi::FIRST_GENERATION,
            axi::LONG_FRAME,
            axi::SELF_TEST,
            axi::RRC,
            axi::INVERT_Q,
        ]
        .map(|field| (field.name.to_lowercase(), mode & field.mask != 0))
    }

    fn steps(&self) -> [(&'static str, u32); 2] {
        let settings = self.slot.settings;
        [
            ("chip_step", settings.chip_step),
            ("carrier_step", settings.carrier_step),
        ]
    }

    fn message_bits(&self) -> String {
        self.slot
            .frame
            .bits()
            .map(|bit| if bit { '1' } else { '0' })
            .collect()
    }

    fn min_clock_hz(&self) -> u64 {
        u64::from(self.sample_rate_hz) * SAMPLE_CLOCKS as u64
    }

    fn json(&self) -> Value {
        let register = |(register, value): &(Register, u32)| json!({"name": register.name, "offset": register.offset, "value": value});
        let mut object = json!({
            "sample_rate_hz": self.sample_rate_hz,
            "min_clock_hz": self.min_clock_hz(),
        });
        for (name, flag) in self.flags() {
            object[name] = flag.into();
        }
        for (name, step) in self.steps() {
            object[name] = step.into();
        }
        object["message_bits"] = self.message_bits().into();
        object["registers"] = self.writes.iter().map(register).collect();
        object["arm"] = self.slot.needs_arming().is_some().into();
        object["sample_count"] = self.signature.sample_count.into();
        object["signature"] = json!({
            "crc32": format!("{:08X}", self.signature.crc32),
            "sample_count": self.signature.sample_count,
        });
        object
    }

    fn print(&self, out: &mut impl Write) -> std::io::Result<()> {
        let (rate_hz, clock_mhz) = (self.sample_rate_hz, self.min_clock_hz() as f64 / 1e6);
        writeln!(
            out,
            "For {rate_hz} samples a second, which needs a clock of {clock_mhz} MHz or more."
        )?;
        writeln!(out, "\nPorts of sar406_modulator, to hold at start")?;
        for (name, flag) in self.flags() {
            writeln!(out, "  {name:<18}{}", u8::from(flag))?;
        }
        for (name, step) in self.steps() {
            writeln!(out, "  {name:<18}32'h{step:08X} ({step})")?;
        }
        writeln!(out, "  {:<18}from message_address 0:", "message_bit")?;
        for line in self.message_bits().as_bytes().chunks(64) {
            writeln!(out, "    {}", String::from_utf8_lossy(line))?;
        }

        writeln!(out, "\nRegisters of sar406_axi, to write in this order")?;
        let start = (axi::CONTROL, axi::START.mask);
        for (register, value) in self.writes.iter().chain([&start]) {
            print_register(out, register, *value, "")?;
        }
        let arm = match self.slot.needs_arming() {
            Some(_) => "must be high, or this message is refused",
            None => "may stay low",
        };
        writeln!(out, "  The port arm {arm}.\n\nTo expect afterwards")?;
        let count = self.signature.sample_count;
        print_register(out, &axi::SIGNATURE, self.signature.crc32, "")?;
        print_register(
            out,
            &axi::SAMPLE_COUNT,
            count,
            &format!(" ({count} samples)"),
        )
    }
}

fn print_register(
    out: &mut impl Write,
    register: &Register,
    value: u32,
    note: &str,
) -> std::io::Result<()> {
    writeln!(
        out,
        "  0x{:02X} {:<13}0x{value:08X}{note}",
        register.offset, register.name
    )
}
