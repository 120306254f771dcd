// A delay line and our ports around the sums that da4ml built.
module firbank (
    input  wire clk, rst, in_valid,
    output wire in_ready,
    input  wire [@WIDTH@-1:0] in_data,
    output reg  out_valid = 1'b0,
    output wire [@K@*@OUT_WIDTH@-1:0] out_data
);
    reg  [@M@*@WIDTH@-1:0] line = 0;
    wire [@M@*@WIDTH@-1:0] window = {line, in_data};
    reg  [$clog2(@STAGES@+1)-1:0] fill = 0;
    wire full = fill == @STAGES@;
    assign in_ready = 1'b1;

    always @(posedge clk) begin
        if (in_valid) line <= window;
        if (rst) fill <= 0; else if (in_valid && !full) fill <= fill + 1'b1;
        out_valid <= !rst && in_valid && full;
    end

    peer_wrapper sums (.clk(clk), .ce(in_valid), .model_inp(window), .model_out(out_data));
endmodule
