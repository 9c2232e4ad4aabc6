// The GW1N's block RAMs, in the modes that yosys uses. Its own library has only their ports.
// The test defines INIT_PARAMETERS, the 64 rows' declarations, and INIT_ROWS, their concatenation.

// An address counts bits, ninth ones aside, so a wide port ignores its lowest lines. Byte enables
// and the output register are not modelled.
module two_port_ram #(parameter [18431:0] INIT = 0, parameter WIDTH = 1) (
    input clock_a, enable_a, write_a, input [13:0] address_a, input [35:0] in_a, output reg [35:0] out_a,
    input clock_b, enable_b, input [13:0] address_b, output reg [35:0] out_b
);
  localparam SHIFT = $clog2(WIDTH + 1) - 1;
  reg [WIDTH-1:0] words[0:(16384 >> SHIFT) - 1];
  reg [18431:0] contents = INIT;
  initial for (int index = 0; index < 16384 >> SHIFT; index++) words[index] = contents[index*WIDTH+:WIDTH];
  always @(posedge clock_a)
    if (enable_a && write_a) words[address_a>>SHIFT] <= in_a[WIDTH-1:0];
    else if (enable_a) out_a <= words[address_a>>SHIFT];
  always @(posedge clock_b) if (enable_b) out_b <= words[address_b>>SHIFT];
endmodule

`define SINGLE_PORT(NAME, ROW, BUS) \
module NAME #(parameter [ROW-1:0] `INIT_PARAMETERS, \
    parameter BIT_WIDTH = 0, BLK_SEL = 0, READ_MODE = 0, RESET_MODE = "", WRITE_MODE = 0) ( \
    input CLK, CE, OCE, RESET, WRE, input [2:0] BLKSEL, input [13:0] AD, input [BUS-1:0] DI, output [BUS-1:0] DO); \
  initial if (READ_MODE != 0) $fatal(1, "a mode that is not modelled"); \
  two_port_ram #(`INIT_ROWS, BIT_WIDTH) ram(CLK, CE, WRE, AD, DI, DO, 1'b0, 1'b0, 14'b0, ); \
endmodule
`SINGLE_PORT(SP, 256, 32)
`SINGLE_PORT(SPX9, 288, 36)

`define DUAL_PORT(NAME, ROW, BUS) \
module NAME #(parameter [ROW-1:0] `INIT_PARAMETERS, parameter BIT_WIDTH_0 = 0, BIT_WIDTH_1 = 0, \
    BLK_SEL_0 = 0, BLK_SEL_1 = 0, READ_MODE0 = 0, READ_MODE1 = 0, RESET_MODE = "", WRITE_MODE0 = 0, WRITE_MODE1 = 0) ( \
    input CLKA, CLKB, CEA, CEB, OCEA, OCEB, RESETA, RESETB, WREA, WREB, input [2:0] BLKSELA, BLKSELB, \
    input [13:0] ADA, ADB, input [BUS-1:0] DIA, DIB, output [BUS-1:0] DOA, DOB); \
  always @(posedge CLKB) \
    if (WREB || READ_MODE0 != 0 || READ_MODE1 != 0 || BIT_WIDTH_0 != BIT_WIDTH_1) \
      $fatal(1, "a mode that is not modelled"); \
  two_port_ram #(`INIT_ROWS, BIT_WIDTH_0) ram(CLKA, CEA, WREA, ADA, DIA, DOA, CLKB, CEB, ADB, DOB); \
endmodule
`DUAL_PORT(DPB, 256, 16)
`DUAL_PORT(DPX9B, 288, 18)
