// Takes PSIG to its target in steps. The pin is a capacitor of up to 34 nF, so a whole swing at once
// would draw over 1 A from an amplifier that is good for 350 mA. These steps draw about 240 mA.
`include "protocol.vh"

module psig_ramp (
    input         clk,
    input         reset,
    input  [ 3:0] adapter,
    input  [11:0] target,
    input         take,  // `word` goes to the DAC on this tick
    output [11:0] word,
    output        moving
);
    localparam [12:0] STEP_15_NF = 112, STEP_34_NF = 48;

    reg  [11:0] written;
    reg  [12:0] step;
    wire [12:0] most = {1'b0, written} + step, least = {1'b0, written} - step;

    assign moving = target != written;
    assign word   = {1'b0, target} > most              ? most[11:0] :
                    !least[12] && target < least[11:0] ? least[11:0] : target;

    always @(posedge clk) begin
        step <= adapter == `ADAPTER_7V0 ? STEP_15_NF : STEP_34_NF;
        if (take) written <= word;
        if (reset) written <= 0;
    end
endmodule
