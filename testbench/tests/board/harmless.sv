
// An unarmed board transmits only while the core holds a self-test or a test-coded message. The
// loader and its interlock are inside this proof; the memory that they read, and all that commands
// them, may do anything. The message is watched where the core's own memory takes it.
`ifdef harmless
reg [1:66] held = 0;
wire [7:0] address = \station.engine.modulator.message$write_address ;
integer n;
always @(posedge clock) if (\station.engine.modulator.message$write && !\station.engine.modulator.message$locked )
    for (n = 1; n <= 66; n = n + 1) if (address == n - 1) held[n] <= \station.engine.modulator.message$write_bit ;

// The core latches its settings as it starts.
wire core_busy = \station.engine.modulator.busy ;
wire is_fgb = core_busy ? \station.engine.modulator.held_first_generation$q : \station.engine.modulator.first_generation ;
wire self_test_codes = core_busy ? \station.engine.modulator.held_self_test$q : \station.engine.modulator.self_test ;

// C/S T.001 2.2.4 and annex A; C/S T.018 table 3.1.
wire self_test_sync = held[1:24] == 24'hFFFED0;
wire normal_sync = held[1:24] == 24'hFFFE2F;
wire test_protocol = held[37:39] == 3'b111 || (!held[26] && held[37:42] == 6'b110111);
wire elt_dt = !held[26] && held[37:40] == 4'b1001;
wire elt_dt_test = elt_dt && (held[43:66] == 0 || &held[43:66]);
wire holds_harmless = is_fgb
    ? self_test_sync || (normal_sync && (test_protocol || elt_dt_test))
    : self_test_codes || held[43];

// Transmitter enable follows by two clocks.
reg [1:0] permitted = 0;
always @(posedge clock) permitted <= {permitted, holds_harmless || \station.inputs$armed };
always @* if (tx_enable) assert (permitted[1]);

`ifdef loader_lemmas
localparam SETTINGS = 2, MESSAGE = 3, OUTPUT = 4;
wire [2:0] stage = \station.engine.loader.reader.state$q ;
wire [8:0] position = \station.engine.loader.reader.position$q ;
wire [7:0] fetched = \station.engine.loader.reader.message_number$q ;
wire fetching = \station.engine.loader.reader.message_valid$q ;
wire writing = \station.engine.loader.message_write ;
wire fgb_flag = \station.engine.loader.first_generation ;
// How many bits of this load are in the core and judged, up to 66.
wire [7:0] judged = stage == SETTINGS ? 0 : stage != MESSAGE || fetched > 68 ? 66 : fetched < 2 ? 0 : fetched - 2;
wire [22:0] earlier = \station.engine.loader.interlock.earlier$q ;
wire test_coded = \station.engine.loader.interlock.is_test_coded$q ;
always @* begin
    case (stage)
        0: assert (!fetching && !writing);
        1: assert (!fetching && !writing && position == 0);
        SETTINGS: assert (!fetching && !writing && fetched == 0 && position <= 72);
        MESSAGE: begin
            assert (fetched < 250 && position == 73 + fetched);
            assert (fetching == (fetched >= 1) && writing == (fetched >= 2));
        end
        OUTPUT: begin
            assert (fetched == 250 && position >= 323 && position <= 440);
            assert (fetching == (position == 323) && writing == (position <= 324));
        end
        default: assert (0);
    endcase
    if (writing) assert (address == position - 75);
    if (stage >= SETTINGS) assert (!core_busy);
    assert (is_fgb == fgb_flag && self_test_codes == \station.engine.loader.self_test );

    if (judged < 66) assert (((earlier ^ (held >> (66 - judged))) & ~({66{1'b1}} << judged) & 23'h7FFFFF) == 0);
    if (judged >= 24 && \station.engine.loader.interlock.has_self_test_sync$q ) assert (self_test_sync);
    if (judged >= 24 && \station.engine.loader.interlock.has_normal_sync$q ) assert (normal_sync);
    if (!fgb_flag && judged >= 43 && test_coded) assert (held[43]);
    if (fgb_flag && judged >= 42 && \station.engine.loader.interlock.is_elt_dt$q ) assert (elt_dt);
    if (fgb_flag && judged >= 42 && test_coded) assert (test_protocol || (judged == 66 && elt_dt_test));
    if (stage != SETTINGS && stage != MESSAGE && \station.engine.loader.harmless ) assert (holds_harmless);
end
`endif
`endif
