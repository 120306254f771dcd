module @SLICE@ #(
    parameter USE_MULT = "MULTIPLY", AMULTSEL = "A", BMULTSEL = "B", USE_DPORT = "FALSE",
    parameter integer AREG = 1, ACASCREG = 1, BREG = 1, BCASCREG = 1, CREG = 1, DREG = 1, ADREG = 1, MREG = 1,
    parameter integer PREG = 1, OPMODEREG = 1, INMODEREG = 1, ALUMODEREG = 1, CARRYINREG = 1, CARRYINSELREG = 1
) (
    input wire CLK, CARRYIN, CARRYCASCIN, MULTSIGNIN,
    input wire CEA1, CEA2, CEB1, CEB2, CEC, CED, CEAD, CEM, CEP, CECTRL, CEALUMODE, CECARRYIN, CEINMODE,
    input wire RSTA, RSTB, RSTC, RSTD, RSTM, RSTP, RSTCTRL, RSTALUMODE, RSTALLCARRYIN, RSTINMODE,
    input wire [29:0] A, ACIN,
    input wire [17:0] B, BCIN,
    input wire [47:0] C, PCIN,
    input wire [@A_BITS@-1:0] D,
    input wire [@OPMODE_BITS@-1:0] OPMODE,
    input wire [4:0] INMODE,
    input wire [3:0] ALUMODE,
    input wire [2:0] CARRYINSEL,
    output wire [47:0] P, PCOUT
);
    reg signed [@A_BITS@-1:0] a;
    reg signed [17:0] b;
    reg signed [47:0] product;
    reg [47:0] c, sum;
    reg [6:0] held_mode;
    initial {a, b, product, c, sum, held_mode} = 0;
    wire [6:0] mode = OPMODEREG == 1 ? held_mode : OPMODE[6:0];
    wire [47:0] z = mode[6:4] == 3'b001 ? PCIN : mode[6:4] == 3'b010 ? sum : mode[6:4] == 3'b011 ? c : 48'd0;
    always @(posedge CLK) begin
        if (CEA2) a <= A[@A_BITS@-1:0];
        if (CEB2) b <= B;
        if (CEC) c <= C;
        if (CECTRL) held_mode <= OPMODE[6:0];
        if (CEM) product <= a * b;
        if (CEP) sum <= z + (mode[3:0] == 4'b0101 ? product : 48'd0);
    end
    assign P = sum;
    assign PCOUT = sum;
endmodule
