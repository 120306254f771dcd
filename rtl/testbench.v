// Self-checking test bench for firbank. It offers the samples with random gaps, compares every
// output with the reference convolution, and prints PASS or stops with an error.
//
// Define FIRBANK_AXIS to test through the AXI4-Stream wrapper, with random back-pressure.
module firbank_tb #(
    parameter SAMPLE_FILE = "@SAMPLE_FILE@",
    parameter EXPECTED_FILE = "@EXPECTED_FILE@",
    // 0 only raises `passed`, so that several test benches can run side by side.
    parameter [0:0] FINISH = 1'b1
);
    localparam integer K = @K@, WIDTH = @WIDTH@, OUT_WIDTH = @OUT_WIDTH@;
    localparam integer SAMPLES = @SAMPLES@, OUTPUTS = @OUTPUTS@;
    localparam integer LATENCY = @LATENCY@, CLOCKS_PER_SAMPLE = @CLOCKS_PER_SAMPLE@;

    reg [WIDTH-1:0] samples [0:SAMPLES-1];
    reg [OUT_WIDTH-1:0] expected [0:OUTPUTS*K-1];
    initial $readmemh(SAMPLE_FILE, samples);
    initial $readmemh(EXPECTED_FILE, expected);

    reg clk = 1'b0, passed = 1'b0;
    // Any time unit will do. AMD's models bring 1 ps, and hold their registers for the first 100 ns.
    initial begin
        #200000;
        while (!passed) #5000 clk = !clk;
        if (FINISH) $finish;
    end

    integer taken = 0, seen = 0, idle = 0, k;
    reg [31:0] noise = 32'd1;
    reg in_valid = 1'b0;
    wire in_ready, out_valid;
    // Rubbish while there is no sample, and zeros after the last to push the last outputs out.
    wire [WIDTH-1:0] in_data = !in_valid ? noise[WIDTH-1:0] : taken < SAMPLES ? samples[taken] : {WIDTH{1'b0}};

`ifdef FIRBANK_AXIS
    localparam integer IN_BITS = (WIDTH + 7) / 8 * 8, STRIDE = (OUT_WIDTH + 7) / 8 * 8;
    wire [IN_BITS+WIDTH-1:0] padded = {{IN_BITS{1'b0}}, in_data};
    wire [K*STRIDE-1:0] out_data;
    // Mostly ready, but for long stretches hardly ever.
    wire out_ready = seen[5] ? noise[20:17] == 4'd0 : noise[18:17] != 2'd0;
    firbank_axis dut (
        .aclk(clk), .aresetn(1'b1),
        .s_axis_tvalid(in_valid), .s_axis_tready(in_ready), .s_axis_tdata(padded[IN_BITS-1:0]),
        .m_axis_tvalid(out_valid), .m_axis_tready(out_ready), .m_axis_tdata(out_data)
    );
`else
    localparam integer STRIDE = OUT_WIDTH;
    wire [K*STRIDE-1:0] out_data;
    wire out_ready = 1'b1;
    firbank dut (
        .clk(clk), .rst(1'b0),
        .in_valid(in_valid), .in_ready(in_ready), .in_data(in_data),
        .out_valid(out_valid), .out_data(out_data)
    );
`endif

    always @(posedge clk) begin
        noise <= noise * 32'd1664525 + 32'd1013904223;
        if (in_valid && in_ready) taken <= taken + 1;
        // An offer stands until it is taken; none is made past what the latency calls for.
        if (!in_valid || in_ready)
            in_valid <= noise[31:30] != 2'd0 && taken + (in_valid ? 1 : 0) < SAMPLES + LATENCY;
        idle <= in_valid && in_ready || out_valid ? 0 : idle + 1;
        if (idle > CLOCKS_PER_SAMPLE + 1000) $fatal(1, "FAIL firbank: stuck after %0d outputs", seen);
        if (out_valid && out_ready && !passed) begin
            for (k = 0; k < K; k = k + 1)
                if (out_data[k*STRIDE+:OUT_WIDTH] !== expected[seen*K+k] || ^expected[seen*K+k] === 1'bx)
                    $fatal(1, "FAIL firbank: y[%0d] of filter %0d is %0d, expected %0d", seen, k,
                           $signed(out_data[k*STRIDE+:OUT_WIDTH]), $signed(expected[seen*K+k]));
            seen <= seen + 1;
            if (seen + 1 == OUTPUTS) begin
                $display("PASS firbank: %0d outputs of %0d filters", OUTPUTS, K);
                passed <= 1'b1;
            end
        end
    end
endmodule
