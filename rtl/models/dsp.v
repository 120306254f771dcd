module @SLICE@ #(
    parameter [63:0] USE_MULT = "MULTIPLY", USE_SIMD = "ONE48", AMULTSEL = "A", BMULTSEL = "B", USE_DPORT = "FALSE",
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
    localparam integer LANE = USE_SIMD == "FOUR12" ? 12 : USE_SIMD == "TWO24" ? 24 : 48;

    reg [29:0] a;
    reg signed [17:0] b;
    reg signed [@A_BITS@-1:0] d, pair;
    reg signed [47:0] product;
    reg [47:0] c, sum;
    reg [6:0] held_mode;
    reg [4:0] in_mode;
    initial {a, b, d, pair, product, c, sum, held_mode, in_mode} = 0;
    wire signed [@A_BITS@-1:0] sample = a[@A_BITS@-1:0];
    wire signed [@A_BITS@-1:0] multiplicand = ADREG == 1 ? pair : sample;
    wire [6:0] mode = OPMODEREG == 1 ? held_mode : OPMODE[6:0];
    wire [47:0] x = mode[1:0] == 2'b01 ? product : mode[1:0] == 2'b11 ? {a, b} : 48'd0;
    wire [47:0] y = mode[3:2] == 2'b11 ? c : 48'd0;
    wire [47:0] z = mode[6:4] == 3'b001 ? PCIN : mode[6:4] == 3'b010 ? sum : mode[6:4] == 3'b011 ? c : 48'd0;
    integer low;
    always @(posedge CLK) begin
        if (CEA2) a <= A;
        if (CEB2) b <= B;
        if (CEC) c <= C;
        if (CED) d <= D;
        if (CECTRL) held_mode <= OPMODE[6:0];
        if (CEINMODE) in_mode <= INMODE;
        if (CEAD) pair <= in_mode[1] ? d : in_mode[3] ? d - sample : d + sample;
        if (CEM) product <= multiplicand * b;
        for (low = 0; low < 48; low = low + LANE)
            if (CEP)
                sum[low+:LANE] <= ALUMODE == 4'b0011 ? z[low+:LANE] - x[low+:LANE] - y[low+:LANE]
                                                     : z[low+:LANE] + x[low+:LANE] + y[low+:LANE];
    end
    assign P = sum;
    assign PCOUT = sum;
endmodule
