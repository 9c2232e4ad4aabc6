//! A board's pins, in the format of its family's tools.

use sar406_link::FrontEnd;

use super::description::{Part, Platform, Wire};

/// The SX1255's bit clock while it carries samples.
const BIT_CLOCK_MHZ: u32 = 16;

impl Platform {
    /// The pin constraints for [`top_for`](crate::gateware::top_for): a PCF file for an iCE40, and a
    /// CST file for a Gowin part.
    pub fn constraints(&self, front_end: FrontEnd) -> String {
        let heading = format!(
            "sar406 on the {} board `{self}`. Generated from the sar406-bsp crate.\n",
            self.maker
        );
        let wires = self.wires(front_end);
        if let Part::Gw1nr9 {
            low_voltage_pins, ..
        } = self.part
        {
            let lines = wires.iter().map(|wire| cst_lines(wire, low_voltage_pins));
            return format!("// {heading}{}", lines.collect::<String>());
        }
        let pins: String = wires.iter().map(pcf_line).collect();
        let oscillator_mhz = self.oscillator_hz / 1_000_000;
        let mut text = format!("# {heading}{pins}set_frequency oscillator {oscillator_mhz}\n");
        if front_end == FrontEnd::Sx1255 {
            text += &format!("set_frequency i2s_clock {BIT_CLOCK_MHZ}\n");
        }
        text
    }

    /// The name of the file of [`constraints`](Self::constraints) in the folder `constraints`.
    pub fn constraints_file(&self, front_end: FrontEnd) -> String {
        let extension = match self.part {
            Part::Hx8kCb132 | Part::Up5kSg48 => "pcf",
            Part::Gw1nr9 { .. } => "cst",
        };
        match front_end {
            FrontEnd::Dac => format!("{self}.{extension}"),
            _ => format!("{self}-{front_end}.{extension}"),
        }
    }
}

fn pcf_line(wire: &Wire) -> String {
    let pull = if wire.is_pulled_up() {
        "-pullup yes "
    } else {
        ""
    };
    format!("set_io {pull}{wire} {}\n", wire.ball)
}

fn cst_lines(wire: &Wire, low_voltage_pins: &[&str]) -> String {
    let ball = wire.ball;
    let level = if low_voltage_pins.contains(&ball) {
        18
    } else {
        33
    };
    let pull = if wire.is_pulled_up() { "UP" } else { "NONE" };
    format!(
        "IO_LOC \"{wire}\" {ball};\nIO_PORT \"{wire}\" IO_TYPE=LVCMOS{level} PULL_MODE={pull};\n"
    )
}
