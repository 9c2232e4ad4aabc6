//! Tables in block RAM, written so that every version of yosys fills the RAM correctly.
//!
//! yosys drops a bit that is the same in every entry, which leaves part of a RAM undefined. Version
//! 0.71 then spreads the undefined bits over their neighbours as it maps to an iCE40, and says
//! nothing. So the first entry is stored with those bits inverted, and the output restores them.

use rust_hdl::prelude::*;

use super::design::{Part, number};
use super::statement::indented;

/// The contents of one of rust-hdl's `SyncROM`s.
pub struct Table {
    address_bits: usize,
    width: usize,
    entries: Vec<u128>,
}

impl Table {
    pub fn of(part: &Part) -> Option<Self> {
        let Verilog::Custom(code) = &part.code else {
            return None;
        };
        let is_rom = code.ends_with("always @(posedge clock) begin\n   data <= mem[address];\nend");
        let ([address, _, data], true) = (&part.nets[..], is_rom) else {
            return None;
        };
        let mut entries = vec![0; 1 << address.width];
        for line in code.lines().filter_map(|line| line.strip_prefix("mem[")) {
            let (place, value) = line.strip_suffix(';')?.split_once("] = ")?;
            entries[number(place)? as usize] = number(value)?;
        }
        Some(Self {
            address_bits: address.width,
            width: data.width,
            entries,
        })
    }

    /// The inside of its module, whose output `data` is a wire.
    pub fn code(&self) -> String {
        let (width, first) = (self.width, self.entries[0]);
        let word = |value: u128| format!("{width}'h{value:x}");
        let varying = self
            .entries
            .iter()
            .fold(0, |bits, entry| bits | entry ^ first);
        let fixed = !varying & u128::MAX >> (u128::BITS as usize - width);
        let (mut note, mut data) = (String::new(), "word".to_owned());
        if fixed != 0 {
            note = format!(" // {} in the table", word(first));
            data = format!(
                "(word & {}) | {}; // Bits that never vary: see the top of the file",
                word(varying),
                word(first & fixed)
            );
        } else {
            data += ";";
        }
        let line = |place: usize, value| {
            format!("mem[{}'h{place:x}] = {};", self.address_bits, word(value))
        };
        let mut contents = line(0, first ^ fixed) + &note + "\n";
        for (place, entry) in self.entries.iter().enumerate().skip(1) {
            contents += &(line(place, *entry) + "\n");
        }
        format!(
            "reg [{top}:0] mem [0:{last}];\nreg [{top}:0] word;\n\n\
             always @(posedge clock) word <= mem[address];\nassign data = {data}\n\n\
             initial begin\n{}end\n",
            indented(&contents),
            top = width - 1,
            last = self.entries.len() - 1,
        )
    }
}
