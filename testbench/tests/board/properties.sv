// What is proved of the front end. This text goes inside its top module, where the pins are in
// scope, and deeper signals by their paths. The macros ON_TIME, PAUSE and LOCKOUT are in clocks.
//
// A lemma ties the gateware's own registers to the monitors, so that induction can succeed. Lemmas
// are proved too, never assumed.

// Monitors of the pin: how long it was high, or low, before this clock.
reg [31:0] high_for = 0;
reg [31:0] low_for = `LOCKOUT;
reg was_cut = 0;
reg begun = 0;
always @(posedge clock) begin
    begun <= 1;
    high_for <= tx_enable ? high_for + 1 : 0;
    low_for <= tx_enable ? 0 : low_for + (low_for < `LOCKOUT);
    if (tx_enable) was_cut <= high_for == `ON_TIME - 1;
end
wire paused_enough = low_for >= (was_cut ? `LOCKOUT : `PAUSE);

`ifdef on_time
always @* if (tx_enable) assert (high_for < `ON_TIME);
`endif

`ifdef pause
always @* if (tx_enable && high_for == 0) assert (paused_enough);
`endif

`ifdef watchdog_lemmas
wire [1:0] state = \station.watchdog.state$q ;
wire [28:0] elapsed = \station.watchdog.elapsed$q ;
always @* begin
    assert (tx_enable == (state == 1));
    case (state)
        0: assert (paused_enough);
        1: assert (elapsed == high_for && elapsed < `ON_TIME);
        2: assert (elapsed == low_for && elapsed < `PAUSE && !was_cut);
        3: assert (elapsed <= low_for && elapsed < `LOCKOUT);
    endcase
end
`endif

// From power-up, and from one sample after transmitter enable falls, every output is at zero.
`ifdef silence
reg [24:0] enabled_lately = 0;
reg [1:0] one_bit_before;
always @(posedge clock) begin
    enabled_lately <= {enabled_lately, tx_enable};
    one_bit_before <= {sigma_delta_i, sigma_delta_q};
end
always @* begin
    if (enabled_lately == 0) assert (dac_i == 14'h2000 && dac_q == 14'h2000);
    if (begun && !enabled_lately[0]) assert ({sigma_delta_i, sigma_delta_q} == ~one_bit_before);
end
`endif

// Each transmission uses up one `go` from the sequencer, and there is none in reset.
`ifdef idle
reg asked = 0;
reg requested = 0;
reg [2:0] in_reset = 0;
always @(posedge clock) begin
    asked <= \station.sequencer$go || (asked && !\station.control$transmit );
    requested <= \station.control$transmit ;
    in_reset <= {in_reset, \station.inputs$reset };
end
always @* begin
    if (\station.control$transmit && !requested) assert (asked);
    if (tx_enable) assert (requested && !in_reset[2]);
`ifdef idle_lemmas
    if (\station.control.state$q == 1) assert (asked);
`endif
end
`endif

// The SX1255 is out of reset only with transmitter enable, which any fault drops within two clocks.
`ifdef radio
reg [1:0] faulty = 0;
always @(posedge clock) faulty <= {faulty, setup$fault != 0 && \station.control$transmit };
always @* begin
    assert (radio_reset == !tx_enable);
    if (faulty[1]) assert (!tx_enable);
end
`endif

// The samples are zeroed whenever the dry flag changes, so those that stand were made under it. And
// with that flag and transmitter enable together, they are zero. The properties `silence` and `radio`
// say that without transmitter enable nothing reaches a pin.
`ifdef dry
reg was_dry = 0;
always @(posedge clock) was_dry <= \station.engine$dry ;
wire is_zero = station$i == 0 && station$q == 0;
always @* begin
    if (\station.engine$dry != was_dry) assert (is_zero);
    if (\station.engine$dry && tx_enable) assert (is_zero);
end
`endif

// Nothing is transmitted until both power-up checks are over, nor ever unless both had then passed.
// This is only their gate: that the checks notice faults is shown by simulation.
`ifdef checked
reg judged = 0;
reg sound = 0;
always @(posedge clock) if (!judged && !\station.engine$checking && !\station.program_check$running ) begin
    judged <= 1;
    sound <= \station.engine$passed && \station.program_check$passed ;
end
always @* begin
    if (tx_enable) assert (sound);
`ifdef checked_lemmas
    assert (judged == \station.checked$q && sound == \station.passed$q && (judged || !sound));
`endif
end
`endif

// What the other properties call reset and armed follow the pins within three clocks.
`ifdef pins
reg [2:0] pressed = 0;
reg [2:0] jumper_in = 0;
always @(posedge clock) begin
    pressed <= {pressed, !reset_n};
    jumper_in <= {jumper_in, !arm_n};
end
always @* begin
    if (pressed[2] || !begun) assert (\station.inputs$reset );
    if (!jumper_in[2]) assert (!\station.inputs$armed );
end
`endif
