// Gives a design five pins, whatever its width, and a register on every port, so that place and
// route times the design's own paths and the ones to its neighbours' registers.
module firbank_timing #(
    parameter IN_BITS  = 12,  // width of in_data
    parameter OUT_BITS = 16   // width of out_data: all the filters
) (
    input  wire clk,
    input  wire rst_pin,
    input  wire valid_pin,
    input  wire data_pin,
    output wire signature_pin
);
    reg                rst;
    reg                in_valid;
    reg [IN_BITS-1:0]  in_data;
    wire               in_ready;
    wire               out_valid;
    wire [OUT_BITS-1:0] out_data;

    firbank bank (
        .clk(clk), .rst(rst),
        .in_valid(in_valid), .in_ready(in_ready), .in_data(in_data),
        .out_valid(out_valid), .out_data(out_data)
    );

    // Each output bit enters the signature at its own place, so every bit reaches the pin, equal
    // bits do not cancel, and no path of the wrapper has more than one LUT.
    reg [OUT_BITS+1:0] outputs;
    reg [OUT_BITS+1:0] signature;

    always @(posedge clk) begin
        rst       <= rst_pin;
        in_valid  <= valid_pin;
        in_data   <= {in_data[IN_BITS-2:0], data_pin};
        outputs   <= {in_ready, out_valid, out_data};
        signature <= {signature[OUT_BITS:0], 1'b0} ^ outputs;
    end

    assign signature_pin = signature[OUT_BITS+1];
endmodule
