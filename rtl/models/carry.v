module CARRY@CARRY_BITS@ (
    input wire CI, @CARRY_SECOND@,
    input wire [@CARRY_BITS@-1:0] DI, S,
    output reg [@CARRY_BITS@-1:0] CO, O
);
    integer i;
    reg carry;
    always @* begin
        carry = CI | @CARRY_SECOND@;
        for (i = 0; i < @CARRY_BITS@; i = i + 1) begin
            O[i] = S[i] ^ carry;
            carry = S[i] ? carry : DI[i];
            CO[i] = carry;
        end
    end
endmodule
