// AXI4-Stream wrapper for firbank. The core cannot be stalled at its output, so a sample is let in
// only while a FIFO has room for all the outputs that are, or will then be, on their way.
// The file's name is fixed, whatever the module's.
/* verilator lint_off DECLFILENAME */
module firbank_axis (
    input  wire aclk,
    input  wire aresetn,                     // synchronous; also empties the FIFO
    input  wire s_axis_tvalid,
    output wire s_axis_tready,
    // The bits that pad the sample to whole bytes are not read.
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [@IN_BITS@-1:0] s_axis_tdata,       // the sample in the low @WIDTH@ bits
    /* verilator lint_on UNUSEDSIGNAL */
    output wire m_axis_tvalid,
    input  wire m_axis_tready,
    output wire [@K@*@OUT_BITS@-1:0] m_axis_tdata      // sign-extended words, filter 0 in the low bits
);
    localparam integer K = @K@, OUT_WIDTH = @OUT_WIDTH@, OUT_BITS = @OUT_BITS@;
    localparam integer ADDRESS = @ADDRESS@;
    // The most words that may be waiting when a sample is let in.
    localparam [ADDRESS:0] LIMIT = @LIMIT@;

    reg [K*OUT_WIDTH-1:0] fifo [0:(1<<ADDRESS)-1];
    reg [ADDRESS:0] head, tail;
    initial {head, tail} = 0;
    wire [ADDRESS:0] waiting = tail - head;
    wire room = waiting <= LIMIT;
    wire in_ready, out_valid;
    wire [K*OUT_WIDTH-1:0] out_data;

    firbank core (
        .clk(aclk), .rst(!aresetn),
        .in_valid(s_axis_tvalid && room), .in_ready(in_ready), .in_data(s_axis_tdata[@WIDTH@-1:0]),
        .out_valid(out_valid), .out_data(out_data)
    );

    assign s_axis_tready = in_ready && room;
    assign m_axis_tvalid = aresetn && waiting != 0;

    always @(posedge aclk) begin
        if (out_valid) fifo[tail[ADDRESS-1:0]] <= out_data;
        if (out_valid) tail <= tail + 1'b1;
        if (m_axis_tvalid && m_axis_tready) head <= head + 1'b1;
        if (!aresetn) {head, tail} <= 0;
    end

    wire [K*OUT_WIDTH-1:0] oldest = fifo[head[ADDRESS-1:0]];
    genvar k;
    generate
        for (k = 0; k < K; k = k + 1) begin : words
            assign m_axis_tdata[k*OUT_BITS+:OUT_WIDTH] = oldest[k*OUT_WIDTH+:OUT_WIDTH];
            if (OUT_BITS > OUT_WIDTH) begin : extend
                assign m_axis_tdata[k*OUT_BITS+OUT_WIDTH+:OUT_BITS-OUT_WIDTH] =
                    {(OUT_BITS - OUT_WIDTH){oldest[(k+1)*OUT_WIDTH-1]}};
            end
        end
    endgenerate
endmodule
/* verilator lint_on DECLFILENAME */
