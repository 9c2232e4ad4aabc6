// What is proved of sar406_axi. This text goes inside its top module.

reg begun = 0;
reg was_reset = 0;
always @(posedge aclk) begin
    begun <= 1;
    was_reset <= !aresetn;
end

// A channel's source, once it has made an offer, must keep that very offer until it is taken.
`define STALLED(name, valid, ready, payload) \
    reg name``_stalled = 0; \
    reg [63:0] name``_payload = 0; \
    always @(posedge aclk) begin \
        name``_stalled <= valid && !ready && aresetn; \
        name``_payload <= payload; \
    end \
    wire name``_kept = !name``_stalled || (valid && name``_payload == payload);

`ifdef write_channels
`STALLED(aw, s_axi_awvalid, s_axi_awready, s_axi_awaddr)
`STALLED(w, s_axi_wvalid, s_axi_wready, {s_axi_wdata, s_axi_wstrb})
`STALLED(b, s_axi_bvalid, s_axi_bready, s_axi_bresp)
// Addresses and data that have been taken and not yet answered.
reg [1:0] addresses = 0;
reg [1:0] data = 0;
reg [1:0] kept_waiting = 0;
// The manager is not relied on: the claims hold for as long as it keeps its side of the rules.
reg manager_erred = 0;
wire answered = s_axi_bvalid && s_axi_bready;
always @(posedge aclk) begin
    addresses <= aresetn ? addresses + (s_axi_awvalid && s_axi_awready) - answered : 0;
    data <= aresetn ? data + (s_axi_wvalid && s_axi_wready) - answered : 0;
    kept_waiting <= aresetn && s_axi_awvalid && s_axi_wvalid && !s_axi_awready && !s_axi_bvalid
        && !control$hold ? kept_waiting + 1 : 0;
    manager_erred <= aresetn && (manager_erred || !aw_kept || !w_kept);
end
always @* if (!manager_erred) begin
    assert (b_kept);
    // One response for each write, never before both its halves, and never late.
    assert (addresses == s_axi_bvalid && data == s_axi_bvalid);
    assert (kept_waiting < 2);
    if (was_reset || !begun) assert (!s_axi_bvalid);
end
`endif

`ifdef read_channels
`STALLED(r, s_axi_rvalid, s_axi_rready, {s_axi_rdata, s_axi_rresp})
reg [1:0] reads = 0;
always @(posedge aclk)
    reads <= aresetn ? reads + (s_axi_arvalid && s_axi_arready) - (s_axi_rvalid && s_axi_rready) : 0;
always @* begin
    assert (r_kept);
    assert (reads == s_axi_rvalid);
    assert (s_axi_arready || s_axi_rvalid);
    if (was_reset || !begun) assert (!s_axi_rvalid);
end
`endif

`ifdef stream_channel
`STALLED(t, m_axis_tvalid, m_axis_tready, {m_axis_tdata, m_axis_tlast})
// TVALID may not wait for TREADY: once a burst has ended, what is left of it is soon on offer.
reg [2:0] withheld_for = 0;
always @(posedge aclk)
    withheld_for <= !stream$open && !stream$empty && !m_axis_tvalid ? withheld_for + 1 : 0;
always @* begin
    assert (t_kept);
    assert (withheld_for < 5);
    if (was_reset || !begun) assert (!m_axis_tvalid);
end
`endif

// The gate alone: the engine's verdicts are free here, and have tests and proofs of their own.
`ifdef gate
reg [1:0] arm_before = 0;
reg admitted = 0;
always @(posedge aclk) begin
    arm_before <= {arm_before, arm};
    admitted <= aresetn && (admitted || stream$open);
end
always @* begin
    if (stream$open) assert (engine$passed && !engine$checking && (engine$harmless || arm_before[1]));
    if (!admitted) assert (stream$empty && !m_axis_tvalid);
end
`endif
