//! The Verilog writer, on the expressions that rust-hdl's own gets wrong.

use std::process::Command;

use rust_hdl::prelude::*;
use sar406_hdl::verilog::module;

#[derive(LogicBlock, Default)]
struct Traps {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    masked: Signal<Out, bool>,
    wrapped: Signal<Out, bool>,
    inverted: Signal<Out, bool>,
    widened: Signal<Out, Bits<16>>,
    replaced: Signal<Out, Bits<8>>,
    sliced: Signal<Out, Bits<4>>,
    chosen: Signal<Out, Bits<2>>,
    gathered: Signal<Out, Bits<8>>,
}

impl Logic for Traps {
    #[hdl_gen]
    fn update(&mut self) {
        self.masked.next = self.a.val() & self.b.val() == self.b.val();
        self.wrapped.next = self.a.val() + 1 == self.b.val();
        self.inverted.next = !self.a.val() == 0;
        self.widened.next = bit_cast::<16, 8>(self.a.val() + !self.b.val());
        self.replaced.next = self.a.val().replace_bit(2, !self.b.val().get_bit(0));
        self.sliced.next = (self.a.val() - self.b.val()).get_bits::<4>(3);
        match self.a.val().index() {
            0x0F => self.chosen.next = 1.into(),
            255 => self.chosen.next = self.b.val().get_bits::<2>(6),
            _ => self.chosen.next = 0.into(),
        }
        self.gathered.next = self.a.val() + 3;
        if self.b.val().get_bit(1) {
            self.gathered.next = self.gathered.val() ^ self.b.val();
            if self.gathered.val().get_bit(0) {
                self.gathered.next = self.gathered.val() >> 1;
            }
        }
    }
}

#[test]
fn operands_keep_the_width_and_precedence_that_they_have_in_rust() {
    const VALUES: [u8; 8] = [0, 1, 2, 0x0F, 0x5A, 0x80, 0xFE, 0xFF];
    let (mut bench, mut expected) = (String::new(), String::new());
    for (a, b) in VALUES.into_iter().flat_map(|a| VALUES.map(|b| (a, b))) {
        bench += &format!("a = {a}; b = {b}; #1 show;\n");
        let chosen = match a {
            0x0F => 1,
            0xFF => b >> 6,
            _ => 0,
        };
        let mut gathered = a.wrapping_add(3);
        if b & 2 != 0 {
            gathered = (gathered ^ b) >> ((gathered ^ b) & 1);
        }
        let outputs = [
            (a & b == b).into(),
            (a.wrapping_add(1) == b).into(),
            (a == 0xFF).into(),
            a.wrapping_add(!b),
            a & !4 | (!b & 1) << 2,
            a.wrapping_sub(b) >> 3 & 0xF,
            chosen,
            gathered,
        ];
        expected += &(outputs.map(|value: u8| value.to_string()).join(" ") + "\n");
    }
    let source = format!(
        "{}module bench; reg [7:0] a, b; traps t(.a(a), .b(b));\n\
         task show; $display(\"%0d %0d %0d %0d %0d %0d %0d %0d\", t.masked, t.wrapped, t.inverted,\n\
         t.widened, t.replaced, t.sliced, t.chosen, t.gathered); endtask\ninitial begin #1\n{bench}end endmodule\n",
        module(Traps::default(), "traps")
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bench.v"), source).unwrap();
    let output = Command::new("sh")
        .args(["-c", "iverilog bench.v && vvp a.out"])
        .current_dir(&folder)
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{said}");
}

/// `early` is `a` in Verilog's order, and can be `b` in Rust's.
#[derive(LogicBlock, Default)]
struct ReadTooSoon {
    a: Signal<In, bool>,
    b: Signal<In, bool>,
    early: Signal<Out, bool>,
    late: Signal<Out, bool>,
}

impl Logic for ReadTooSoon {
    #[hdl_gen]
    fn update(&mut self) {
        self.late.next = self.a.val();
        self.early.next = self.late.val();
        if self.b.val() {
            self.late.next = self.b.val();
        }
    }
}

#[test]
fn a_design_that_cannot_be_taken_apart_gets_rust_hdls_own_verilog_and_the_reason() {
    let verilog = module(ReadTooSoon::default(), "top");
    let (reason, rest) = verilog.split_once('\n').unwrap();
    assert!(
        reason.contains("`late` read between two assignments"),
        "{reason}"
    );
    let mut block = ReadTooSoon::default();
    block.connect_all();
    assert_eq!(rest, generate_verilog(&block));
}
