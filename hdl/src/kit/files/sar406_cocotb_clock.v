// A second top module for the cocotb example. A clock made here is much faster than one made in
// Python. It also skips the power-up check, which would take Icarus several minutes.
`timescale 1ns / 1ps

module sar406_cocotb_clock;
    reg clock = 0;
    always #5 clock = ~clock;

    initial begin
        force sar406_axi.aclk = clock;
        #1;
        sar406_axi.engine.check.sound$q = 1;
        sar406_axi.engine.check.over$q = 1;
    end
endmodule
