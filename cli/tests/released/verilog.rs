//! The ports of the modules that a user's design or testbench connects to.

use sar406_bsp::timing::WatchdogLimits;
use sar406_bsp::{Program, gateware};

use crate::facts::{self, Facts};

#[test]
fn every_port_keeps_its_name_direction_and_width() {
    let program = Program::triggered(Program::default_slot());
    let front_end = gateware::front_end(&program, WatchdogLimits::BOARD, "front_end");
    let mut facts = Facts::new();
    for (module, verilog) in [
        ("sar406_modulator", sar406_hdl::verilog::core()),
        ("sar406_cu", gateware::top(&program)),
        ("front_end", front_end),
    ] {
        let (_, text) = verilog.split_once(&format!("\nmodule {module}(")).unwrap();
        let (order, body) = text.split_once(')').unwrap();
        let body = body.split("endmodule").next().unwrap();
        let mut inputs = Vec::new();
        for line in body.lines() {
            let words = line.trim_end_matches(';').split_whitespace();
            let words: Vec<_> = words
                .filter(|word| !["wire", "reg"].contains(word))
                .collect();
            if let [direction @ ("input" | "output"), .., name] = words[..] {
                facts.insert(format!("{module}: {}", words.join(" ")));
                inputs.extend((direction == "input").then_some(name));
            }
        }
        // A new input would float in every design that is there already.
        inputs.sort_unstable();
        facts.insert(format!("{module} has only the inputs {}", inputs.join(",")));
        if module == "sar406_modulator" {
            facts.insert(format!("{module} has, in order, {order}"));
        }
    }
    facts::hold("verilog.txt", &facts);
}
