//! A board with the whole power-up check, whose memories a test can reach into. The build script
//! reads this file too.
#![allow(dead_code, reason = "the build script and the tests each use a part")]

pub const MODULE: &str = "faulty_board";

/// Each memory that is filled at build time: its place in the design, and the entries in use.
pub const MEMORIES: [(&str, std::ops::Range<u16>); 6] = [
    ("engine.modulator.pulse_shaper.half_sine_table", 0..2048),
    ("engine.modulator.pulse_shaper.rrc_table", 0..1024),
    ("engine.modulator.phase_shaper.edge_table", 0..512),
    ("engine.modulator.power_ramp.ramp_table", 0..256),
    ("engine.check.bursts", 0..256),
    ("memory", 2048..4096),
];

/// `verilog` with three more ports. At each clock, they invert `fault_bits` of one entry.
pub fn with_fault_ports(verilog: &str) -> String {
    let mut logic = "input wire [2:0] fault_memory;\ninput wire [11:0] fault_entry;\n\
        input wire [15:0] fault_bits;\n/* verilator lint_off WIDTH */\n"
        .to_owned();
    for (index, (path, _)) in MEMORIES.iter().enumerate() {
        let entry = format!("station.{path}.mem[fault_entry]");
        logic += &format!(
            "always @(posedge clock) if (fault_bits != 0 && fault_memory == {index}) {entry} <= {entry} ^ fault_bits;\n"
        );
    }
    let header = format!("module {MODULE}(");
    verilog
        .replacen(
            &header,
            &format!("{header}fault_memory,fault_entry,fault_bits,"),
            1,
        )
        .replacen("\nendmodule", &format!("\n{logic}endmodule"), 1)
}
