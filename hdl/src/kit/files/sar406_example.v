// An example instance of sar406_modulator, for a design with no processor.
//
// A pulse on `send` copies `message` into the core, starts a burst, and asks for a sample every
// CLOCKS_PER_SAMPLE clocks. `sar406 settings MESSAGE --rate HZ` prints the other inputs, which must
// hold from `send` until `busy` falls.
//
// Nothing here judges the message. sar406_axi does, and lets out only a harmless one unless armed.
module sar406_example #(
    // At least 20. With a 50 MHz clock, 25 gives 2 MS/s.
    parameter integer CLOCKS_PER_SAMPLE = 25
) (
    input  wire         clock,
    input  wire         reset,
    input  wire         send,
    input  wire [255:0] message,  // The standard's bit 1 is the highest.
    input  wire         first_generation,
    input  wire         long_frame,
    input  wire         self_test,
    input  wire         rrc,
    input  wire         invert_q,
    input  wire [31:0]  chip_step,
    input  wire [31:0]  carrier_step,
    output wire         busy,
    output wire         sample_valid,
    output wire [15:0]  i,
    output wire [15:0]  q
);
    localparam integer WIDTH = $clog2(CLOCKS_PER_SAMPLE);
    localparam integer LAST = CLOCKS_PER_SAMPLE - 1;

    reg             loading = 1'b0;
    reg [7:0]       address = 8'd0;
    reg             start = 1'b0;
    reg [WIDTH-1:0] divider = 0;
    wire            ready;
    wire            modulating;
    wire            tick = divider == LAST[WIDTH-1:0];

    always @(posedge clock) begin
        divider <= tick ? 0 : divider + 1'b1;
        loading <= loading ? ~&address : send && !busy;
        address <= loading ? address + 8'd1 : 8'd0;
        start   <= loading && &address;
        if (reset) begin
            loading <= 1'b0;
            start   <= 1'b0;
        end
    end

    assign busy = loading || start || modulating;

    sar406_modulator modulator (
        .clock           (clock),
        .reset           (reset),
        .message_write   (loading),
        .message_address (address),
        .message_bit     (message[~address]),
        .start           (start),
        .first_generation(first_generation),
        .long_frame      (long_frame),
        .self_test       (self_test),
        .rrc             (rrc),
        .invert_q        (invert_q),
        .chip_step       (chip_step),
        .carrier_step    (carrier_step),
        .sample_enable   (tick && ready),
        .ready           (ready),
        .busy            (modulating),
        .sample_valid    (sample_valid),
        .i               (i),
        .q               (q)
    );
endmodule
