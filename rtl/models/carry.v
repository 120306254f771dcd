module CARRY@CARRY_BITS@ (
    input wire CI, @CARRY_SECOND@,
    input wire [@CARRY_BITS@-1:0] DI, S,
    output wire [@CARRY_BITS@-1:0] CO, O
);
    // A bit passes its carry on where S is 1, and makes one where S is 0 and DI is 1.
    wire [@CARRY_BITS@:0] passes = {1'b0, S}, makes = {1'b0, ~S & DI};
    wire [@CARRY_BITS@:0] sum = (passes | makes) + makes + {@CARRY_BITS@'d0, CI | @CARRY_SECOND@};
    wire [@CARRY_BITS@:0] carries = sum ^ passes;
    assign O = sum[@CARRY_BITS@-1:0];
    assign CO = carries[@CARRY_BITS@:1];
endmodule
