// One multiply-accumulate unit in a @SLICE@ slice (AMD @GUIDE@): p = a * b + addend. A register
// follows a and b, the product and the sum, so p comes three enabled clocks after a and b.
module firbank_mac #(
    // Where the addend enters: 0 nowhere, 1 by the cascade (one clock before p), 2 by the C port (two).
    parameter [1:0] ADDEND = 2'd0,
    // 1: add to p itself, and to the addend only in the clock after restart was high.
    parameter [0:0] ACCUMULATE = 1'b0
) (
    input  wire        clk,
    input  wire        ce,       // enables every register but a's
    input  wire        ce_a,
    input  wire        restart,
    input  wire [29:0] a,        // the multiplier takes the low @A_BITS@ bits
    input  wire [17:0] b,
    input  wire [47:0] addend,
    output wire [47:0] p,
    output wire [47:0] pcout     // p again, for the next slice's cascade only
);
    // The Z multiplexer: 000 is 0, 001 PCIN, 010 P and 011 C. X and Y carry the product.
    localparam [2:0] Z_ADDEND = ADDEND == 2'd0 ? 3'b000 : ADDEND == 2'd1 ? 3'b001 : 3'b011;
    wire [2:0] z = ACCUMULATE && !restart ? 3'b010 : Z_ADDEND;

    // The slice's other outputs have no use here.
    /* verilator lint_off PINMISSING */
    @SLICE@ #(
        .USE_MULT("MULTIPLY"), @NO_PREADDER@,
        .AREG(1), .ACASCREG(1), .BREG(1), .BCASCREG(1), .MREG(1), .PREG(1),
        .CREG(ADDEND == 2'd2 ? 1 : 0), .OPMODEREG(ACCUMULATE ? 1 : 0),
        .DREG(0), .ADREG(0), .INMODEREG(0), .ALUMODEREG(0), .CARRYINREG(0), .CARRYINSELREG(0)
    ) slice (
        .CLK(clk), .A(a), .B(b), .D(@A_BITS@'d0), .P(p), .PCOUT(pcout),
        .C(ADDEND == 2'd2 ? addend : 48'd0), .PCIN(ADDEND == 2'd1 ? addend : 48'd0),
        .OPMODE({@W_ZERO@z, 4'b0101}), .ALUMODE(4'b0000), .INMODE(5'b00000),
        .CARRYIN(1'b0), .CARRYINSEL(3'b000),
        .ACIN(30'd0), .BCIN(18'd0), .CARRYCASCIN(1'b0), .MULTSIGNIN(1'b0),
        .CEA2(ce_a), .CEB2(ce), .CEM(ce), .CEP(ce), .CEC(ADDEND == 2'd2 && ce), .CECTRL(ACCUMULATE && ce),
        .CEA1(1'b0), .CEB1(1'b0), .CED(1'b0), .CEAD(1'b0),
        .CEALUMODE(1'b0), .CECARRYIN(1'b0), .CEINMODE(1'b0),
        .RSTA(1'b0), .RSTB(1'b0), .RSTC(1'b0), .RSTD(1'b0), .RSTM(1'b0), .RSTP(1'b0),
        .RSTCTRL(1'b0), .RSTALUMODE(1'b0), .RSTALLCARRYIN(1'b0), .RSTINMODE(1'b0)
    );
    /* verilator lint_on PINMISSING */
endmodule
