// Sends each burst in vectors/ through both tops, and stops at the first sample that differs from
// the model's. It prints PASS, or else ends with $fatal.
//
// Whole bursts and the power-up check take ten million clocks. That is seconds under Verilator, and
// ten minutes under an event-driven simulator, where by default only the start of each burst is
// run, and the check is skipped. +whole runs everything there too.
`timescale 1ns / 1ps
`include "sar406_axi.vh"

module sar406_tb;
    localparam integer BURSTS = @BURSTS@;
    localparam integer MOST_SAMPLES = @MOST_SAMPLES@;
    localparam integer LAST_WORD = @LAST_WORD@;
    // The message starts within the first 7000 samples of every other burst.
    localparam integer INTO_THE_MESSAGE = 7000;
    localparam integer A_FEW = 300;
    // Nothing that works keeps a sample or a bus transfer waiting for longer than this.
    localparam integer PATIENCE_CLOCKS = 1000;
    localparam integer CHECK_CLOCKS = 5000000;
    localparam [1:0] OKAY = 2'b00, SLVERR = 2'b10;

    // One burst: its registers by address, with the bare core's signature last, and its samples.
    reg [31:0] registers [0:LAST_WORD];
    reg [31:0] expected [0:MOST_SAMPLES-1];
    reg [8*32-1:0] file;
    integer length, compared, waited;
    reg whole;

    function [31:0] register(input [31:0] offset);
        register = registers[offset / 4];
    endfunction

    // ---------------------------------------------------------------- The bare core

    reg core_clock = 0, core_reset = 0, send = 0;
    reg [255:0] message = 0;
    reg [31:0] mode = 0, chip_step = 0, carrier_step = 0;
    wire busy, sample_valid;
    wire [15:0] i, q;

    sar406_example #(.CLOCKS_PER_SAMPLE(20)) example (
        .clock(core_clock), .reset(core_reset), .send(send), .message(message),
        .first_generation(|(mode & `SAR406_MODE_FIRST_GENERATION)),
        .long_frame(|(mode & `SAR406_MODE_LONG_FRAME)),
        .self_test(|(mode & `SAR406_MODE_SELF_TEST)),
        .rrc(|(mode & `SAR406_MODE_RRC)),
        .invert_q(|(mode & `SAR406_MODE_INVERT_Q)),
        .chip_step(chip_step), .carrier_step(carrier_step),
        .busy(busy), .sample_valid(sample_valid), .i(i), .q(q)
    );

    // Each top has a clock of its own, which runs only while that top is being tested.
    task core_tick;
        begin
            #5 core_clock = 1;
            #5 core_clock = 0;
            be_patient;
        end
    endtask

    task test_core(input integer burst, input integer most);
        integer n;
        begin
            $sformat(file, "vectors/%0d_modulator.hex", burst);
            $readmemh(file, expected, 0, length - 1);
            check_file(registers[LAST_WORD]);
            for (n = 0; n < 8; n = n + 1)
                message = {message[223:0], register(`SAR406_MESSAGE_0 + 4 * n)};
            mode = register(`SAR406_MODE);
            chip_step = register(`SAR406_CHIP_STEP);
            carrier_step = register(`SAR406_CARRIER_STEP);
            send = 1;
            core_tick;
            send = 0;
            while (busy !== 1'b0 && (whole || compared < most)) begin
                core_tick;
                if (sample_valid !== 1'b0) compare({q, i});
            end
            finish_burst;
            core_reset = 1;
            core_tick;
            core_reset = 0;
        end
    endtask

    // ---------------------------------------------------------------- The AXI block

    reg aclk = 0, aresetn = 0, awvalid = 0, wvalid = 0, arvalid = 0, tready = 0;
    reg [11:0] address = 0;
    reg [31:0] wdata = 0, value;
    reg [15:0] noise = 1;
    wire awready, wready, bvalid, arready, rvalid, tlast, tvalid, irq;
    wire [1:0] bresp, rresp;
    wire [31:0] rdata, tdata;

    sar406_axi axi (
        .aclk(aclk), .aresetn(aresetn),
        .s_axi_awaddr(address), .s_axi_awprot(3'b000), .s_axi_awvalid(awvalid), .s_axi_awready(awready),
        .s_axi_wdata(wdata), .s_axi_wstrb(4'b1111), .s_axi_wvalid(wvalid), .s_axi_wready(wready),
        .s_axi_bresp(bresp), .s_axi_bvalid(bvalid), .s_axi_bready(1'b1),
        .s_axi_araddr(address), .s_axi_arprot(3'b000), .s_axi_arvalid(arvalid), .s_axi_arready(arready),
        .s_axi_rdata(rdata), .s_axi_rresp(rresp), .s_axi_rvalid(rvalid), .s_axi_rready(1'b1),
        .m_axis_tdata(tdata), .m_axis_tlast(tlast), .m_axis_tvalid(tvalid), .m_axis_tready(tready),
        .arm(1'b0), .irq(irq)
    );

    task axi_tick;
        reg [2:0] taken;
        begin
            taken = {awready, wready, arready};
            #5 aclk = 1;
            #5 aclk = 0;
            {awvalid, wvalid, arvalid} = {awvalid, wvalid, arvalid} & ~taken;
            be_patient;
        end
    endtask

    task write(input [31:0] offset, input [31:0] data);
        begin
            {address, wdata, awvalid, wvalid} = {offset[11:0], data, 2'b11};
            while (bvalid !== 1'b1) axi_tick;
            if (bresp !== OKAY) $fatal(1, "FAIL: the write to %h got response %b", offset, bresp);
            axi_tick;
        end
    endtask

    // Leaves what was read in `value`.
    task read(input [31:0] offset, input [1:0] response);
        begin
            {address, arvalid} = {offset[11:0], 1'b1};
            waited = 0;
            while (rvalid !== 1'b1) axi_tick;
            if (rresp !== response) $fatal(1, "FAIL: the read of %h got response %b", offset, rresp);
            value = rdata;
            axi_tick;
        end
    endtask

    task expect_register(input [31:0] offset, input [31:0] right);
        begin
            read(offset, OKAY);
            if (value !== right) $fatal(1, "FAIL: register %h holds %h, not %h", offset, value, right);
        end
    endtask

    task power_up;
        integer reads;
        begin
            axi_tick;
            aresetn = 1;
            if (!whole) begin
                // Only a simulator can do this.
                axi.engine.check.sound$q = 1;
                axi.engine.check.over$q = 1;
                axi_tick;
            end
            expect_register(`SAR406_ID, `SAR406_IDENTITY);
            read(32'hFFC, SLVERR);
            value = `SAR406_STATUS_CHECKING;
            for (reads = 0; value == `SAR406_STATUS_CHECKING && reads < CHECK_CLOCKS / 2; reads = reads + 1)
                read(`SAR406_STATUS, OKAY);
            expect_register(`SAR406_STATUS, `SAR406_STATUS_CHECK_PASSED);
            write(`SAR406_IRQ_ENABLE, `SAR406_IRQ_STATUS_SENT | `SAR406_IRQ_STATUS_WITHHELD);
            $display("power-up check: %0s", whole ? "passed" : "skipped");
        end
    endtask

    task test_axi(input integer burst, input integer most);
        integer n;
        reg stopped, ended;
        begin
            $sformat(file, "vectors/%0d_axi.hex", burst);
            $readmemh(file, expected, 0, length - 1);
            check_file(register(`SAR406_SIGNATURE));
            for (n = `SAR406_MODE; n <= `SAR406_CARRIER_STEP; n = n + 4) write(n, register(n));
            for (n = `SAR406_GAIN_I; n <= `SAR406_DC_Q; n = n + 4) write(n, register(n));
            for (n = `SAR406_MESSAGE_0; n <= `SAR406_MESSAGE_7; n = n + 4) write(n, register(n));
            write(`SAR406_CONTROL, `SAR406_CONTROL_START);
            {stopped, ended} = 2'b00;
            while (!ended) begin
                // The receiver takes a sample in one clock of sixteen, at random.
                noise = {noise[14:0], noise[15] ^ noise[14] ^ noise[12] ^ noise[3]};
                tready = noise[3:0] == 0;
                if (tready && tvalid !== 1'b0) begin
                    compare(tdata);
                    ended = tlast;
                end
                axi_tick;
                tready = 0;
                if (!whole && compared == most && !stopped) begin
                    write(`SAR406_CONTROL, `SAR406_CONTROL_STOP);
                    stopped = 1;
                end
            end
            while (irq !== 1'b1) axi_tick;
            if (whole) begin
                expect_register(`SAR406_SIGNATURE, register(`SAR406_SIGNATURE));
                expect_register(`SAR406_SAMPLE_COUNT, length);
            end
            expect_register(`SAR406_STATUS, `SAR406_STATUS_CHECK_PASSED
                            | (whole ? `SAR406_OUTCOME_SENT : `SAR406_OUTCOME_STOPPED));
            write(`SAR406_IRQ_STATUS, `SAR406_IRQ_STATUS_SENT | `SAR406_IRQ_STATUS_WITHHELD);
            finish_burst;
        end
    endtask

    // ---------------------------------------------------------------- For both

    task be_patient;
        begin
            waited = waited + 1;
            if (waited > PATIENCE_CLOCKS) $fatal(1, "FAIL: %0s: stuck after %0d samples", file, compared);
        end
    endtask

    task compare(input [31:0] word);
        begin
            if (compared >= length) $fatal(1, "FAIL: %0s: the burst is too long", file);
            if (word !== expected[compared])
                $fatal(1, "FAIL: %0s: sample %0d is %h, not %h", file, compared, word, expected[compared]);
            compared = compared + 1;
            waited = 0;
        end
    endtask

    task finish_burst;
        begin
            if (whole && compared != length) $fatal(1, "FAIL: %0s: the burst is too short", file);
            $display("%0s: %0d of %0d samples compared, all equal", file, compared, length);
            compared = 0;
        end
    endtask

    // A run that stops early would miss a change in the rest of the file, so all of it is held to the
    // model's signature. This is also how to work out SIGNATURE: zlib's CRC-32, low byte first.
    reg [31:0] crc_table [0:255];

    task check_file(input [31:0] signature);
        integer n;
        reg [31:0] crc;
        begin
            crc = ~32'd0;
            for (n = 0; n < length && !whole; n = n + 1) begin
                crc = crc ^ expected[n];
                repeat (4) crc = crc_table[crc[7:0]] ^ (crc >> 8);
            end
            if (!whole && ~crc !== signature) $fatal(1, "FAIL: %0s: a sample differs from the model's", file);
        end
    endtask

    integer burst, entry;
    initial begin
`ifdef VERILATOR
        whole = 1;
`else
        whole = $test$plusargs("whole");
`endif
        for (entry = 0; entry < 256; entry = entry + 1) begin
            value = entry;
            repeat (8) value = (value >> 1) ^ (value[0] ? 32'hEDB88320 : 32'h0);
            crc_table[entry] = value;
        end
        {compared, waited} = 0;
        file = "power-up";
        power_up;
        for (burst = 0; burst < BURSTS; burst = burst + 1) begin
            $sformat(file, "vectors/%0d_registers.hex", burst);
            $readmemh(file, registers);
            length = register(`SAR406_SAMPLE_COUNT);
            if ((length > A_FEW) !== 1'b1) $fatal(1, "FAIL: cannot read %0s", file);
            test_core(burst, burst % 2 == 0 ? INTO_THE_MESSAGE : A_FEW);
            test_axi(burst, A_FEW);
        end
        $display("PASS");
        $finish;
    end
endmodule
