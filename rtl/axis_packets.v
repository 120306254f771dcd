
// Lets firbank_axis filter each packet on its own. After a packet's last transfer the core is fed
// zeros, until the packet's outputs are all out, its samples have left the filter, and the channels
// and the phase of resampling are back at their start. The outputs of those zeros are dropped.
/* verilator lint_off DECLFILENAME */
module firbank_axis_packets (
/* verilator lint_on DECLFILENAME */
    input  wire clk,
    input  wire rst,
    input  wire taken,      // the core takes a transfer
    input  wire last,       // it is the packet's last
    input  wire out_valid,  // the core gives an output
    input  wire drained,    // the FIFO is empty
    output reg  ended,      // the packet's last transfer has been taken, and the next must wait
    output wire flushing,   // the core needs more zeros
    output wire owed,       // the packet's samples so far call for another output
    output wire keep        // the core's output belongs to the packet
);
    // Every counter has this many bits, which is enough for the largest.
    localparam integer BITS = @COUNTER_BITS@;
    localparam [BITS-1:0] U = @U@, D = @D@, CHANNELS = @CHANNELS@;
    // A transfer moves on by TIMES samples of every channel, and by STEP channels more.
    localparam [BITS-1:0] IN_TIMES = @IN_TIMES@, IN_STEP = @IN_STEP@, OUT_TIMES = @OUT_TIMES@, OUT_STEP = @OUT_STEP@;
    // All is back at its start after PERIOD transfers, which give PERIOD_OUTPUTS outputs.
    localparam [BITS-1:0] PERIOD = @PERIOD@, PERIOD_OUTPUTS = @PERIOD_OUTPUTS@;
    // Transfers of zeros that empty the filter.
    localparam [BITS-1:0] WINDOW = @WINDOW@;

    // Output n of a channel belongs to a packet of T samples a channel if T*U - n*D is positive.
    // This is that number for the next output. T counts a sample as soon as channel 0 has it.
    reg [BITS-1:0] credit;
    reg [@CHANNEL_BITS@-1:0] in_room;      // channels that still lack the newest sample
    reg [@CHANNEL_BITS@-1:0] out_channel;  // the channel of the next output
    reg [@PHASE_BITS@-1:0] phase;          // transfers into the period
    reg [BITS-1:0] zeros;    // transfers of zeros that the filter still needs
    reg [BITS-1:0] in_core;  // the outputs of whole periods of input, less those that have come
    reg [BITS-1:0] to_drop;  // outputs of the last packet's zeros that are still to come
@if INITIAL
    initial {ended, credit, in_room, out_channel, phase, zeros, in_core, to_drop} = 0;
@end

    assign owed = !credit[BITS-1] && credit != 0;
    assign keep = out_valid && owed && to_drop == 0;
    assign flushing = owed || zeros != 0 || phase != 0;
    wire is_sample = taken && !ended;
    wire ends_period = taken && phase == PERIOD[@PHASE_BITS@-1:0] - 1'b1;
    wire [BITS-1:0] next_in_core = in_core + (ends_period ? PERIOD_OUTPUTS : 0) - (out_valid ? 1 : 0);

    // Each side has gone round the channels once more if its difference is negative.
    wire [BITS-1:0] in_left = {{(BITS-@CHANNEL_BITS@){1'b0}}, in_room} - IN_STEP;
    wire [BITS-1:0] out_left = CHANNELS - 1'b1 - OUT_STEP - {{(BITS-@CHANNEL_BITS@){1'b0}}, out_channel};
    wire in_wraps = in_left[BITS-1], out_wraps = out_left[BITS-1];
    wire [BITS-1:0] gained = !is_sample ? 0 : in_wraps ? IN_TIMES * U + U : IN_TIMES * U;
    wire [BITS-1:0] spent = !keep ? 0 : out_wraps ? OUT_TIMES * D + D : OUT_TIMES * D;

    always @(posedge clk) begin
        credit <= credit + gained - spent;
        in_core <= next_in_core;
        if (is_sample) in_room <= in_left[@CHANNEL_BITS@-1:0] + (in_wraps ? CHANNELS[@CHANNEL_BITS@-1:0] : 0);
        if (keep) out_channel <= out_channel + OUT_STEP[@CHANNEL_BITS@-1:0] - (out_wraps ? CHANNELS[@CHANNEL_BITS@-1:0] : 0);
        if (taken) phase <= ends_period ? 0 : phase + 1'b1;
        if (taken && zeros != 0) zeros <= zeros - 1'b1;
        if (out_valid && to_drop != 0) to_drop <= to_drop - 1'b1;
        if (is_sample && last) {ended, zeros} <= {1'b1, WINDOW};
        if (ended && !flushing && drained) begin
            {ended, credit, in_room, out_channel} <= 0;
            to_drop <= next_in_core;
        end
        if (rst) {ended, credit, in_room, out_channel, phase, zeros, in_core, to_drop} <= 0;
    end
endmodule
