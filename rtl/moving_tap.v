// A shift register that is read at a moving tap. Each bit has a vector of its own, which is the form
// that synthesis turns into shift-register LUTs.
module firbank_moving_tap #(
    parameter integer WIDTH = 1,
    parameter integer DEPTH = 2
) (
    input  wire                     clk,
    input  wire                     shift,
    input  wire [WIDTH-1:0]         newest,
    input  wire [$clog2(DEPTH)-1:0] age,    // 0 is the word that was shifted in last
    output wire [WIDTH-1:0]         word
);
    genvar i;
    generate
        for (i = 0; i < WIDTH; i = i + 1) begin : bits
            reg [DEPTH-1:0] line;
            initial line = {DEPTH{1'b0}};
            always @(posedge clk) if (shift) line <= {line[DEPTH-2:0], newest[i]};
            assign word[i] = line[age];
        end
    endgenerate
endmodule
